package model_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/model"
)

// A buffered channel is a FIFO queue that owes nothing to the model. At each step of a
// random run, the model must allow the channel's result and no other.
func TestQueueIsAChannel(t *testing.T) {
	const steps = 2000
	dice, queue := rand.New(rand.NewPCG(1, 2)), model.Queue()
	h, channel := new(history.History), make(chan history.Index, steps)
	values := []history.Value{h.Values.Int(1), h.Values.Int(2), h.Values.Int(3), history.Null}
	var state model.State
	for range steps {
		op, found := history.Op{Kind: history.Deq}, model.Empty
		if dice.IntN(5) < 2 {
			op, found = history.Op{Kind: history.Enq, Value: values[dice.IntN(3)]}, model.Unread
		} else if len(channel) > 0 {
			found = <-channel
			op.Value = h.Ops[found].Value
		}
		for _, v := range values {
			other := h.Add(history.Op{Kind: history.Deq, Value: v})
			if got := queue.Step(h, slices.Clone(state), other); op.Kind == history.Deq && got.Legal != (v == op.Value) {
				t.Fatalf("%s in %v: %+v", h.Describe(other), state, got)
			}
		}
		if op.Pending = dice.IntN(4) == 0; op.Pending && op.Kind == history.Deq {
			op.Value = history.Null
		}
		i := h.Add(op)
		if op.Kind == history.Enq {
			channel <- i
		}
		got := queue.Step(h, state, i)
		if !got.Legal || got.Found != found || len(got.Next) != len(channel) {
			t.Fatalf("%s in %v: %+v, want it to find %d", h.Describe(i), state, got, found)
		}
		state = got.Next
	}
}

func TestQueueHasNoOtherOperation(t *testing.T) {
	h := new(history.History)
	if got := model.Queue().Step(h, nil, h.Add(history.Op{Kind: 200, Pending: true})); got.Legal {
		t.Errorf("an unknown kind gives %+v", got)
	}
}
