package peer

import (
	"errors"
	"fmt"
	"runtime"

	"github.com/anishathalye/porcupine"

	"github.com/qproof/qproof/history"
)

// An Outcome says what an operation did to the queue. The zero Outcome is invalid.
type Outcome uint8

// The outcomes. A pending operation may take effect at any time after its
// call, or never, whatever its return time: use one for a time-out.
const (
	Enqueued       Outcome = iota + 1 // it added the value
	Dequeued                          // it took the value
	Empty                             // it found the queue empty
	PendingEnqueue                    // it may add the value
	PendingDequeue                    // it may take any value
	Failed                            // it certainly had no effect, and is left out
)

// A Meaning translates the input and output of one of Porcupine's operations.
// The value counts only for Enqueued, Dequeued and PendingEnqueue, and is
// compared as [history.ValueOf] describes. For an operation that is neither an
// enqueue nor a dequeue, return an error.
type Meaning[T any] func(input, output any) (Outcome, T, error)

// FromOperations converts Porcupine's operations on one queue. An operation's id
// is its position in ops. Intervals are closed on both sides, as in Porcupine.
// It is an error if no operation is left to check.
func FromOperations[T any](ops []porcupine.Operation, meaning Meaning[T]) (*history.History, error) {
	calls := make([]call, len(ops))
	for i, op := range ops {
		calls[i] = call{Operation: op, returned: true}
	}
	return convert(calls, meaning)
}

// FromEvents converts Porcupine's events on one queue. An operation's id is the
// position of its call among the calls, and an event's time is its position.
// It is an error if no operation is left to check.
//
// A call with no return is pending. Its meaning is asked with a nil output, and
// must be an enqueue or dequeue of some sort, not Failed.
func FromEvents[T any](events []porcupine.Event, meaning Meaning[T]) (*history.History, error) {
	calls, err := pair(events)
	if err != nil {
		return nil, err
	}
	return convert(calls, meaning)
}

type call struct {
	porcupine.Operation
	returned bool
}

// pair matches returns with calls. Porcupine takes an Id to name one operation
// in the whole history, so one that is used again is an error.
func pair(events []porcupine.Event) ([]call, error) {
	var calls []call
	byID := make(map[int]int)
	for at, e := range events {
		i, called := byID[e.Id]
		switch {
		case e.Kind == porcupine.CallEvent && called:
			return nil, fmt.Errorf("event %d: a second call with Id %d", at, e.Id)
		case e.Kind == porcupine.CallEvent:
			byID[e.Id] = len(calls)
			calls = append(calls, call{Operation: porcupine.Operation{ClientId: e.ClientId, Input: e.Value, Call: int64(at)}})
		case !called:
			return nil, fmt.Errorf("event %d: a return with Id %d, but no call before it", at, e.Id)
		case calls[i].returned:
			return nil, fmt.Errorf("event %d: a second return with Id %d", at, e.Id)
		default:
			calls[i].Output, calls[i].Return, calls[i].returned = e.Value, int64(at), true
		}
	}
	return calls, nil
}

func convert[T any](calls []call, meaning Meaning[T]) (*history.History, error) {
	h := new(history.History)
	values := make([]T, len(calls))
	defer runtime.KeepAlive(values) // pointers are compared by address
	for id, c := range calls {
		outcome, v, err := meaning(c.Input, c.Output)
		if err == nil && (outcome != Failed || !c.returned) {
			values[id] = v
			h.IDs = append(h.IDs, int32(id))
			err = add(h, c, outcome, v)
		}
		if err != nil {
			return nil, fmt.Errorf("operation %d: %w", id, err)
		}
	}
	if len(h.Ops) == 0 {
		return nil, errors.New("there are no queue operations, or all of them failed")
	}
	return h, nil
}

func add[T any](h *history.History, c call, outcome Outcome, v T) (err error) {
	op := history.Op{Kind: history.Deq, Call: c.Call, Return: c.Return, Process: h.Processes.Int(int64(c.ClientId))}
	op.Pending = !c.returned || outcome == PendingEnqueue || outcome == PendingDequeue
	switch outcome {
	case Enqueued, PendingEnqueue:
		op.Kind = history.Enq
	case Dequeued, Empty, PendingDequeue:
	case Failed:
		return errors.New("it has no return, so it is pending and cannot be Failed")
	default:
		return fmt.Errorf("%d is not an Outcome", outcome)
	}
	if !op.Pending && op.Return < op.Call {
		return fmt.Errorf("it returns at %d, before its call at %d", op.Return, op.Call)
	}
	if op.Kind == history.Enq || outcome == Dequeued && !op.Pending {
		if op.Value, err = history.ValueOf(&h.Values, v); err != nil {
			return err
		}
	}
	h.Add(op)
	return nil
}
