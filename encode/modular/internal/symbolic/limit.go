package symbolic

import (
	"fmt"
	"math"
	"slices"

	"github.com/qproof/qproof/encode/modular/internal/linear"
)

// A Limit is the most enqueues that may be called in a queue's lifetime. It is a number,
// or one of the constants. A queue such as that of Herlihy and Wing, which has no way to
// refuse a value or to wait for room, has a proof only within one.
type Limit int64

// The limits that are not numbers.
const (
	Unlimited Limit = 0
	Capacity  Limit = -1 // the argument of the constructor
)

// shortestLimited is the least length of a fixed array that gives a Limit. Running off a
// shorter one is a panic like any other.
const shortestLimited = 8

// Limits returns those that may rule out a panic, in the order in which to try them. A
// queue that can refuse a value or wait for room has none, since that is the path that
// a limit would hide.
func (q *Queue) Limits() (limits []Limit) {
	if q.mayHandleFull() || !slices.ContainsFunc(q.Cells, func(c *Cell) bool {
		_, counts := q.countsEnqueues(c)
		return counts
	}) {
		return nil
	}
	if _, bounded := q.mostEnqueues(Capacity); bounded {
		limits = append(limits, Capacity)
	}
	for _, a := range q.arrays {
		holdsValues := slices.ContainsFunc(q.Cells, func(c *Cell) bool { return c.Array == a && c.Kind.Plain() == Data })
		if n := Limit(a.length.Constant); holdsValues && a.length.IsConstant() && n >= shortestLimited && !slices.Contains(limits, n) {
			limits = append(limits, n, n-1) // the second is for indices that start at 1
		}
	}
	return limits
}

// mayHandleFull reports whether an enqueue may refuse or wait. So may one that has code
// beyond an instruction that always panics, since no path shows what that code does.
func (q *Queue) mayHandleFull() bool {
	parts := q.everyPart()
	for _, part := range parts {
		for in := range part.Enq.survived {
			if !slices.ContainsFunc(parts, func(other *Queue) bool { return other.Enq.survived[in] }) {
				return true
			}
		}
	}
	return slices.ContainsFunc(parts, func(part *Queue) bool { return part.handlesFull })
}

// refusesOrWaits reports whether an enqueue may do either.
func (q *Queue) refusesOrWaits() bool {
	if slices.ContainsFunc(q.Enq.Steps, (*Step).Fails) {
		return true
	} else if !slices.ContainsFunc(q.Enq.Points, func(at *Point) bool { return at.loops }) {
		return false
	}
	// Alone, an enqueue that only retries is soon done, and one that waits is not.
	trial := newMethod(q.Enq.Name, q.Enq.body)
	p, err := q.begin(trial)
	p.alone = true
	return err != nil || p.explore() != nil || trial.waits
}

// mostEnqueues returns a bound on the enqueues that a limit allows.
func (q *Queue) mostEnqueues(limit Limit) (most linear.Expr, bounded bool) {
	switch {
	case limit != Capacity:
		return linear.Const(int64(limit)), limit != Unlimited
	case q.size != nil:
		return linear.Var(CapacityVar), q.size.atLeastAsked
	}
	greatest := int64(math.MinInt64)
	for _, m := range q.machines {
		greatest = max(greatest, m.Heap().Span.Greatest)
	}
	most = linear.Const(greatest)
	return most, q.Program.Choice().TakesCapacity && most.SafeIn32Bits()
}

// WithinLimit returns, for each c that counts enqueues, that c - initial <= limit before a step,
// or < in an enqueue that has yet to raise c. It does so only for the steps that panic, lead to
// nothing else, or overflow. So a queue that goes wrong quietly when it is full has no proof.
func (q *Queue) WithinLimit(limit Limit, m *Method, step *Step) (g linear.Guard) {
	most, bounded := q.mostEnqueues(limit)
	if !bounded || step.Fault != Panic && step.Fault != SoundSteps && (m != q.Enq || step.Fault != "" || q.succeeds(step)) {
		return nil
	}
	for _, c := range q.Cells {
		counted, ok := q.countsEnqueues(c)
		if !ok {
			continue
		}
		enqueues := linear.Var(c.Name).Minus(linear.Const(c.Initial))
		if m == q.Enq && !counted[step.From] {
			enqueues = enqueues.Plus(linear.Const(1))
		}
		g = append(g, linear.Le(enqueues, most))
	}
	return g
}

// succeeds reports whether an enqueue may yet succeed once it takes s.
func (q *Queue) succeeds(s *Step) bool {
	later := q.Enq.After(func(t *Step) bool { return t == s })
	return s.OK || slices.ContainsFunc(q.Enq.Steps, func(t *Step) bool { return t.OK && later[t.From] })
}

// countsEnqueues reports whether c rises only in enqueues, and in each by at most
// one. It returns the points at which an enqueue may have raised it.
func (q *Queue) countsEnqueues(c *Cell) (counted map[*Point]bool, ok bool) {
	// rises reports whether s may add more than most to c.
	rises := func(s *Step, most int64) bool {
		return slices.ContainsFunc(s.Writes, func(w Write) bool {
			return w.Cell == c && !slices.ContainsFunc([]int64{-1, 0, most}, func(by int64) bool {
				return s.Guard.Knows(linear.Eq(w.Value, w.old().Plus(linear.Const(by))))
			})
		})
	}
	counted = q.Enq.After(func(s *Step) bool { return rises(s, 0) })
	return counted, c.Array == nil && c.Kind == Numeric &&
		!slices.ContainsFunc(q.Deq.Steps, func(s *Step) bool { return rises(s, 0) }) &&
		!slices.ContainsFunc(q.Enq.Steps, func(s *Step) bool { return rises(s, 1) || rises(s, 0) && counted[s.From] })
}

// String returns the limit as a phrase, such as "at most 8 enqueues".
func (l Limit) String() string {
	switch l {
	case Unlimited:
		return "any number of enqueues"
	case Capacity:
		return "no more enqueues than the capacity"
	}
	return fmt.Sprintf("at most %d enqueues", int64(l))
}
