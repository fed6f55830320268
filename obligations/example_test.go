package obligations_test

import (
	"context"
	"fmt"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/obligations"
)

func ExampleCheck() {
	h := new(history.History)
	a, b := h.Values.String("a"), h.Values.String("b")
	h.Add(history.Op{Kind: history.Enq, Value: a, Call: 0, Return: 10})
	h.Add(history.Op{Kind: history.Enq, Value: b, Call: 20, Return: 30})
	h.Add(history.Op{Kind: history.Deq, Value: b, Call: 40, Return: 50})

	r, err := obligations.Check(context.Background(), h, obligations.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(r.Verdict, r.Violation.Kind)
	for _, i := range r.Violation.Ops {
		fmt.Println(h.Describe(i))
	}
	// Output:
	// not-linearizable VOrd
	// enq "a"
	// enq "b"
	// deq -> "b"
}
