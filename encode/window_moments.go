package encode

import (
	"cmp"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/solver"
)

// moments states that each empty dequeue of a window has a cut at which it can
// find the queue empty.
type moments struct {
	w          *Window
	waiting    []history.Index // by least rank
	open       []history.Index
	candidates map[history.Index][]solver.Term
}

func newMoments(w *Window) *moments {
	waiting := slices.SortedStableFunc(slices.Values(w.empties), func(a, b history.Index) int {
		return cmp.Compare(w.ranks.spans[a].lo, w.ranks.spans[b].lo)
	})
	return &moments{w: w, waiting: waiting, candidates: map[history.Index][]solver.Term{}}
}

// at adds the cut at rank k as a candidate. It serves if some time within the
// empty dequeue is no earlier than the call of any dequeue below the cut, and
// no later than the return of any enqueue above it.
func (m *moments) at(k int, enqs, deqs *cut) {
	w, f := m.w, m.w.Formula
	for ; len(m.waiting) > 0 && int(w.ranks.spans[m.waiting[0]].lo) <= k; m.waiting = m.waiting[1:] {
		m.open = append(m.open, m.waiting[0])
	}
	m.open = slices.DeleteFunc(m.open, func(d history.Index) bool { return int(w.ranks.spans[d].hi) < k })
	if len(m.open) == 0 {
		return
	}
	gap := f.Bool("") // no enqueue above the cut precedes a dequeue below it
	f.Clause(gap.Not(), enqs.passed(deqs.lastCall))
	for _, d := range deqs.open {
		f.Clause(gap.Not(), d.below(k).Not(), enqs.passed(w.h.Ops[d.op].Call))
	}
	for _, d := range m.open {
		op := w.h.Ops[d]
		late, early := enqs.passed(op.Call), deqs.called(op.Return)
		candidates := []solver.Term{both(f, gap, both(f, late, early))}
		// The moment may be at a cut outside the window. Enqueues below an earlier cut are
		// below the first, so late holds there; likewise early holds at the last.
		lo, hi := w.ranks.Span(d)
		if k == w.from && lo < k {
			m.candidates[d] = append(m.candidates[d], late)
		}
		if k == w.to && k < hi {
			m.candidates[d] = append(m.candidates[d], early)
		}
		m.candidates[d] = append(m.candidates[d], candidates...)
	}
}

func (m *moments) require() {
	if len(m.w.empties) > 0 {
		m.w.Formula.Comment("Each empty dequeue has a rank at which the queue can be empty during it.")
	}
	for _, d := range m.w.empties {
		m.w.Formula.Clause(m.candidates[d]...)
	}
}
