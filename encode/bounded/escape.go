package bounded

import (
	"errors"
	"slices"

	"github.com/qproof/qproof/solver"
)

// Escape asks for a run that the unrolling does not hold: one in which a thread
// reads a value that it has no edge for, or passes its bound on a loop.
func (m *Model) Escape() *Query {
	x := newEncoding(m, partial)
	return x.ask("A thread leaves the unrolled states.", x.anyOp(func(op *operation) solver.Term {
		return x.f.Or(x.strays(op), op.takes(x.f, func(_ *node, a arc) bool { return a.cut() }))
	}))
}

func (a arc) cut() bool { return a.next == nil && !a.spins }

// strays says that the thread makes an access for which it has no edge.
func (x *encoding) strays(op *operation) solver.Term {
	return some(x.f, len(op.nodes), func(k int) solver.Term {
		if op.nodes[k].event < 0 {
			return solver.False
		}
		v := op.visits[op.nodes[k]]
		return x.f.And(v.moves, x.f.Or(v.takes...).Not())
	})
}

// stayInside rules out straying, which could hide a write from other threads.
func (x *encoding) stayInside() {
	if x.runs != complete {
		x.f.Assert(x.anyOp(x.strays).Not())
	}
}

// Escaped is a run up to the step at which it leaves the unrolling.
type Escaped struct {
	schedule Schedule
	thread   int
	at       *vertex
	cut      bool
}

// Escaped reads the run from a model of the Escape query. Only its first escape
// is real, since the formula does not know what that step writes.
func (q *Query) Escaped(model *solver.Model) (Escaped, error) {
	starts, turns := q.turns(model)
	k := slices.IndexFunc(turns, func(t turn) bool { return t.node != nil && (t.arc == nil || t.arc.cut()) })
	if k < 0 {
		return Escaped{}, errors.New("the solver's run does not leave the unrolled states, though it claims to")
	}
	return Escaped{schedule(starts, turns[:k+1]), turns[k].thread, turns[k].node.vertex, turns[k].arc != nil}, nil
}
