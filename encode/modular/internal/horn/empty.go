package horn

import (
	"slices"

	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/encode/modular/internal/symbolic"
)

// Moments returns the points of the dequeue that are worth trying as the moment of
// emptiness, last first: those from which it may go on elsewhere and report empty.
func Moments(q *symbolic.Queue) (all []*symbolic.Point) {
	for _, at := range slices.Backward(q.Deq.Points) {
		later := q.Deq.After(func(s *symbolic.Step) bool { return s.From == at })
		if slices.ContainsFunc(q.Deq.Steps, func(s *symbolic.Step) bool { return s.Fails() && s.From != at && later[s.From] }) {
			all = append(all, at)
		}
	}
	return all
}

// locals returns those of a point, with the ghost bit if it has one.
func (s *System) locals(at *symbolic.Point) []symbolic.Local {
	if s.Moment == nil || !slices.Contains(s.Deq.Points, at) {
		return at.Locals
	}
	return append(slices.Clip(at.Locals), symbolic.Local{Name: alive, Label: "(v1 was alive)", Kind: symbolic.Numeric})
}

// checkEmpty forbids t, a step of a dequeue, to report empty if v1 was alive at the
// moment. It returns the cases of t, with the ghost bit set.
func (s *System) checkEmpty(t transition, step *symbolic.Step) (cases []transition) {
	add := func(was linear.Expr, conditions ...linear.Literal) {
		c := t
		if c.Guard = slices.Concat(t.Guard, conditions); step.Fails() {
			s.forbid(c, symbolic.VWit, "a dequeue reports empty although v1 may be in the queue", linear.Ne(was, linear.Const(0)))
		} else if step.To != nil && s.Moment != nil {
			c.Locals = append(slices.Clip(t.Locals), was)
		}
		cases = append(cases, c)
	}
	v1 := thread{s.Enq, symbolic.V1}
	done, gone := linear.Is(v1.pc(), v1.returned()), linear.Is(taken, 1)
	switch {
	case s.Ordered || s.Moment == nil && !step.Fails():
		return []transition{t}
	case s.Moment == nil || s.Moment == step.From:
		add(linear.Const(1), done, gone.Not())
		add(linear.Const(0), done, gone)
		add(linear.Const(0), done.Not())
	case step.From == nil:
		add(linear.Const(1))
	default:
		add(linear.Var(alive))
	}
	return cases
}
