package bounded

import (
	"errors"
	"slices"

	"github.com/qproof/qproof/solver"
)

// Escape asks for a run that breaks the unwinding assertion: one in which a thread
// reads a value that it has no transition for, or exceeds its bound on a loop.
//
// Deprecated: This is for qproof's own packages. It keeps working, but clients need not call it.
func (m *Model) Escape() *Query {
	x := newEncoding(m, partial)
	return x.ask("A thread leaves the unrolled states.", x.anyOp(func(op *operation) solver.Term {
		return x.f.Or(x.lacksTransition(op), op.takes(x.f, func(tc transitionCopy) bool { return tc.exceedsBound() }))
	}))
}

func (tc transitionCopy) exceedsBound() bool { return tc.next == nil && !tc.spins }

// lacksTransition says that the thread makes an access for which it has no transition.
func (x *encoding) lacksTransition(op *operation) solver.Term {
	return some(x.f, len(op.copies), func(k int) solver.Term {
		if op.copies[k].event < 0 {
			return solver.False
		}
		v := op.visits[op.copies[k]]
		return x.f.And(v.moves, x.f.Or(v.takes...).Not())
	})
}

// encodeKnown returns the formula for the runs that have a transition for each access.
// The formula would miss what any other access writes.
func (m *Model) encodeKnown(runs runKind) *encoding {
	x := newEncoding(m, runs)
	if runs != complete { // a complete run has them anyway
		x.f.Assert(x.anyOp(x.lacksTransition).Not())
	}
	return x
}

// Escaped is a counterexample to the unwinding assertion, up to the step that breaks it.
type Escaped struct {
	schedule     Schedule
	thread       int
	at           *localState
	exceedsBound bool
}

// Escaped reads the run from a model of the Escape query. Only its first escape
// is real, since the formula does not know what that step writes.
func (q *Query) Escaped(model *solver.Model) (Escaped, error) {
	starts, turns := q.turns(model)
	k := slices.IndexFunc(turns, func(t turn) bool { return t.from != nil && (t.taken == nil || t.taken.exceedsBound()) })
	if k < 0 {
		return Escaped{}, errors.New("the solver's run does not leave the unrolled states, though it claims to")
	}
	return Escaped{schedule(starts, turns[:k+1]), turns[k].thread, turns[k].from.localState, turns[k].taken != nil}, nil
}
