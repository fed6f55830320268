package witness

import (
	"iter"
	"slices"

	"github.com/qproof/qproof/history"
)

// Lifetimes says which values are alive when, under one Match. A value is alive
// at the times after its enqueue's return and before its dequeue's call: then
// it is certainly in the queue.
type Lifetimes struct {
	h     *history.History
	m     Match
	taker []history.Index // by enqueue

	// Whenever some value is alive, so is the one dequeued last among those whose
	// enqueues have returned. That is last[k] for times in (since[k], since[k+1]].
	since []int64
	last  []history.Index
}

// NewLifetimes indexes m, whose entries must be enqueues, Bottom or Unused. It
// need not be safe: of several dequeues of one enqueue, the first called counts.
func NewLifetimes(h *history.History, m Match) *Lifetimes {
	l := &Lifetimes{h: h, m: m, taker: slices.Repeat([]history.Index{Unused}, len(m))}
	for d, e := range m {
		if e >= 0 && l.outlives(e, h.Ops[d].Call) {
			l.taker[e] = history.Index(d)
		}
	}
	enqueues := h.ByReturn(h.Select(func(op history.Op) bool { return op.Kind == history.Enq }))
	l.since, l.last = make([]int64, 0, len(enqueues)), make([]history.Index, 0, len(enqueues))
	for _, e := range enqueues {
		if n := len(l.last); n == 0 || l.outlives(e, h.Ops[l.taker[l.last[n-1]]].Call) {
			l.since, l.last = append(l.since, h.Ops[e].Return), append(l.last, e)
		}
		if l.taker[e] == Unused {
			break // nothing outlives it
		}
	}
	return l
}

// Taker returns the dequeue that takes enqueue e, or Unused.
func (l *Lifetimes) Taker(e history.Index) history.Index { return l.taker[e] }

// outlives reports whether no dequeue of e has been called by time t.
func (l *Lifetimes) outlives(e history.Index, t int64) bool {
	return l.taker[e] == Unused || t < l.h.Ops[l.taker[e]].Call
}

// latest returns the enqueue dequeued last, of those that return before t.
func (l *Lifetimes) latest(t int64) (e history.Index, ok bool) {
	k, _ := slices.BinarySearch(l.since, t)
	if k == 0 {
		return Unused, false
	}
	return l.last[k-1], true
}

// alive returns the value that stays alive longest from time t, if any is alive.
func (l *Lifetimes) alive(t int64) (e history.Index, ok bool) {
	e, ok = l.latest(t)
	return e, ok && l.outlives(e, t)
}

// Overtaken returns an enqueue that precedes the match of dequeue d, and whose
// own dequeue is not called until d has returned, if there is one.
func (l *Lifetimes) Overtaken(d history.Index) (e history.Index, ok bool) {
	if l.m[d] < 0 {
		return Unused, false
	}
	e, ok = l.latest(l.h.Ops[l.m[d]].Call)
	return e, ok && l.outlives(e, l.h.Ops[d].Return)
}

// Covering returns the fewest enqueues of which one is alive at every moment of
// operation d, in the order of their lives. It returns nil if there are none.
func (l *Lifetimes) Covering(d history.Index) []history.Index {
	var covering []history.Index
	for t := l.h.Ops[d].Call; t <= l.h.Ops[d].Return; {
		e, ok := l.alive(t)
		if !ok {
			return nil
		}
		covering = append(covering, e)
		if l.taker[e] == Unused {
			break
		}
		t = l.h.Ops[l.taker[e]].Call
	}
	return covering
}

// Covered returns the empty dequeues that have a covering, in order of call.
func (l *Lifetimes) Covered() []history.Index {
	var covered []history.Index
	for d, m := range l.moments() {
		if m.never || m.time > l.h.Ops[d].Return {
			covered = append(covered, d)
		}
	}
	return covered
}

// A moment is a time when no value is alive.
type moment struct {
	time  int64
	never bool // there is none: some value stays for ever
}

// moments yields the empty dequeues in order of call, each with the first
// moment from its call on. Each walk goes on from the last, so that long
// dequeues do not cross the same lives again.
func (l *Lifetimes) moments() iter.Seq2[history.Index, moment] {
	var empties []history.Index
	for d, e := range l.m {
		if e == Bottom {
			empties = append(empties, history.Index(d))
		}
	}
	return func(yield func(history.Index, moment) bool) {
		m := moment{time: -history.Never - 1}
		for _, d := range l.h.ByCall(empties) {
			m.time = max(m.time, l.h.Ops[d].Call)
			for e, ok := l.alive(m.time); ok && !m.never; e, ok = l.alive(m.time) {
				if m.never = l.taker[e] == Unused; !m.never {
					m.time = l.h.Ops[l.taker[e]].Call
				}
			}
			if !yield(d, m) {
				return
			}
		}
	}
}

// Bad returns the paper's Bad set of the empty dequeue d, in ascending order:
// the enqueues after whose return d can no longer find the queue empty. Under
// an ordered Match, one of them precedes d exactly when d has a covering.
func (l *Lifetimes) Bad(d history.Index) []history.Index {
	h := l.h
	var bad, taken []history.Index
	horizon := h.Ops[d].Return // the first return, of d and the set so far
	add := func(e history.Index) { bad, horizon = append(bad, e), min(horizon, h.Ops[e].Return) }
	for i, op := range h.Ops {
		switch e := history.Index(i); {
		case l.taker[e] != Unused:
			taken = append(taken, e)
		case op.Kind == history.Enq && !op.Pending:
			add(e)
		}
	}
	lastCall := func(e history.Index) int64 { return max(h.Ops[e].Call, h.Ops[l.taker[e]].Call) }
	for _, e := range slices.Backward(history.SortBy(taken, lastCall)) {
		if horizon < lastCall(e) {
			add(e)
		}
	}
	slices.Sort(bad)
	return bad
}
