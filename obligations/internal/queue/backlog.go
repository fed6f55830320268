package queue

import (
	"slices"

	"github.com/qproof/qproof/history"
)

// A backlog sweeps through a history and counts the values that are still in the
// queue whatever each dequeue took, even if values are delivered twice or out of
// order. It credits every dequeue to an enqueue of its value, and every pending
// one to any enqueue, so it never counts too many.
type backlog struct {
	h          *history.History
	enqs, deqs []history.Index // not yet counted: by return, and by call
	owed       []int32         // by value: enqueues less dequeues
	size       int
}

func newBacklog(h *history.History) *backlog {
	return &backlog{
		h: h, owed: make([]int32, h.Values.Len()),
		enqs: h.ByReturn(h.Select(isEnqueue)),
		deqs: h.ByCall(h.Select(func(op history.Op) bool { return op.Took() || isPendingDequeue(op) })),
	}
}

// drain counts the enqueues that return before since, and as many dequeues as it
// takes to remove them. It returns the call of the last such dequeue, or at if
// that is later; ok is false if the dequeues run out.
func (b *backlog) drain(since, at int64) (_ int64, ok bool) {
	for ; len(b.enqs) > 0 && b.h.Ops[b.enqs[0]].Return < since; b.enqs = b.enqs[1:] {
		v := b.h.Ops[b.enqs[0]].Value
		if b.owed[v]++; b.owed[v] > 0 {
			b.size++
		}
	}
	for ; b.size > 0 && len(b.deqs) > 0; b.deqs = b.deqs[1:] {
		op := b.h.Ops[b.deqs[0]]
		if op.Pending || b.owed[op.Value] > 0 {
			b.size--
		}
		b.owed[op.Value]--
		at = max(at, op.Call)
	}
	return at, b.size <= 0
}

// surelyOvertaken reports whether some dequeue returns while there is a backlog
// from before even the first enqueue of its value.
func surelyOvertaken(h *history.History) bool {
	firstOut := slices.Repeat([]history.Index{-1}, h.Values.Len())
	for _, d := range slices.Backward(h.ByReturn(h.Select(history.Op.Took))) {
		firstOut[h.Ops[d].Value] = d
	}
	b, at := newBacklog(h), -history.Never-1
	for _, e := range h.ByCall(h.Select(isEnqueue)) {
		op := h.Ops[e]
		if d := firstOut[op.Value]; d >= 0 {
			var ok bool
			if at, ok = b.drain(op.Call, at); !ok || h.Ops[d].Return < at {
				return true
			}
			firstOut[op.Value] = -1
		}
	}
	return false
}

// surelyCovered reports whether there is a backlog throughout some empty dequeue.
func surelyCovered(h *history.History) bool {
	b, moment := newBacklog(h), -history.Never-1
	for _, d := range h.ByCall(h.Select(history.Op.Empty)) {
		for moment = max(moment, h.Ops[d].Call); ; {
			at, ok := b.drain(moment, moment)
			if !ok || h.Ops[d].Return < at {
				return true
			}
			if at == moment {
				break
			}
			moment = at
		}
	}
	return false
}
