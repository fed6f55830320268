package modular

import (
	"maps"
	"slices"
)

// shortestUnbounded is the least fixed length at which an array counts as having
// unbounded capacity. Running off a shorter one is a panic like any other.
const shortestUnbounded = 8

// assumeCapacity rules out the panics and the failed enqueues that need more enqueues
// than the queue has room for. That is all that unbounded capacity is taken to mean,
// so a queue that goes wrong quietly when it is full has no proof.
func (q *Queue) assumeCapacity() {
	assumed := map[*step]guard{}
	for _, m := range []*method{q.enq, q.deq} {
		for _, s := range m.steps {
			if s.fault == Panic || m == q.enq && s.fault == "" && !q.succeeds(s) {
				assumed[s] = q.withinCapacity(m, s)
			}
		}
	}
	for _, m := range []*method{q.enq, q.deq} {
		m.steps = slices.DeleteFunc(m.steps, func(s *step) bool {
			g, ok := s.guard.and(assumed[s]...)
			s.guard = g
			return !ok
		})
	}
}

// withinCapacity returns what holds before a step if no more enqueues are ever
// called than the capacity, and fewer than a fixed array of values has elements.
func (q *Queue) withinCapacity(m *method, s *step) (g guard) {
	var limits []linear
	if q.sizes != nil {
		limits = append(limits, variable(capacity))
	}
	for _, a := range q.arrays {
		holdsValues := slices.ContainsFunc(q.cells, func(c *cell) bool { return c.array == a && c.kind.plain() == data })
		if holdsValues && a.length.isConstant() && a.length.constant >= shortestUnbounded {
			limits = append(limits, a.length.minus(number(1)))
		}
	}
	for _, c := range q.cells {
		counted, ok := q.countsEnqueues(c)
		if !ok {
			continue
		}
		enqueues := variable(c.name).minus(number(c.initial))
		if m == q.enq && !counted[s.from] {
			enqueues = enqueues.plus(number(1))
		}
		for _, limit := range limits {
			g = append(g, le(enqueues, limit))
		}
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

// forgetCapacity drops the tests of the capacity, if nothing else uses it. That only
// adds runs, and leaves the inference less to go astray in.
func (s *System) forgetCapacity() {
	if slices.ContainsFunc(s.transitions, transition.copiesCapacity) {
		return
	}
	for n, t := range s.transitions {
		s.transitions[n].guard = slices.DeleteFunc(slices.Clone(t.guard), literal.isAboutCapacity)
	}
}

func (a linear) isAboutCapacity() bool { return a.mentions(capacity) }

func (t transition) copiesCapacity() bool {
	all := slices.Concat(t.locals, slices.Collect(maps.Values(t.updates)), t.indices)
	for _, w := range t.writes {
		all = append(all, w.value)
	}
	return slices.ContainsFunc(all, linear.isAboutCapacity)
}

func (t transition) usesCapacity() bool {
	return t.copiesCapacity() || slices.ContainsFunc(t.guard, literal.isAboutCapacity)
}
