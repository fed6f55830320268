package peer

import (
	"context"
	"hash/maphash"

	"github.com/anishathalye/porcupine"

	"github.com/qproof/qproof/history"
)

// Porcupine checks h with Porcupine and a plain model of a queue. If ctx ends
// before there is a verdict, both results are false. Nothing else bounds its
// time or memory, and both can grow exponentially.
func Porcupine(ctx context.Context, h *history.History) (linearizable, decided bool) {
	// A pending operation returns at Never, so it can come after all the
	// completed ones, which is the same as having no effect.
	ops := make([]porcupine.Operation, len(h.Ops))
	for i := range h.Ops {
		op := &h.Ops[i]
		ops[i] = porcupine.Operation{Input: op, Call: op.Call, Return: op.Return}
	}
	if porcupine.CheckOperations(model(ctx), ops) {
		return true, true
	}
	return false, ctx.Err() == nil
}

// model returns the specification of a queue. Porcupine takes no context, so
// once ctx ends the model refuses every step, and the search unwinds.
func model(ctx context.Context) porcupine.Model {
	seed := maphash.MakeSeed()
	return porcupine.Model{
		Init: func() any { return queue("") },
		Hash: func(state any) uint64 { return maphash.String(seed, string(state.(queue))) },
		Step: func(state, input, _ any) (bool, any) {
			if ctx.Err() != nil {
				return false, state
			}
			return state.(queue).step(input.(*history.Op))
		},
	}
}

// A queue holds four bytes for each value. As a string it is immutable and
// comparable, which Porcupine needs of a state.
type queue string

func (q queue) step(op *history.Op) (bool, queue) {
	v := op.Value
	item := queue([]byte{byte(v), byte(v >> 8), byte(v >> 16), byte(v >> 24)})
	switch {
	case op.Kind == history.Enq:
		return true, q + item
	case op.Kind != history.Deq:
		return false, q
	case q == "":
		return op.Pending || op.Empty(), q
	}
	return op.Pending || q[:len(item)] == item, q[len(item):]
}
