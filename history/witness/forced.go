package witness

import (
	"slices"

	"github.com/qproof/qproof/history"
)

// Forced returns the only Match worth trying for a history in which no value is
// enqueued twice. It is a linearization witness if the history has any.
//
// A completed dequeue takes the enqueue of its value, or is Unused if there is
// none. The values that never come out go, in order of their enqueues' returns,
// to the pending dequeues in order of call. No other choice does better: if the
// k-th such value is still waiting for its dequeue at some time, then fewer than
// k pending dequeues have been called, so one of the first k values is waiting
// however they are shared out, and its enqueue returned no later.
func Forced(h *history.History) Match {
	source := slices.Repeat([]history.Index{Unused}, h.Values.Len())
	for i, op := range h.Ops {
		if op.Kind == history.Enq {
			source[op.Value] = history.Index(i)
		}
	}
	m, out := NewMatch(h), make([]bool, h.Values.Len())
	var pending []history.Index
	for d, op := range h.Ops {
		if op.Took() {
			m[d], out[op.Value] = source[op.Value], true
		} else if op.Kind == history.Deq && op.Pending {
			pending = append(pending, history.Index(d))
		}
	}
	if len(pending) == 0 {
		return m
	}
	left := h.ByReturn(h.Select(func(op history.Op) bool {
		return op.Kind == history.Enq && !op.Pending && !out[op.Value]
	}))
	for k, d := range h.ByCall(pending)[:min(len(pending), len(left))] {
		m[d] = left[k]
	}
	return m
}
