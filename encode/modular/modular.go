package modular

import (
	"context"
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/modular/internal/horn"
	"github.com/qproof/qproof/encode/modular/internal/infer"
	"github.com/qproof/qproof/encode/modular/internal/symbolic"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/solver"
)

type (
	// A Goal is something to prove of every run.
	Goal = symbolic.Goal
	// A Limit is the most enqueues in a queue's lifetime: a number, or one of two constants.
	Limit = symbolic.Limit
	// Coverage says what a proof takes for granted, beside any Limit.
	Coverage = symbolic.Coverage
	// A FragmentError has the Position and the Cause of code that is beyond the prover.
	FragmentError = symbolic.FragmentError
	// An Invariant has the Lemmas that hold in one place, Where, in the words of the source.
	Invariant = horn.Invariant
)

// The goals. The first four are to rule out the violations of those names.
const (
	VFresh           Goal = symbolic.VFresh
	VRepet           Goal = symbolic.VRepet
	VOrd             Goal = symbolic.VOrd
	VWit             Goal = symbolic.VWit
	Panic            Goal = symbolic.Panic
	PurelyBlocking   Goal = symbolic.PurelyBlocking
	DataIndependence Goal = symbolic.DataIndependence

	// Fidelity is that the prover's steps are faithful to the Go code, so no goal counts
	// without it. The steps use unbounded integers, and take it that a claimed value stays
	// put. So no number but a counter may overflow, no unsigned one go below zero or be
	// ordered with its top bit set, no value change between a dequeue's claiming and reading
	// it, no node that other queues share be written, and no unsupported code be reached.
	Fidelity Goal = symbolic.SoundSteps
)

// The limits that are not numbers.
const (
	Unlimited Limit = symbolic.Unlimited
	Capacity  Limit = symbolic.Capacity // the argument of the constructor
)

// ErrGaveUp is wrapped by the error for a solver that has no answer.
var ErrGaveUp = infer.ErrGaveUp

// A Queue is one part of a program as the prover sees it. The Queue that New returns is
// the first part, and its methods speak for them all.
type Queue struct {
	steps *symbolic.Queue
	next  *Queue
}

// New explores the two methods of p. It returns a *FragmentError for code that it
// cannot follow.
func New(p *program.Program) (q *Queue, err error) {
	defer recoverAsError(&err)
	parts, err := symbolic.Explore(p)
	for _, part := range slices.Backward(parts) {
		q = &Queue{part, q}
	}
	return q, err
}

func recoverAsError(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error in the prover: %v", cause)
	}
}

// Coverage returns what a proof of q takes for granted.
func (q *Queue) Coverage() Coverage { return q.steps.Coverage() }

// Limits returns those that may rule out a panic, in the order in which to try them.
func (q *Queue) Limits() []Limit { return q.steps.Limits() }

// Delivers reports whether the interpreter gets a value through the queue, with a
// few enqueues and then a dequeue. If it does not, a proof may be vacuous.
func (q *Queue) Delivers() bool { return q.steps.Delivers() }

// Dequeue returns the paper's deq(v) as pseudo-code.
func (q *Queue) Dequeue() string { return horn.Dequeue(q.steps) }

// Systems returns the programs whose safety is the goals: two for each part of q. They
// allow any number of enqueues.
func (q *Queue) Systems() (all []*System) {
	for ; q != nil; q = q.next {
		all = append(all,
			q.system(horn.Runs{}, VFresh, VRepet, VWit, Panic, PurelyBlocking, DataIndependence, Fidelity),
			q.system(horn.Runs{Ordered: true}, VOrd))
	}
	return all
}

// Witnesses returns other programs for VWit, each with another choice of the moment at
// which a dequeue saw the queue empty. Of those that have the same Queue, any one will do.
func (q *Queue) Witnesses() (all []*System) {
	for ; q != nil; q = q.next {
		for _, at := range horn.Moments(q.steps) {
			all = append(all, q.system(horn.Runs{Moment: at}, VWit))
		}
	}
	return all
}

func (q *Queue) system(runs horn.Runs, goals ...Goal) *System {
	return &System{q, goals, horn.New(q.steps, runs, goals...)}
}

// A System is one of the paper's programs, as Horn clauses for some goals.
type System struct {
	*Queue
	Goals []Goal

	clauses *horn.System
}

// Only returns the same program with one of its goals.
func (s *System) Only(goal Goal) *System { return s.Within(s.clauses.Limit, goal) }

// Within returns the same program with a limit, and with some of its goals.
func (s *System) Within(limit Limit, goals ...Goal) *System {
	runs := s.clauses.Runs
	runs.Limit = limit
	return s.system(runs, goals...)
}

// Title says which program s is.
func (s *System) Title() string { return s.clauses.Title() }

// Horn returns the clauses of s, as a script that is satisfiable if thread-modular
// invariants exist that establish its goals.
func (s *System) Horn() string { return s.clauses.Script() }

// Infer finds an invariant that establishes every goal that any conjunction of lemmas can.
func (s *System) Infer(ctx context.Context, pool *solver.Pool) (_ *Proof, err error) {
	defer recoverAsError(&err)
	found, err := infer.Search(ctx, pool, s.clauses)
	if err != nil {
		return nil, err
	}
	return &Proof{s, found.Open, found.Lemmas}, nil
}

// A Proof is an inductive invariant of a System, shrunk to what the goals need.
type Proof struct {
	*System

	// Open says, for each goal that the invariant does not establish, what it
	// could not rule out.
	Open map[Goal]string

	lemmas map[*horn.Predicate][]horn.Lemma
}

// Invariants returns the lemmas of the proof. The variable k stands for every index.
func (p *Proof) Invariants() []Invariant { return p.unwrap().Invariants() }

func (p *Proof) unwrap() horn.Proof {
	return horn.Proof{System: p.clauses, Lemmas: p.lemmas, Open: p.Open}
}

// Certificate returns a script that is unsatisfiable exactly when the invariants
// are inductive and rule out the faults of every goal that is not Open. Each line
// of about becomes a comment at its top.
func Certificate(proofs []*Proof, about ...string) string {
	var all []horn.Proof
	for _, p := range proofs {
		all = append(all, p.unwrap())
	}
	return horn.Certificate(all, about...)
}
