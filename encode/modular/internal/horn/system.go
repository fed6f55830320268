package horn

import (
	"maps"
	"slices"

	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/encode/modular/internal/symbolic"
)

// A System is one of the paper's programs over one part of a queue, with the clauses for some goals.
type System struct {
	*symbolic.Queue
	Runs
	Goals []symbolic.Goal

	shared      *Predicate
	atPoint     map[*symbolic.Point]*Predicate // for the points that have locals
	Predicates  []*Predicate
	transitions []transition
	Clauses     []*Clause
}

// Runs selects one of the paper's programs. In the zero Runs, enq(v1) is called once.
type Runs struct {
	Ordered bool            // whether enq(v2) follows enq(v1), and no dequeue takes v1
	Moment  *symbolic.Point // where a dequeue notes whether v1 is alive; if nil, that is at its last step
	Limit   symbolic.Limit
}

// The names of the ghost variables.
const (
	taken = "taken"
	alive = "alive"
)

// A transition is a step as one thread of a System takes it. Its Writes are only those to
// elements. A tracked enqueue has no From, To or Locals, since those are shared variables.
type transition struct {
	thread
	symbolic.Step
	updates linear.Substitution // of shared variables
}

// New returns the program and the clauses for some goals of one part of a queue.
func New(q *symbolic.Queue, runs Runs, goals ...symbolic.Goal) *System {
	s := &System{Queue: q, Runs: runs, Goals: goals}
	for _, t := range s.threads() {
		for _, step := range t.Steps {
			s.addStep(t, step)
		}
	}
	if !slices.Contains(s.Goals, symbolic.Panic) && !slices.Contains(s.Goals, symbolic.SoundSteps) {
		s.forgetCapacity()
	}
	s.declare()
	s.addClauses()
	return s
}

func (s *System) threads() []thread {
	threads := []thread{{s.Deq, symbolic.Null}, {s.Enq, symbolic.Other}, {s.Enq, symbolic.V1}}
	if s.Ordered {
		threads = append(threads, thread{s.Enq, symbolic.V2})
	}
	return threads
}

// add adds t for the case that the conditions hold.
func (s *System) add(t transition, conditions ...linear.Literal) {
	g, ok := t.Guard.And(conditions...)
	if t.Guard = g; ok && (t.Fault == "" || slices.Contains(s.Goals, t.Fault)) {
		s.transitions = append(s.transitions, t)
	}
}

func (s *System) forbid(t transition, goal symbolic.Goal, cause string, conditions ...linear.Literal) {
	t.Fault, t.Cause = goal, cause
	s.add(t, conditions...)
}

func (s *System) addStep(who thread, step *symbolic.Step) {
	t, ok := instantiate(who, step)
	if !ok {
		return
	}
	t.Guard = slices.Concat(t.Guard, s.WithinLimit(s.Limit, who.Method, step))
	if who.value == symbolic.V2 && step.From == nil {
		v1 := thread{s.Enq, symbolic.V1}
		t.Guard = append(t.Guard, linear.Is(v1.pc(), v1.returned()))
	}
	if step.Fault != "" || step.Halts {
		s.add(t)
		return
	}
	if step.To == nil && !step.OK && who.value == symbolic.V1 {
		s.forbid(t, symbolic.VFresh, "an enqueue fails although its value has come out", linear.Is(taken, 1))
	}
	if who.Method != s.Deq {
		s.add(t)
		return
	}
	for _, t := range s.checkEmpty(t, step) {
		if result, takes := step.Takes(); takes {
			s.addTaking(t, result)
		} else {
			s.add(t)
		}
	}
}

// addTaking adds a transition by which a dequeue becomes bound to return result.
func (s *System) addTaking(t transition, result linear.Expr) {
	is := func(code int64) linear.Literal { return linear.Eq(result, linear.Const(code)) }
	s.add(t, is(symbolic.V1).Not())
	if s.Ordered {
		s.forbid(t, symbolic.VOrd, "a dequeue takes v2 although none takes v1", is(symbolic.V2))
		return
	}
	v1 := thread{s.Enq, symbolic.V1}
	s.forbid(t, symbolic.VFresh, "a dequeue returns the zero value", is(symbolic.Null))
	s.forbid(t, symbolic.VFresh, "a dequeue takes v1 before enq(v1) is called", is(symbolic.V1), linear.Is(v1.pc(), 0))
	s.forbid(t, symbolic.VFresh, "a dequeue takes v1 after enq(v1) has failed", is(symbolic.V1), linear.Lt(linear.Const(v1.returned()), linear.Var(v1.pc())))
	s.forbid(t, symbolic.VRepet, "a second dequeue takes v1", is(symbolic.V1), linear.Is(taken, 1))
	t.updates = maps.Clone(t.updates)
	t.updates[taken] = linear.Const(1)
	s.add(t, is(symbolic.V1))
}

// forgetCapacity drops the tests of the capacity, if nothing else uses it. That only
// adds runs, and leaves the inference less to go astray in.
func (s *System) forgetCapacity() {
	if slices.ContainsFunc(s.transitions, transition.copiesCapacity) {
		return
	}
	for n, t := range s.transitions {
		s.transitions[n].Guard = slices.DeleteFunc(slices.Clone(t.Guard), isAboutCapacity)
	}
}

func (t transition) copiesCapacity() bool {
	all := slices.Concat(t.Locals, slices.Collect(maps.Values(t.updates)), t.Indices)
	for _, w := range t.Writes {
		all = append(all, w.Value)
	}
	return slices.ContainsFunc(all, func(a linear.Expr) bool { return a.Mentions(symbolic.CapacityVar) })
}

func (t transition) usesCapacity() bool {
	return t.copiesCapacity() || slices.ContainsFunc(t.Guard, isAboutCapacity)
}

func isAboutCapacity(l linear.Literal) bool { return l.Mentions(symbolic.CapacityVar) }
