package encode

import (
	"cmp"
	"slices"
	"sort"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/solver"
)

// A cut divides one side of a window into the operations below rank k and the
// rest. It relates that division to time through chains of variables, so that
// precedence costs a clause for each operation and not for each pair.
type cut struct {
	h    *history.History
	f    *solver.Formula
	k    int
	open []member // those that may have rank k, by call

	lastCall    int64 // of the operations that are certainly below k
	firstReturn int64 // of those that are certainly not, and are not open

	byReturn  []member
	allBelow  []solver.Term // allBelow[n] implies that byReturn[:n] are below k
	noneBelow []solver.Term // noneBelow[n] implies that the last n of open are not
}

// cut returns the cut at rank k. Cuts must be asked for in ascending order.
func (s *side) cut(k int) *cut {
	h, f := s.w.h, s.w.Formula
	for ; s.next < len(s.members) && s.members[s.next].lo <= k; s.next++ {
		s.open = append(s.open, s.members[s.next])
	}
	s.open = slices.DeleteFunc(s.open, func(m member) bool {
		if m.hi < k {
			s.lastCall = max(s.lastCall, h.Ops[m.op].Call)
		}
		return m.hi < k
	})
	c := &cut{h: h, f: f, k: k, open: s.open, lastCall: s.lastCall, firstReturn: s.firstReturn}
	for _, m := range s.members[s.next:] {
		if c.firstReturn <= h.Ops[m.op].Call {
			break
		}
		c.firstReturn = min(c.firstReturn, h.Ops[m.op].Return)
	}
	c.byReturn = slices.SortedStableFunc(slices.Values(s.open), func(a, b member) int {
		return cmp.Compare(h.Ops[a.op].Return, h.Ops[b.op].Return)
	})
	c.allBelow, c.noneBelow = []solver.Term{solver.True}, []solver.Term{solver.True}
	return c
}

// passed implies that every operation that returns before t is below the cut.
func (c *cut) passed(t int64) solver.Term {
	if c.firstReturn < t {
		return solver.False
	}
	n := sort.Search(len(c.byReturn), func(n int) bool { return c.h.Ops[c.byReturn[n].op].Return >= t })
	for len(c.allBelow) <= n {
		last := len(c.allBelow) - 1
		c.allBelow = append(c.allBelow, both(c.f, c.allBelow[last], c.byReturn[last].below(c.k)))
	}
	return c.allBelow[n]
}

// called implies that every operation below the cut is called by t.
func (c *cut) called(t int64) solver.Term {
	if t < c.lastCall {
		return solver.False
	}
	n := len(c.open) - sort.Search(len(c.open), func(n int) bool { return c.h.Ops[c.open[n].op].Call > t })
	for len(c.noneBelow) <= n {
		last := len(c.noneBelow) - 1
		c.noneBelow = append(c.noneBelow, both(c.f, c.noneBelow[last], c.open[len(c.open)-1-last].below(c.k).Not()))
	}
	return c.noneBelow[n]
}

// both returns a term that implies a and b. It is a variable, since solvers
// flatten a chain of conjunctions into quadratic size.
func both(f *solver.Formula, a, b solver.Term) solver.Term {
	if a == solver.True || a == solver.False || b == solver.True || b == solver.False {
		return f.And(a, b)
	}
	t := f.Bool("")
	f.Clause(t.Not(), a)
	f.Clause(t.Not(), b)
	return t
}
