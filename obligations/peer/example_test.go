package peer_test

import (
	"context"
	"fmt"
	"log"

	"github.com/anishathalye/porcupine"

	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/peer"
)

type (
	push struct{ value int }
	pop  struct{}
)

func meaning(input, output any) (peer.Outcome, int, error) {
	switch input := input.(type) {
	case push:
		return peer.Enqueued, input.value, nil
	case pop:
		if v, ok := output.(int); ok {
			return peer.Dequeued, v, nil
		}
		return peer.Empty, 0, nil
	}
	return 0, 0, fmt.Errorf("%T is not a queue operation", input)
}

func ExampleFromOperations() {
	h, err := peer.FromOperations([]porcupine.Operation{
		{Input: push{1}, Call: 0, Return: 10},
		{Input: pop{}, Call: 20, Return: 30},
	}, meaning)
	if err != nil {
		log.Fatal(err)
	}
	r, err := obligations.Check(context.Background(), h, obligations.Options{})
	fmt.Println(r.Verdict, err)
	// Output: not-linearizable <nil>
}

func ExampleFromEvents() {
	h, err := peer.FromEvents([]porcupine.Event{
		{Id: 7, Kind: porcupine.CallEvent, Value: push{1}}, // never returns
		{Id: 8, Kind: porcupine.CallEvent, Value: pop{}},
		{Id: 8, Kind: porcupine.ReturnEvent, Value: 1},
	}, meaning)
	if err != nil {
		log.Fatal(err)
	}
	r, err := obligations.Check(context.Background(), h, obligations.Options{})
	fmt.Println(r.Verdict, err)
	// Output: linearizable <nil>
}
