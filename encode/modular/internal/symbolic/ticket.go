package symbolic

import (
	"slices"

	"github.com/qproof/qproof/encode/modular/internal/linear"
)

// addTicketGhosts adds a ghost cell for each counter from which an enqueue takes a ticket
// that it may hand back. The package comment says why.
func (q *Queue) addTicketGhosts() {
	for _, c := range slices.Clone(q.Cells) {
		owes := func(at *Point) bool {
			return at != nil && slices.Contains(q.Enq.Points, at) && !slices.ContainsFunc(q.Enq.Steps, func(s *Step) bool {
				return s.From == at && s.Fault == "" && !s.change(c).Same(linear.Const(-1))
			})
		}
		if c.Array != nil || c.Kind != Numeric || len(q.arrays) == 0 || !slices.ContainsFunc(q.Enq.Steps, func(s *Step) bool {
			return s.change(c).Same(linear.Const(1)) && owes(s.To)
		}) {
			continue
		}
		ghost := q.add(&Cell{Label: "(" + c.Label + " less the tickets to be handed back)", Kind: Numeric, Initial: c.Initial, ghost: true})
		for _, s := range slices.Concat(q.Enq.Steps, q.Deq.Steps) {
			change := s.change(c)
			if owes(s.To) {
				change = change.Minus(linear.Const(1))
			}
			if owes(s.From) {
				change, s.Guard = change.Plus(linear.Const(1)), append(slices.Clip(s.Guard), linear.Lt(linear.Var(ghost.Name), linear.Var(c.Name)))
			}
			if !change.Same(linear.Const(0)) {
				s.Writes = append(slices.Clip(s.Writes), Write{Cell: ghost, Value: linear.Var(ghost.Name).Plus(change)})
			}
		}
	}
}

// change returns what s adds to the variable c.
func (s *Step) change(c *Cell) linear.Expr {
	for _, w := range s.Writes {
		if w.Cell == c {
			return w.Value.Minus(w.old())
		}
	}
	return linear.Const(0)
}
