package modular

import "slices"

// settleTickets adds a ghost cell for each counter from which an enqueue takes a ticket
// that it may hand back:
//
//	if i := q.back.Add(1) - 1; i >= len(q.items) {
//		q.back.Add(-1)
//		return false
//	}
//
// That the counter never drops below a slot in use depends on how many threads are about
// to hand one back, and no invariant of one thread can count them. So the ghost is the
// counter less that number, and such a thread knows that the two differ.
func (q *Queue) settleTickets() {
	for _, c := range slices.Clone(q.cells) {
		owes := func(at *point) bool {
			return at != nil && slices.Contains(q.enq.points, at) && !slices.ContainsFunc(q.enq.steps, func(s *step) bool {
				return s.from == at && s.fault == "" && !s.change(c).same(number(-1))
			})
		}
		if c.array != nil || c.kind != numeric || len(q.arrays) == 0 || !slices.ContainsFunc(q.enq.steps, func(s *step) bool {
			return s.change(c).same(number(1)) && owes(s.to)
		}) {
			continue
		}
		ghost := q.add(&cell{label: "(" + c.label + " less the tickets to be handed back)", kind: numeric, initial: c.initial, ghost: true})
		for _, s := range slices.Concat(q.enq.steps, q.deq.steps) {
			change := s.change(c)
			if owes(s.to) {
				change = change.minus(number(1))
			}
			if owes(s.from) {
				change, s.guard = change.plus(number(1)), append(slices.Clip(s.guard), lt(variable(ghost.name), variable(c.name)))
			}
			if !change.same(number(0)) {
				s.writes = append(slices.Clip(s.writes), write{cell: ghost, value: variable(ghost.name).plus(change)})
			}
		}
	}
}

// change returns what s adds to the variable c.
func (s *step) change(c *cell) linear {
	for _, w := range s.writes {
		if w.cell == c {
			return w.value.minus(w.old())
		}
	}
	return number(0)
}
