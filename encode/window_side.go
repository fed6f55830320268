package encode

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/solver"
)

// A side is the enqueues of a window, or its dequeues that are not empty.
type side struct {
	w       *Window
	members []member // by least rank

	// The operations that certainly lie outside the window matter only through
	// their numbers and their extreme times.
	gone, total []int // by value: how many have lower ranks; how many there are
	lastCall    int64 // of those with lower ranks
	firstReturn int64 // of those with higher ranks

	open []member // the members that may have the rank of the latest cut
	next int      // the first member not yet open
}

// A member is an operation whose rank may lie in the window.
type member struct {
	op     history.Index
	lo, hi int
	first  int // the k of terms[0]
	terms  []solver.Term
}

// below says that m's rank is less than k, for k within the window or at its end.
func (m member) below(k int) solver.Term {
	switch {
	case k <= m.lo:
		return solver.False
	case k > m.hi:
		return solver.True
	}
	return m.terms[k-m.first]
}

// at says that m's rank is k.
func (m member) at(f *solver.Formula, k int) solver.Term {
	return f.And(m.below(k+1), m.below(k).Not())
}

func newSide(w *Window, ops []history.Index) side {
	h, f := w.h, w.Formula
	s := side{
		w: w, gone: make([]int, h.Values.Len()), total: make([]int, h.Values.Len()),
		lastCall: -history.Never - 1, firstReturn: history.Never,
	}
	for _, i := range ops {
		op := h.Ops[i]
		s.total[op.Value]++
		switch lo, hi := w.ranks.Span(i); {
		case hi < w.from:
			s.gone[op.Value]++
			s.lastCall = max(s.lastCall, op.Call)
		case lo >= w.to:
			s.firstReturn = min(s.firstReturn, op.Return)
		default:
			m := member{op: i, lo: lo, hi: hi, first: max(lo+1, w.from)}
			for k := m.first; k <= min(hi, w.to); k++ {
				m.terms = append(m.terms, f.Bool(fmt.Sprintf("below_%d_%d", h.ID(i), k)))
				if k > m.first {
					f.Clause(m.below(k-1).Not(), m.below(k))
				}
			}
			s.members = append(s.members, m)
		}
	}
	// The least rank grows with the call, so this is also an order by least rank.
	slices.SortStableFunc(s.members, func(a, b member) int {
		x, y := h.Ops[a.op], h.Ops[b.op]
		return cmp.Or(cmp.Compare(x.Call, y.Call), cmp.Compare(x.Return, y.Return))
	})
	return s
}

// symmetry orders two operations of one value whose calls and returns are in
// the same order. A linearization that has them the other way round stays one
// when they change places.
func (s *side) symmetry() {
	h, f := s.w.h, s.w.Formula
	earlier := map[history.Value][]member{}
	for _, m := range s.members {
		op := h.Ops[m.op]
		latest := -history.Never - 1 // a member that returns sooner follows by transitivity
		for _, e := range slices.Backward(earlier[op.Value]) {
			other := h.Ops[e.op]
			if other.Return < op.Call || latest == op.Return {
				break
			}
			if latest < other.Return && other.Return <= op.Return {
				latest = other.Return
				for k := max(m.lo, s.w.from); k <= min(e.hi, s.w.to-1); k++ {
					f.Clause(m.below(k+1).Not(), e.below(k))
				}
			}
		}
		earlier[op.Value] = append(earlier[op.Value], m)
	}
}

// countBelow counts by value the operations below rank k, and asserts that they
// are k in all.
func (s *side) countBelow(k int) []count {
	f := s.w.Formula
	counts, all := make([]count, len(s.gone)), count{}
	for v, n := range s.gone {
		counts[v].sure = n
		all.sure += n
	}
	for _, m := range s.members {
		counts[s.w.h.Ops[m.op].Value].add(f, m.below(k))
		all.add(f, m.below(k))
	}
	f.Clause(all.atLeast(k))
	f.Clause(all.atLeast(k + 1).Not())
	return counts
}

// order lists the operations by the ranks that a model gives them.
func (s *side) order(model *solver.Model) []history.Index {
	order := make([]history.Index, s.w.to-s.w.from)
	for _, m := range s.members {
		for k := max(m.lo, s.w.from); k <= min(m.hi, s.w.to-1); k++ {
			if model.Bool(m.below(k+1)) && !model.Bool(m.below(k)) {
				order[k-s.w.from] = m.op
			}
		}
	}
	return order
}
