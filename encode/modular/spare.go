package modular

import (
	"context"
	"slices"

	"github.com/qproof/qproof/solver"
)

// A spare is a lemma that a predicate may come to use.
type spare struct {
	of    *predicate
	lemma lemma
}

func (s spare) evidence() int { return s.of.evidence(s.lemma) }

func (s spare) use(time int) {
	s.of.spare = slices.DeleteFunc(s.of.spare, func(l lemma) bool { return slices.Equal(l, s.lemma) })
	s.of.lemmas, s.of.gained = append(s.of.lemmas, s.lemma), time
}

// spares returns what the spare lemmas say of the body of c.
func (x *inference) spares(c *clause) (terms []solver.Term, spares map[solver.Term]spare) {
	spares = map[solver.Term]spare{}
	for _, p := range x.predicates {
		for _, l := range p.spare {
			if t := x.inBody(c, p, l); t != solver.True && spares[t].of == nil {
				terms, spares[t] = append(terms, t), spare{p, l}
			}
		}
	}
	return terms, spares
}

// inBody returns what a lemma of p says of the body of c.
func (x *inference) inBody(c *clause, p *predicate, l lemma) solver.Term {
	var uses []solver.Term
	for _, a := range c.body {
		if a.predicate == p {
			uses = append(uses, x.lemma(a, l))
		}
	}
	return x.f.And(uses...)
}

// fewest drops from a core, last first, each term that c holds without.
func (x *inference) fewest(ctx context.Context, c *clause, lemmas []lemma, given, core []solver.Term) ([]solver.Term, error) {
	for n := len(core) - 1; n >= 0; n-- {
		without := slices.Delete(slices.Clone(core), n, n+1)
		if answer, err := x.ask(ctx, c, lemmas, given, without); err != nil {
			return nil, err
		} else if answer.Status == solver.Unsat {
			core = without
		}
	}
	return core, nil
}

// addSpare finds a short candidate that rules out the model's state before the step of c,
// and reports whether there is one. It prefers one of the shared predicate, which comes
// first in the body, since that serves every point.
func (x *inference) addSpare(c *clause, model *solver.Model) bool {
	for size := 1; size <= longestLemma; size++ {
		best, most := spare{}, -1
		for _, a := range c.body {
			if best.of != nil && best.of != a.predicate {
				break
			} else if l, evidence := a.exclude(x.state(model, a), size); l != nil && evidence > most {
				best, most = spare{a.predicate, l}, evidence
			}
		}
		if best.of != nil {
			best.of.spare = append(best.of.spare, best.lemma)
			return true
		}
	}
	return false
}
