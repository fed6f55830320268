package modular

import (
	"maps"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A Goal is something to prove of every run.
type Goal string

// The goals.
const (
	VFresh           Goal = "VFresh"
	VRepet           Goal = "VRepet"
	VOrd             Goal = "VOrd"
	VWit             Goal = "VWit"
	Panic            Goal = "Panic"
	PurelyBlocking   Goal = "PurelyBlocking"
	DataIndependence Goal = "DataIndependence"

	// Fidelity is that the steps are those of the program: no number but a counter
	// overflows, no unsigned one goes below zero or is ordered with its top bit set, no
	// value that was foreseen changes, and no node that other queues share is written.
	// No goal counts without it.
	Fidelity Goal = "Fidelity"
)

// A System is one of the paper's programs. Any number of dequeues, and of
// enqueues of other values, run beside one or two tracked enqueues, whose places
// and locals are part of the shared state and are kept after they return.
//
// In the first system enq(v1) runs once, and a ghost bit records that a dequeue has
// taken v1. In the second, enq(v2) starts after enq(v1) has returned, and every
// dequeue is deq(x) for some x other than v1, so none may come to return v2.
// The others are like the first, with a ghost bit in each dequeue for VWit.
type System struct {
	*Queue
	Goals []Goal

	limit       Limit
	ordered     bool   // it is the second
	moment      *point // of the dequeue, where its ghost bit is set; nil if it has none
	shared      *predicate
	local       map[*point]*predicate // for the points that have locals
	predicates  []*predicate
	transitions []transition
	clauses     []*clause
}

// The names of the variables that a System adds.
const (
	anyIndex = "k"
	taken    = "taken"
	alive    = "alive"
)

// A transition is a step as one thread of a System takes it.
type transition struct {
	thread
	from, to *point // nil for a tracked enqueue
	guard    guard
	locals   []linear
	updates  substitution // of shared variables

	indices []linear
	writes  []write // to elements

	fault    Goal // if set, the transition must never be possible
	cause    string
	position ir.Position
}

// Systems returns the programs whose safety is the goals: two for each part of q. They
// allow any number of enqueues.
func (q *Queue) Systems() (all []*System) {
	for _, part := range q.everyPart() {
		all = append(all,
			(&System{Queue: part, Goals: []Goal{VFresh, VRepet, VWit, Panic, PurelyBlocking, DataIndependence, Fidelity}}).build(),
			(&System{Queue: part, Goals: []Goal{VOrd}, ordered: true}).build())
	}
	return all
}

// Only returns the same program with one of its goals.
func (s *System) Only(goal Goal) *System { return s.Within(s.limit, goal) }

// Within returns the same program with a limit, and with some of its goals.
func (s *System) Within(limit Limit, goals ...Goal) *System {
	return (&System{Queue: s.Queue, Goals: goals, limit: limit, ordered: s.ordered, moment: s.moment}).build()
}

func (s *System) build() *System {
	for _, t := range s.threads() {
		for _, step := range t.steps {
			s.addStep(t, step)
		}
	}
	if !slices.Contains(s.Goals, Panic) && !slices.Contains(s.Goals, Fidelity) {
		s.forgetCapacity()
	}
	s.declare()
	s.addClauses()
	return s
}

func (s *System) threads() []thread {
	threads := []thread{{s.deq, null}, {s.enq, other}, {s.enq, first}}
	if s.ordered {
		threads = append(threads, thread{s.enq, second})
	}
	return threads
}

// add adds t for the case that the conditions hold.
func (s *System) add(t transition, conditions ...literal) {
	g, ok := t.guard.and(conditions...)
	if t.guard = g; ok && (t.fault == "" || slices.Contains(s.Goals, t.fault)) {
		s.transitions = append(s.transitions, t)
	}
}

func (s *System) forbid(t transition, goal Goal, cause string, conditions ...literal) {
	t.fault, t.cause = goal, cause
	s.add(t, conditions...)
}

func (s *System) addStep(who thread, step *step) {
	t, ok := instantiate(who, step)
	if !ok {
		return
	}
	t.guard = slices.Concat(t.guard, s.withinLimit(who.method, step))
	if who.code == second && step.from == nil {
		v1 := thread{s.enq, first}
		t.guard = append(t.guard, eq(variable(v1.counter()), number(v1.returned())))
	}
	if step.fault != "" || step.halts {
		s.add(t)
		return
	}
	if step.to == nil && !step.ok && who.code == first {
		s.forbid(t, VFresh, "an enqueue fails although its value has come out", eq(variable(taken), number(1)))
	}
	if who.method != s.deq {
		s.add(t)
		return
	}
	for _, t := range s.watch(t, step) {
		if result, takes := step.takes(); takes {
			s.addTaking(t, result)
		} else {
			s.add(t)
		}
	}
}

// addTaking adds a transition by which a dequeue becomes bound to return result.
func (s *System) addTaking(t transition, result linear) {
	is := func(code int64) literal { return eq(result, number(code)) }
	s.add(t, is(first).not())
	if s.ordered {
		s.forbid(t, VOrd, "a dequeue takes v2 although none takes v1", is(second))
		return
	}
	v1 := thread{s.enq, first}
	s.forbid(t, VFresh, "a dequeue returns the zero value", is(null))
	s.forbid(t, VFresh, "a dequeue takes v1 before enq(v1) is called", is(first), eq(variable(v1.counter()), number(0)))
	s.forbid(t, VFresh, "a dequeue takes v1 after enq(v1) has failed", is(first), lt(number(v1.returned()), variable(v1.counter())))
	s.forbid(t, VRepet, "a second dequeue takes v1", is(first), eq(variable(taken), number(1)))
	t.updates = maps.Clone(t.updates)
	t.updates[taken] = number(1)
	s.add(t, is(first))
}
