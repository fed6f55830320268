package modular

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/solver"
)

// A Proof is an inductive invariant of a System, shrunk to what the goals need.
type Proof struct {
	*System

	// Open says, for each goal that the invariant does not establish, what it
	// could not rule out.
	Open map[Goal]string
}

// ErrGaveUp is wrapped by the error for a solver that has no answer.
var ErrGaveUp = errors.New("the solver gave up")

// An inference is the search for one Proof.
type inference struct {
	Proof
	terms
	session *solver.Session
	time    int
	losses  int
	checked map[*clause]int // when each was last found valid
}

// Infer finds an invariant that establishes every goal that any conjunction of
// lemmas can. A System can be inferred only once.
//
// This is Houdini, made lazy. Where a clause fails, a candidate that excludes the
// state before the step is brought in. If there is none, the state after it is as
// good as reachable, and the lemmas that it refutes go.
func (s *System) Infer(ctx context.Context, pool *solver.Pool) (proof *Proof, err error) {
	defer survive(&err)
	x := &inference{Proof: Proof{System: s}, checked: map[*clause]int{}}
	x.terms = terms{solver.NewFormula(solver.Linear), map[string]solver.Term{}}
	if x.session, err = pool.Open(ctx, x.f); err != nil {
		return nil, err
	}
	defer x.session.Close()
	var fields []string
	for _, c := range s.cells {
		if c.array != nil {
			fields = append(fields, c.name)
		}
	}
	landmarks := s.landmarks()
	for _, p := range s.predicates {
		p.prepare(fields, landmarks)
	}
	x.Open = s.seed(ctx)
	for slices.ContainsFunc(s.clauses, x.stale) {
		for _, c := range s.clauses {
			for x.stale(c) {
				if err := x.mend(ctx, c); err != nil {
					return nil, err
				}
			}
		}
	}
	if err := x.shrink(ctx); err != nil {
		return nil, err
	}
	if s.part > 0 {
		for goal, what := range x.Open {
			x.Open[goal] = what + ", for " + s.capacities()
		}
	}
	return &x.Proof, nil
}

// stale reports whether c may fail for the lemmas now in use.
func (x *inference) stale(c *clause) bool {
	when, ok := x.checked[c]
	if c.head == nil && x.Open[c.goal] != "" || len(x.Open) == len(x.Goals) {
		return false
	}
	return !ok || c.head != nil && c.head.gained > when || slices.ContainsFunc(c.body, func(a application) bool { return a.lost > when })
}

func (x *inference) lemma(a application, l lemma) solver.Term {
	some := make([]solver.Term, len(l))
	for n, t := range l {
		some[n] = x.literal(a.templates[t].with(a.args))
	}
	return x.f.Or(some...)
}

// ask looks for a state in which c's guard and the assumptions hold, and one of
// the lemmas fails of its head.
func (x *inference) ask(ctx context.Context, c *clause, lemmas []lemma, given []solver.Term, assumed []solver.Term) (solver.Answer, error) {
	x.session.Push()
	defer x.session.Pop()
	for _, l := range c.guard {
		x.f.Assert(x.literal(l))
	}
	for _, a := range c.body {
		for _, l := range a.ranges() {
			x.f.Assert(x.literal(l.with(a.args)))
		}
	}
	for _, t := range given {
		x.f.Assert(t)
	}
	if c.head != nil {
		var broken []solver.Term
		for _, l := range lemmas {
			broken = append(broken, x.lemma(*c.head, l).Not())
		}
		if x.f.Or(broken...) == solver.False {
			return solver.Answer{Status: solver.Unsat}, nil
		}
		x.f.Clause(broken...)
	}
	answer, err := x.session.Core(ctx, assumed...)
	if err == nil && answer.Status == solver.Unknown {
		err = fmt.Errorf("%w: %s", ErrGaveUp, answer.Reason)
	}
	return answer, err
}

// mend checks c. If it fails, mend brings in the few lemmas that make it hold, or else
// drops some or gives up its goal.
//
// A model gives values to variables that have no bearing on c, and lemmas that rule out
// only those would have to be proved in turn. So a lemma is at first a spare, and comes
// into use only if c cannot do without it.
func (x *inference) mend(ctx context.Context, c *clause) error {
	var given []solver.Term
	var wanted []lemma
	for _, a := range c.body {
		for _, l := range a.lemmas {
			given = append(given, x.lemma(a, l))
		}
	}
	if c.head != nil {
		// What held before still holds of a state that has not changed.
		wanted = slices.DeleteFunc(slices.Clone(c.head.lemmas), func(l lemma) bool { return slices.Contains(given, x.lemma(*c.head, l)) })
	}
	delete(x.checked, c)
	for {
		terms, spares := x.spares(c)
		answer, err := x.ask(ctx, c, wanted, given, terms)
		switch x.time++; {
		case err != nil:
			return err
		case answer.Status == solver.Unsat:
			core := slices.DeleteFunc(terms, func(t solver.Term) bool { return !slices.Contains(answer.Core, t) })
			slices.SortStableFunc(core, func(a, b solver.Term) int { return spares[b].evidence() - spares[a].evidence() })
			if core, err = x.fewest(ctx, c, wanted, given, core); err != nil {
				return err
			}
			x.checked[c] = x.time
			x.time++ // c is stale again if its own head gains a lemma
			for _, t := range core {
				spares[t].use(x.time)
			}
			return nil
		case !x.addSpare(c, answer.Model):
			return x.concede(c, answer.Model)
		}
	}
}

// concede takes the model's state after the step of c for reachable.
func (x *inference) concede(c *clause, model *solver.Model) error {
	if c.head == nil {
		x.Open[c.goal] = c.comment
		return nil
	}
	if !c.head.admit(x.state(model, *c.head)) {
		return errors.New("the solver's counterexample to an invariant refutes none of it")
	}
	c.head.lost = x.time
	if x.losses++; x.losses == mostLosses {
		x.abandon()
	}
	return nil
}

// mostLosses is how often lemmas may be refuted. The search would end by itself, with a
// result that does not depend on the solver's models, but that can take hours if there
// is no proof. One that succeeds loses a handful.
const mostLosses = 400

func (x *inference) abandon() {
	for _, goal := range x.Goals {
		if x.Open[goal] == "" && slices.ContainsFunc(x.clauses, func(c *clause) bool { return c.goal == goal }) {
			x.Open[goal] = "the search for an invariant was given up"
		}
	}
	for _, p := range x.predicates {
		p.lemmas = nil
	}
}

// state reads from a model the state that a is applied to.
func (x *inference) state(model *solver.Model, a application) state {
	s := make(state, len(a.params))
	for n, p := range a.params {
		s[n] = model.Int(x.sum(a.arg(p)))
	}
	return s
}
