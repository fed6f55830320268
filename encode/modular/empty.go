package modular

import "slices"

// A dequeue may report empty if at some moment no value is alive: enqueued by an
// operation that has returned, and not yet taken. It is enough to show that of v1,
// provided that the choice of the moment does not depend on which value v1 is. The
// first System takes the dequeue's last step.

// Witnesses returns other programs for VWit. Each takes for the moment the dequeue's
// last visit to one point. Of those that have the same Queue, any one will do.
func (q *Queue) Witnesses() (all []*System) {
	for _, part := range q.everyPart() {
		for _, at := range slices.Backward(part.deq.points) {
			later := part.deq.after(func(s *step) bool { return s.from == at })
			if slices.ContainsFunc(part.deq.steps, func(s *step) bool { return s.fails() && s.from != at && later[s.from] }) {
				all = append(all, (&System{Queue: part, Goals: []Goal{VWit}, moment: at}).build())
			}
		}
	}
	return all
}

// locals returns those of a point, with the ghost bit if it has one.
func (s *System) locals(at *point) []local {
	if s.moment == nil || !slices.Contains(s.deq.points, at) {
		return at.locals
	}
	return append(slices.Clip(at.locals), local{alive, "(v1 was alive)", numeric})
}

// watch forbids t, a step of a dequeue, to report empty if v1 was alive at the
// moment. It returns the cases of t, with the ghost bit set.
func (s *System) watch(t transition, step *step) (cases []transition) {
	add := func(was linear, conditions ...literal) {
		c := t
		if c.guard = slices.Concat(t.guard, conditions); step.fails() {
			s.forbid(c, VWit, "a dequeue reports empty although v1 may be in the queue", ne(was, number(0)))
		} else if step.to != nil && s.moment != nil {
			c.locals = append(slices.Clip(t.locals), was)
		}
		cases = append(cases, c)
	}
	v1 := thread{s.enq, first}
	done, gone := eq(variable(v1.counter()), number(v1.returned())), eq(variable(taken), number(1))
	switch {
	case s.ordered || s.moment == nil && !step.fails():
		return []transition{t}
	case s.moment == nil || s.moment == step.from:
		add(number(1), done, gone.not())
		add(number(0), done, gone)
		add(number(0), done.not())
	case step.from == nil:
		add(number(1))
	default:
		add(variable(alive))
	}
	return cases
}
