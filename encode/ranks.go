package encode

import (
	"sync"

	"github.com/qproof/qproof/history"
)

// Ranks holds the spans of ranks from which a Window or a Band is made.
//
// In a FIFO queue the k-th dequeue to take a value takes the k-th enqueue, so a
// linearization gives each operation a rank among its kind. An empty dequeue has
// a rank too: the number of values that have passed through the queue before it.
// Pending operations that are not needed take effect after all others, where
// they do no harm.
//
// Real time confines a rank to a span about as wide as the concurrency, so the
// formula is linear in the length of the history.
type Ranks struct {
	h     *history.History
	level Level
	spans []span // by operation
	ranks int

	copies func() *copies // for bands
}

// A span is the ranks from lo to hi, inclusive, that an operation may have.
type span struct{ lo, hi int32 }

func (s span) meets(t span) bool { return s.lo <= t.hi && t.lo <= s.hi }

// NewRanks prepares to ask for a linearization witness if level is Witness, and
// otherwise for an ordered mapping.
func NewRanks(h *history.History, level Level) *Ranks {
	enqsByCall := h.ByCall(h.Select(isEnqueue))
	deqsByCall := h.ByCall(h.Select(func(op history.Op) bool { return op.Kind == history.Deq && !op.Empty() }))
	enqsByReturn := h.ByReturn(h.Select(isCompletedEnqueue))
	deqsByReturn := h.ByReturn(h.Select(history.Op.Took))
	r := &Ranks{h: h, level: level, spans: make([]span, len(h.Ops)), ranks: min(len(enqsByCall), len(deqsByCall))}
	r.copies = sync.OnceValue(func() *copies { return newCopies(h) })
	for i, op := range h.Ops {
		lo, hi := returnedBefore(h, deqsByReturn, op.Call), calledBy(h, enqsByCall, op.Return)
		if op.Kind == history.Enq || op.Empty() {
			lo = max(lo, returnedBefore(h, enqsByReturn, op.Call))
		}
		switch {
		case isPendingDequeue(op):
			hi = len(deqsByCall)
		case op.Kind == history.Deq:
			hi = min(hi, calledBy(h, deqsByCall, op.Return))
		}
		if !op.Empty() {
			hi-- // the count includes the operation, or its match
		}
		r.spans[i] = span{int32(lo), int32(hi)}
	}
	return r
}

// Len returns the number of ranks at which an enqueue meets a dequeue.
func (r *Ranks) Len() int { return r.ranks }

// Span returns the least and the greatest rank that real time leaves operation i.
func (r *Ranks) Span(i history.Index) (lo, hi int) { return int(r.spans[i].lo), int(r.spans[i].hi) }

// clip returns the part of a stretch of ranks that the history has.
func (r *Ranks) clip(from, to int) (int, int) {
	from = min(max(from, 0), r.ranks)
	return from, max(from, min(to, r.ranks))
}
