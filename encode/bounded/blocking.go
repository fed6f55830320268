package bounded

import (
	"slices"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/solver"
)

// Blocking asks for a run that shows the queue is not purely blocking: an
// operation has modified memory, or holds a lock, and left alone would spin for
// ever. Spinning is the only way not to end, once nothing escapes.
func (m *Model) Blocking() *Query {
	if !m.has(func(n *node) bool { return slices.ContainsFunc(n.arcs, func(a arc) bool { return a.spins }) }) {
		return &Query{}
	}
	x := newEncoding(m, timed)
	x.stayInside()
	return x.ask("A thread that has changed something goes round a loop alone, changing nothing.", x.anyOp(x.blocked))
}

func (x *encoding) blocked(op *operation) solver.Term {
	f := x.f
	dirty := afterWrites(op)
	var heads []*vertex
	for _, n := range op.nodes {
		for _, a := range n.arcs {
			if a.spins && (dirty[n] || len(a.to.holds) > 0) && !slices.Contains(heads, a.to) {
				heads = append(heads, a.to)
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
	modified := op.takes(f, func(_ *node, a arc) bool { return a.modifies() })
	return f.And(quiet, some(f, len(heads), func(k int) solver.Term {
		head, harm := heads[k], modified
		if len(head.holds) > 0 {
			harm = solver.True
		}
		return f.And(harm, op.takes(f, func(_ *node, a arc) bool { return a.spins && a.to == head }), x.leavesAfter(op, head, alone))
	}))
}

// afterWrites returns the nodes that some path reaches by modifying memory.
func afterWrites(op *operation) map[*node]bool {
	dirty := map[*node]bool{}
	for _, n := range op.nodes {
		for _, a := range n.arcs {
			dirty[a.next] = dirty[a.next] || dirty[n] || a.modifies()
		}
	}
	return dirty
}

// leavesAfter says that the thread passes v, and that its next access of a cell
// that can change, if it makes any, is no sooner than t.
func (x *encoding) leavesAfter(op *operation, v *vertex, t solver.Term) solver.Term {
	return some(x.f, len(op.nodes), func(k int) solver.Term {
		n := op.nodes[k]
		if n.vertex != v {
			return solver.False
		}
		next := n
		for next != nil && next.event < 0 && len(next.arcs) > 0 {
			next = next.arcs[0].next
		}
		if next == nil || next.event < 0 {
			return op.visits[n].at
		}
		return x.f.And(op.visits[n].at, x.f.Le(t, op.times[next.event].clock))
	})
}

// BlockedAt returns where the thread of a model of the Blocking query spins.
func (q *Query) BlockedAt(model *solver.Model) program.Position {
	_, turns := q.turns(model)
	for _, t := range slices.Backward(turns) {
		if t.arc != nil && t.arc.spins {
			return t.node.access.Position
		}
	}
	return program.Position{}
}
