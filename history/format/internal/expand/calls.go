package expand

import (
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format/internal/text/input"
)

// A Shape says how many operations a call stands for.
type Shape uint8

// The shapes.
const (
	Single Shape = iota
	Batch
	Drain
)

// A Call is an operation, a batch or a drain, as a file records it.
type Call struct {
	history.Op               // with no Value, unless it is Single
	Queue      history.Value // input.NoQueue if there is no key
	Shape      Shape

	// Void marks a call that did not happen, or is skipped. It only uses up an id, unless
	// it is an enqueue with a value, which goes to History.Failed, or a drain. Such a
	// drain keeps its Members, and has an ending if its Role is Inferred.
	Void bool

	// HasArgument is for the reader: a dequeue was called with more than its key.
	HasArgument bool
}

// isOpen reports whether c may have taken any number of values.
func (c *Call) isOpen() bool {
	return c.Shape != Single && c.Kind == history.Deq && c.Pending && !c.Void
}

// A KeyedValue is a value in one queue.
type KeyedValue struct{ Queue, Value history.Value }

// A Member is one value of a batch or a drain.
type Member struct {
	KeyedValue
	By int64 // for a dequeue, when the value was out
}

// Contents is what a batch or a drain has besides its Call.
type Contents struct {
	Members []Member // the values that have no call of their own

	// Logged is what came out in dequeues that were logged inside a drain, and
	// LastLogged is when the last of those was called.
	Logged     []KeyedValue
	LastLogged int64

	group *drainGroup // nil unless it is a drain that finished
}

// Calls is all that a file records.
type Calls struct {
	List     []Call              // by id
	Contents map[int32]*Contents // by id, for each call that is not Single
	Keyed    bool                // the file names its queues
}

// Expand appends the operations to h, with their ids.
func (c *Calls) Expand(in *input.Input, h *history.History) error {
	c.groupFinishedDrains()
	x := &expansion{Calls: c, in: in, h: h, nextID: len(c.List)}
	x.takeCensus()
	size := len(c.List)
	for _, contents := range c.Contents {
		size += len(contents.Members)
	}
	h.Ops, h.IDs = slices.Grow(h.Ops, size), slices.Grow(h.IDs, size)
	for id := range c.List {
		if x.expand(int32(id)); x.err != nil {
			return input.AtLine(int(c.List[id].Line), x.err)
		}
	}
	// These come last so that they change no id that a stored certificate names.
	x.id = idUsed
	x.expandEndings()
	x.expandKeyless()
	return x.err
}

// members yields the values of a call that is not Single, or else its own, if it has one.
func (c *Calls) members(id int, yield func(Member)) {
	if call := &c.List[id]; call.Shape != Single {
		for _, m := range c.Contents[int32(id)].Members {
			yield(m)
		}
	} else if call.Value != history.Null {
		yield(Member{KeyedValue{call.Queue, call.Value}, call.Return})
	}
}

// LastTime returns the latest call or return in h.
func LastTime(h *history.History) int64 {
	last := -history.Never - 1
	for i := range h.Ops {
		if op := &h.Ops[i]; op.Pending {
			last = max(last, op.Call)
		} else {
			last = max(last, op.Return)
		}
	}
	return last
}
