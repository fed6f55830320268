package bounded

import (
	"slices"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/solver"
)

// Blocking asks for a run that shows the queue is not purely blocking: an
// operation has modified memory, or holds a lock, and left alone would spin for
// ever. Spinning is the only way not to end, once the unwinding assertion holds.
func (m *Model) Blocking() *Query {
	if !m.has(func(sc *stateCopy) bool {
		return slices.ContainsFunc(sc.out, func(tc transitionCopy) bool { return tc.spins })
	}) {
		return &Query{}
	}
	x := m.encodeKnown(timed)
	return x.ask("A thread that has changed something goes round a loop alone, changing nothing.", x.anyOp(x.blocked))
}

func (x *encoding) blocked(op *operation) solver.Term {
	f := x.f
	dirty := afterWrites(op)
	var heads []*localState
	for _, sc := range op.copies {
		for _, tc := range sc.out {
			if tc.spins && (dirty[sc] || len(tc.to.holds) > 0) && !slices.Contains(heads, tc.to) {
				heads = append(heads, tc.to)
			}
		}
	}
	if len(heads) == 0 {
		return solver.False
	}
	alone := f.Int("alone") // from this time on, only this thread moves
	quiet := every(f, len(x.ops), func(k int) solver.Term {
		if x.ops[k] == op {
			return solver.True
		}
		return f.Lt(x.ops[k].ret.clock, alone)
	})
	modified := op.takes(f, func(tc transitionCopy) bool { return tc.modifies() })
	return f.And(quiet, some(f, len(heads), func(k int) solver.Term {
		head, harm := heads[k], modified
		if len(head.holds) > 0 {
			harm = solver.True
		}
		return f.And(harm, op.takes(f, func(tc transitionCopy) bool { return tc.spins && tc.to == head }), x.leavesAfter(op, head, alone))
	}))
}

// afterWrites returns the state copies that some path reaches by modifying memory.
func afterWrites(op *operation) map[*stateCopy]bool {
	dirty := map[*stateCopy]bool{}
	for _, sc := range op.copies {
		for _, tc := range sc.out {
			dirty[tc.next] = dirty[tc.next] || dirty[sc] || tc.modifies()
		}
	}
	return dirty
}

// leavesAfter says that the thread passes ls, and that its next access of a cell
// that can change, if it makes any, is no sooner than t.
func (x *encoding) leavesAfter(op *operation, ls *localState, t solver.Term) solver.Term {
	return some(x.f, len(op.copies), func(k int) solver.Term {
		sc := op.copies[k]
		if sc.localState != ls {
			return solver.False
		}
		next := sc
		for next != nil && next.event < 0 && len(next.out) > 0 {
			next = next.out[0].next
		}
		if next == nil || next.event < 0 {
			return op.visits[sc].at
		}
		return x.f.And(op.visits[sc].at, x.f.Le(t, op.times[next.event].clock))
	})
}

// BlockedAt returns where the thread of a model of the Blocking query spins.
func (q *Query) BlockedAt(model *solver.Model) program.Position {
	_, turns := q.turns(model)
	for _, t := range slices.Backward(turns) {
		if t.taken != nil && t.taken.spins {
			return t.from.access.Position
		}
	}
	return program.Position{}
}
