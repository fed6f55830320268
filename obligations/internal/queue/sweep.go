package queue

import (
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// A sweep goes through a history in which values may come out twice, or out of order. Each dequeue
// takes the oldest free copy of its value, if there is one, and pending dequeues take the copies that
// an empty dequeue would find.
//
// A generous sweep lets a dequeue take any copy that an earlier one could, and asks of an empty dequeue
// only that the copies from before its call are gone by its return. No choice does better than that,
// so if the pending dequeues run out, there is a violation. Any other sweep that ends has made a Match.
type sweep struct {
	h        *history.History
	generous bool
	match    witness.Match

	enqs, deqs, pending []history.Index   // still to come: by return, by call and by call
	copies              [][]history.Index // by value: its enqueues by return, from the first that is free
	reach               []int64           // by value: the latest call of a copy that the next dequeue can take
	taken, arrived      []bool            // by enqueue
	waiting             []history.Index   // that have arrived, with some that have since been taken
	alive               int
	emptyAt             int64 // the last time that none was
}

func newSweep(h *history.History, generous bool) *sweep {
	s := &sweep{
		h: h, generous: generous, match: witness.NewMatch(h), emptyAt: -history.Never - 1,
		enqs: h.ByReturn(h.Select(isEnqueue)), deqs: h.ByCall(h.Select(history.Op.Took)), pending: h.ByCall(h.Select(isPendingDequeue)),
		copies: make([][]history.Index, h.Values.Len()), reach: slices.Repeat([]int64{-history.Never - 1}, h.Values.Len()),
		taken: make([]bool, len(h.Ops)), arrived: make([]bool, len(h.Ops)),
	}
	for _, e := range s.enqs {
		s.copies[h.Ops[e].Value] = append(s.copies[h.Ops[e].Value], e)
	}
	return s
}

// run returns the empty dequeue for which the pending ones are too few, if there is one.
func (s *sweep) run() (_ history.Index, stuck bool) {
	for _, d := range s.h.ByReturn(s.h.Select(history.Op.Empty)) {
		empty := s.h.Ops[d]
		for ; len(s.enqs) > 0 && s.h.Ops[s.enqs[0]].Return < empty.Return; s.enqs = s.enqs[1:] {
			e := s.enqs[0]
			if s.advance(s.h.Ops[e].Return); !s.taken[e] {
				s.arrived[e], s.alive, s.waiting = true, s.alive+1, append(s.waiting, e)
			}
		}
		if s.advance(empty.Return); s.emptyAt >= empty.Call && (s.alive == 0 || s.emptyAt > -history.Never-1) {
			continue
		}
		for ; len(s.waiting) > 0 && (!s.generous || s.h.Ops[s.waiting[0]].Precedes(empty)); s.waiting = s.waiting[1:] {
			if e := s.waiting[0]; !s.taken[e] && (len(s.pending) == 0 || s.generous && empty.Precedes(s.h.Ops[s.pending[0]])) {
				return d, true
			} else if !s.taken[e] {
				s.take(s.pending[0], e)
				s.pending = s.pending[1:]
			}
		}
		s.advance(empty.Return)
	}
	s.advance(history.Never)
	return 0, false
}

// advance lets the dequeues that are called by time t take their copies.
func (s *sweep) advance(t int64) {
	const farthest = 256 // a generous sweep takes the next copy beyond this, whatever its call
	for ; len(s.deqs) > 0 && s.h.Ops[s.deqs[0]].Call <= t; s.deqs = s.deqs[1:] {
		d := s.h.Ops[s.deqs[0]]
		free := &s.copies[d.Value]
		for len(*free) > 0 && s.taken[(*free)[0]] {
			*free = (*free)[1:]
		}
		if !s.generous || s.reach[d.Value] < d.Return {
			s.reach[d.Value] = d.Return
		}
		for n, e := range *free {
			if !s.taken[e] && (s.h.Ops[e].Call <= s.reach[d.Value] || s.generous && n >= farthest) {
				s.take(s.deqs[0], e)
				break
			} else if n >= farthest && !s.generous {
				break
			}
		}
	}
	if s.alive == 0 {
		s.emptyAt, s.waiting = t, s.waiting[:0]
	}
}

func (s *sweep) take(d, e history.Index) {
	if s.match[d], s.taken[e] = e, true; s.arrived[e] {
		s.alive--
	}
}
