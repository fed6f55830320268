package infer

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/modular/internal/horn"
	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/encode/modular/internal/symbolic"
	"github.com/qproof/qproof/solver"
)

// ErrGaveUp is wrapped by the error for a solver that has no answer.
var ErrGaveUp = errors.New("the solver gave up")

// An inference is the search for one Proof.
type inference struct {
	horn.Proof
	linear.Translator
	f          *solver.Formula
	of         map[*horn.Predicate]*candidates
	session    *solver.Session
	time       int // counts queries, to tell which clauses are stale
	weakenings int
	checked    map[*horn.Clause]int // when each was last found valid
}

// Search finds an invariant that establishes every goal that any conjunction of lemmas can.
func Search(ctx context.Context, pool *solver.Pool, s *horn.System) (proof *horn.Proof, err error) {
	x := &inference{f: solver.NewFormula(solver.Linear), of: map[*horn.Predicate]*candidates{}, checked: map[*horn.Clause]int{}}
	x.System, x.Lemmas, x.Translator = s, map[*horn.Predicate][]horn.Lemma{}, linear.NewTranslator(x.f)
	if x.session, err = pool.Open(ctx, x.f); err != nil {
		return nil, err
	}
	defer x.session.Close()
	for _, p := range s.Predicates {
		x.of[p] = newCandidates(p, s.Landmarks())
	}
	x.Open = x.seed(ctx)
	for slices.ContainsFunc(s.Clauses, x.stale) {
		for _, c := range s.Clauses {
			for x.stale(c) {
				if err := x.repair(ctx, c); err != nil {
					return nil, err
				}
			}
		}
	}
	if err := x.shrink(ctx); err != nil {
		return nil, err
	}
	if s.Part > 0 {
		for goal, what := range x.Open {
			x.Open[goal] = what + ", for " + s.DescribeCapacities()
		}
	}
	return &x.Proof, nil
}

// seed shows the candidates the states of random runs, until few are new. That proves
// nothing, but spares the solver from refuting most candidates one at a time. It
// returns the faults that it ran into, which no invariant can rule out.
func (x *inference) seed(ctx context.Context) map[symbolic.Goal]string {
	const batches, rare = 8, 8
	m := horn.NewSimulator(x.System, func(p *horn.Predicate, s horn.State) { x.of[p].observe(s) })
	for batch, before := 0, 0; batch < batches; batch++ {
		for range min(20*len(x.Predicates), 150) {
			m.Run()
		}
		now := 0
		for _, c := range x.of {
			now += len(c.seen)
		}
		if (now-before)*rare <= now || len(m.Faults) == len(x.Goals) || ctx.Err() != nil {
			break
		}
		before = now
	}
	return m.Faults
}

// stale reports whether c may fail for the lemmas now in use.
func (x *inference) stale(c *horn.Clause) bool {
	when, ok := x.checked[c]
	if c.Head == nil && x.Open[c.Goal] != "" || len(x.Open) == len(x.Goals) {
		return false
	}
	return !ok || c.Head != nil && x.of[c.Head.Predicate].gained > when ||
		slices.ContainsFunc(c.Body, func(a horn.Application) bool { return x.of[a.Predicate].lost > when })
}

func (x *inference) lemma(a horn.Application, l lemma) solver.Term {
	some := make([]solver.Term, len(l))
	for n, t := range l {
		some[n] = x.Literal(x.of[a.Predicate].templates[t].With(a.Args))
	}
	return x.f.Or(some...)
}

// ask looks for a state in which c's guard and the assumptions hold, and one of
// the lemmas fails of its head.
func (x *inference) ask(ctx context.Context, c *horn.Clause, lemmas []lemma, given []solver.Term, assumed []solver.Term) (solver.Answer, error) {
	x.session.Push()
	defer x.session.Pop()
	for _, l := range c.Guard {
		x.f.Assert(x.Literal(l))
	}
	for _, a := range c.Body {
		for _, l := range a.Ranges() {
			x.f.Assert(x.Literal(l.With(a.Args)))
		}
	}
	for _, t := range given {
		x.f.Assert(t)
	}
	if c.Head != nil {
		var broken []solver.Term
		for _, l := range lemmas {
			broken = append(broken, x.lemma(*c.Head, l).Not())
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

// repair checks c. If it fails, repair brings in the few lemmas that make it hold, or else
// drops some or gives up its goal.
func (x *inference) repair(ctx context.Context, c *horn.Clause) error {
	var given []solver.Term
	var wanted []lemma
	for _, a := range c.Body {
		for _, l := range x.of[a.Predicate].lemmas {
			given = append(given, x.lemma(a, l))
		}
	}
	if c.Head != nil {
		// What held before still holds of a state that has not changed.
		wanted = slices.DeleteFunc(slices.Clone(x.of[c.Head.Predicate].lemmas), func(l lemma) bool { return slices.Contains(given, x.lemma(*c.Head, l)) })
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
			if core, err = x.minimise(ctx, c, wanted, given, core); err != nil {
				return err
			}
			x.checked[c] = x.time
			x.time++ // c is stale again if its own head gains a lemma
			for _, t := range core {
				spares[t].use(x.time)
			}
			return nil
		case !x.addSpare(c, answer.Model):
			return x.weaken(c, answer.Model)
		}
	}
}

// weaken takes the model's state after the step of c for reachable.
func (x *inference) weaken(c *horn.Clause, model *solver.Model) error {
	if c.Head == nil {
		x.Open[c.Goal] = c.Comment
		return nil
	}
	head := x.of[c.Head.Predicate]
	if !head.observe(x.state(model, *c.Head)) {
		return errors.New("the solver's counterexample to an invariant refutes none of it")
	}
	head.lost = x.time
	if x.weakenings++; x.weakenings == mostWeakenings {
		x.abandon()
	}
	return nil
}

// mostWeakenings is how often lemmas may be refuted. The search would end by itself, with a
// result that does not depend on the solver's models, but that can take hours if there
// is no proof. One that succeeds needs a handful.
const mostWeakenings = 400

func (x *inference) abandon() {
	for _, goal := range x.Goals {
		if x.Open[goal] == "" && slices.ContainsFunc(x.Clauses, func(c *horn.Clause) bool { return c.Goal == goal }) {
			x.Open[goal] = "the search for an invariant was given up"
		}
	}
	for _, p := range x.of {
		p.lemmas = nil
	}
}

// state reads from a model the state that a is applied to.
func (x *inference) state(model *solver.Model, a horn.Application) horn.State {
	s := make(horn.State, len(a.Params))
	for n, p := range a.Params {
		s[n] = model.Int(x.Expr(a.Arg(p)))
	}
	return s
}
