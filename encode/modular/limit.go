package modular

import (
	"math"
	"slices"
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
	if q.mayHandleFull() || !slices.ContainsFunc(q.cells, func(c *cell) bool {
		_, counts := q.countsEnqueues(c)
		return counts
	}) {
		return nil
	}
	if _, bounded := q.mostEnqueues(Capacity); bounded {
		limits = append(limits, Capacity)
	}
	for _, a := range q.arrays {
		holdsValues := slices.ContainsFunc(q.cells, func(c *cell) bool { return c.array == a && c.kind.plain() == data })
		if n := Limit(a.length.constant); holdsValues && a.length.isConstant() && n >= shortestLimited && !slices.Contains(limits, n) {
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
		for in := range part.enq.survived {
			if !slices.ContainsFunc(parts, func(other *Queue) bool { return other.enq.survived[in] }) {
				return true
			}
		}
	}
	return slices.ContainsFunc(parts, func(part *Queue) bool { return part.handlesFull })
}

// refusesOrWaits reports whether an enqueue may do either.
func (q *Queue) refusesOrWaits() bool {
	if slices.ContainsFunc(q.enq.steps, (*step).fails) {
		return true
	} else if !slices.ContainsFunc(q.enq.points, func(at *point) bool { return at.loops }) {
		return false
	}
	// Alone, an enqueue that only retries is soon done, and one that waits is not.
	trial := newMethod(q.enq.name, q.enq.code)
	p, err := q.begin(trial)
	p.alone = true
	return err != nil || p.explore() != nil || trial.waits
}

// mostEnqueues returns a bound on the enqueues that a limit allows.
func (q *Queue) mostEnqueues(limit Limit) (most linear, bounded bool) {
	switch {
	case limit != Capacity:
		return number(int64(limit)), limit != Unlimited
	case q.size != nil:
		return variable(capacity), q.size.roomy
	}
	greatest := int64(math.MinInt64)
	for _, m := range q.machines {
		greatest = max(greatest, m.Heap().Span.Greatest)
	}
	most = number(greatest)
	return most, q.program.Choice().TakesCapacity && most.modest()
}

// withinLimit returns what the limit of s says of the counters before a step. It is only
// told to the steps that panic, lead to nothing else, or overflow. So a queue that goes
// wrong quietly when it is full has no proof.
func (s *System) withinLimit(m *method, step *step) (g guard) {
	most, bounded := s.mostEnqueues(s.limit)
	if !bounded || step.fault != Panic && step.fault != Fidelity && (m != s.enq || step.fault != "" || s.succeeds(step)) {
		return nil
	}
	for _, c := range s.cells {
		counted, ok := s.countsEnqueues(c)
		if !ok {
			continue
		}
		enqueues := variable(c.name).minus(number(c.initial))
		if m == s.enq && !counted[step.from] {
			enqueues = enqueues.plus(number(1))
		}
		g = append(g, le(enqueues, most))
	}
	return g
}

// succeeds reports whether an enqueue may yet succeed once it takes s.
func (q *Queue) succeeds(s *step) bool {
	later := q.enq.after(func(t *step) bool { return t == s })
	return s.ok || slices.ContainsFunc(q.enq.steps, func(t *step) bool { return t.ok && later[t.from] })
}

// countsEnqueues reports whether c rises only in enqueues, and in each by at most
// one. It returns the points at which an enqueue may have raised it.
func (q *Queue) countsEnqueues(c *cell) (counted map[*point]bool, ok bool) {
	// rises reports whether s may add more than most to c.
	rises := func(s *step, most int64) bool {
		return slices.ContainsFunc(s.writes, func(w write) bool {
			return w.cell == c && !slices.ContainsFunc([]int64{-1, 0, most}, func(by int64) bool {
				return s.guard.knows(eq(w.value, w.old().plus(number(by))))
			})
		})
	}
	counted = q.enq.after(func(s *step) bool { return rises(s, 0) })
	return counted, c.array == nil && c.kind == numeric &&
		!slices.ContainsFunc(q.deq.steps, func(s *step) bool { return rises(s, 0) }) &&
		!slices.ContainsFunc(q.enq.steps, func(s *step) bool { return rises(s, 1) || rises(s, 0) && counted[s.from] })
}
