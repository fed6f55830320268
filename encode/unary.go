package encode

import "github.com/qproof/qproof/solver"

// tally adds one more condition to a count in unary, where atLeast[j] says that
// j or more conditions hold. It counts no higher than most.
func tally(f *solver.Formula, atLeast []solver.Term, holds solver.Term, most int) []solver.Term {
	if len(atLeast) <= most {
		atLeast = append(atLeast, solver.False)
	}
	for j := len(atLeast) - 1; j > 0; j-- {
		atLeast[j] = f.Or(atLeast[j], f.And(atLeast[j-1], holds))
	}
	return atLeast
}

// A count is a number in unary: a constant, and how many of some conditions hold.
type count struct {
	sure  int
	maybe []solver.Term // as for tally, but nil while there are no conditions
}

func (c *count) add(f *solver.Formula, holds solver.Term) {
	switch {
	case holds == solver.True:
		c.sure++
	case holds == solver.False:
	case c.maybe == nil:
		c.maybe = []solver.Term{solver.True, holds}
	default:
		c.maybe = tally(f, c.maybe, holds, len(c.maybe))
	}
}

func (c *count) atLeast(n int) solver.Term {
	switch j := n - c.sure; {
	case j <= 0:
		return solver.True
	case j < len(c.maybe):
		return c.maybe[j]
	}
	return solver.False
}

// atMost asserts that c is no more than other plus slack.
func (c *count) atMost(f *solver.Formula, other *count, slack int) {
	for n := c.sure; c.atLeast(n) != solver.False; n++ {
		f.Clause(c.atLeast(n).Not(), other.atLeast(n-slack))
	}
}
