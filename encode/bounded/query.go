package bounded

import (
	"cmp"
	"slices"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/solver"
)

// A Query asks for a run of some sort.
type Query struct {
	// Formula is satisfiable if there is such a run. It is nil if the graph alone
	// shows that there is none.
	Formula *solver.Formula

	x *encoding
}

func (x *encoding) ask(comment string, goal solver.Term) *Query {
	if goal == solver.False {
		return &Query{x: x}
	}
	x.f.Comment(comment)
	x.f.Assert(goal)
	return &Query{x.f, x}
}

// anyOp says that holds is true of some operation.
func (x *encoding) anyOp(holds func(*operation) solver.Term) solver.Term {
	return some(x.f, len(x.ops), func(n int) solver.Term { return holds(x.ops[n]) })
}

// Violation asks for a run whose history has a violation of the given kind. If
// pending is false, it asks only for runs in which every operation returns.
func (m *Model) Violation(kind witness.Kind, pending bool) *Query {
	if m.mix.Dequeues == 0 {
		return &Query{}
	}
	runs := complete
	if pending {
		runs = partial
	}
	x := m.encodeKnown(runs)
	return x.ask("The history has "+string(kind)+".", newAspects(x).violated(kind))
}

// Delivery asks for a run in which every operation returns and, if the mix has
// both methods, a value passes through the queue.
func (m *Model) Delivery() *Query {
	x, goal := m.encodeKnown(complete), solver.True
	if m.mix.Enqueues > 0 && m.mix.Dequeues > 0 {
		goal = newAspects(x).delivers()
	}
	return x.ask("A value passes through the queue, if there are operations for that.", goal)
}

// Ending asks for a run in which a thread ends with program.Panic, or with
// program.Refused.
func (m *Model) Ending(end program.Op) *Query {
	ends := func(a program.Access) bool { return a.Op == end }
	if !m.has(func(sc *stateCopy) bool { return ends(sc.access) }) {
		return &Query{}
	}
	x := m.encodeKnown(partial)
	return x.ask("A thread ends without returning.", x.anyOp(func(op *operation) solver.Term { return op.reaches(x.f, ends) }))
}

func (m *Model) has(match func(*stateCopy) bool) bool {
	return slices.ContainsFunc(m.unrollings, func(u *unrolling) bool { return slices.ContainsFunc(u.copies, match) })
}

// A turn is one move of a thread in the solver's model.
type turn struct {
	instant
	time  int64
	from  *stateCopy      // nil for the call
	taken *transitionCopy // nil for the call, and for an access that has no transition
}

// turns lists the moves that a model makes, in order.
func (q *Query) turns(model *solver.Model) (starts []int, turns []turn) {
	for _, op := range q.x.ops {
		k := slices.IndexFunc(op.args, model.Bool)
		if starts = append(starts, k); !model.Bool(op.started) {
			continue
		}
		at := op.call
		turns = append(turns, turn{instant: at, time: model.Int(at.clock)})
		for sc := op.roots[k]; sc != nil && !sc.access.Op.Final() && model.Bool(op.visits[sc].moves); {
			if sc.event >= 0 {
				at = op.times[sc.event]
			}
			t := turn{instant: at, time: model.Int(at.clock), from: sc}
			if k := slices.IndexFunc(op.visits[sc].takes, model.Bool); k >= 0 {
				t.taken, sc = &sc.out[k], sc.out[k].next
			} else {
				sc = nil
			}
			turns = append(turns, t)
		}
	}
	slices.SortStableFunc(turns, func(a, b turn) int { return cmp.Compare(a.time, b.time) })
	return starts, turns
}

func schedule(starts []int, turns []turn) Schedule {
	s := Schedule{starts: starts}
	for _, t := range turns {
		s.turns = append(s.turns, uint8(t.thread))
	}
	return s
}

// Schedule reads the run from a model of the formula.
func (q *Query) Schedule(model *solver.Model) Schedule { return schedule(q.turns(model)) }
