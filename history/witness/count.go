package witness

import (
	"slices"

	"github.com/qproof/qproof/history"
)

// A Backlog shows by counting that a dequeue cannot be right, whatever each of the others took.
// It needs the values that were enqueued before some time to have come out, and too few can have.
type Backlog struct {
	Dequeue history.Index

	// Enqueue is set for VOrd. Dequeue, or one of its value that returns no later, must have
	// taken this copy or one that is called after it.
	Enqueue history.Index
}

// FindBacklog looks for a Backlog that shows VOrd or VWit, in near-linear time. If again is set, it
// holds even if a value may come out more than once.
func FindBacklog(h *history.History, kind Kind, again bool) (_ Backlog, found bool) {
	t := newTally(h)
	if kind == VWit {
		return t.crowdedEmpty()
	}
	// The k dequeues of a value that return first take k copies, so one of them takes a copy that
	// is called no sooner than the k-th. All that was enqueued before that call is ahead of it.
	out := make([][]history.Index, h.Values.Len())
	for _, d := range h.ByReturn(h.Select(history.Op.Took)) {
		if v := h.Ops[d].Value; !again || len(out[v]) == 0 {
			out[v] = append(out[v], d)
		}
	}
	for _, e := range h.ByCall(h.Select(func(op history.Op) bool { return op.Kind == history.Enq })) {
		if op := &h.Ops[e]; len(out[op.Value]) > 0 {
			d := out[op.Value][0]
			if out[op.Value] = out[op.Value][1:]; !t.drain(op.Call) || h.Ops[d].Return < t.drained {
				return Backlog{d, e}, true
			}
		}
	}
	return Backlog{}, false
}

// A tally goes through a history and counts the values that are still in the queue. It credits
// each dequeue to an enqueue of its value, and each pending one to any, so it never counts too many.
type tally struct {
	h          *history.History
	enqs, deqs []history.Index // not yet counted: by return, and by call
	owed       []int32         // by value: enqueues less dequeues
	size       int             // the sum of those that are positive, less the pending dequeues
	drained    int64           // the call of the last dequeue counted
}

func newTally(h *history.History) *tally {
	return &tally{
		h: h, owed: make([]int32, h.Values.Len()), drained: -history.Never - 1,
		enqs: h.ByReturn(h.Select(func(op history.Op) bool { return op.Kind == history.Enq && !op.Pending })),
		deqs: h.ByCall(h.Select(func(op history.Op) bool { return op.Kind == history.Deq && !op.Empty() })),
	}
}

// drain counts the enqueues that return before since, and as many dequeues as it takes to remove
// them, which cannot happen before t.drained. It returns false if the dequeues run out.
func (t *tally) drain(since int64) bool {
	for ; len(t.enqs) > 0 && t.h.Ops[t.enqs[0]].Return < since; t.enqs = t.enqs[1:] {
		v := t.h.Ops[t.enqs[0]].Value
		if t.owed[v]++; t.owed[v] > 0 {
			t.size++
		}
	}
	for ; t.size > 0 && len(t.deqs) > 0; t.deqs = t.deqs[1:] {
		op := &t.h.Ops[t.deqs[0]]
		if op.Pending || t.owed[op.Value] > 0 {
			t.size--
		}
		t.owed[op.Value]--
		t.drained = op.Call
	}
	return t.size <= 0
}

// crowdedEmpty finds an empty dequeue with no moment by which all that was enqueued before that
// moment can have come out. The moments that fail for one fail for those called later too.
func (t *tally) crowdedEmpty() (_ Backlog, found bool) {
	empties := t.h.ByCall(t.h.Select(history.Op.Empty))
	n := slices.IndexFunc(empties, func(d history.Index) bool {
		for moment := max(t.drained, t.h.Ops[d].Call); t.drain(moment) && t.drained <= t.h.Ops[d].Return; moment = t.drained {
			if t.drained <= moment {
				return false
			}
		}
		return true
	})
	if n < 0 {
		return Backlog{}, false
	}
	return Backlog{empties[n], Unused}, true
}
