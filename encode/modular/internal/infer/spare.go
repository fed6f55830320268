package infer

import (
	"context"
	"slices"

	"github.com/qproof/qproof/encode/modular/internal/horn"
	"github.com/qproof/qproof/solver"
)

// A spare is a lemma that a predicate may come to use.
type spare struct {
	of    *candidates
	lemma lemma
}

func (s spare) evidence() int { return s.of.evidence(s.lemma) }

func (s spare) use(time int) {
	s.of.spare = slices.DeleteFunc(s.of.spare, func(l lemma) bool { return slices.Equal(l, s.lemma) })
	s.of.lemmas, s.of.gained = append(s.of.lemmas, s.lemma), time
}

// spares returns what the spare lemmas say of the body of c.
func (x *inference) spares(c *horn.Clause) (terms []solver.Term, spares map[solver.Term]spare) {
	spares = map[solver.Term]spare{}
	for _, p := range x.Predicates {
		for _, l := range x.of[p].spare {
			if t := x.inBody(c, p, l); t != solver.True && spares[t].of == nil {
				terms, spares[t] = append(terms, t), spare{x.of[p], l}
			}
		}
	}
	return terms, spares
}

// inBody returns what a lemma of p says of the body of c.
func (x *inference) inBody(c *horn.Clause, p *horn.Predicate, l lemma) solver.Term {
	var uses []solver.Term
	for _, a := range c.Body {
		if a.Predicate == p {
			uses = append(uses, x.lemma(a, l))
		}
	}
	return x.f.And(uses...)
}

// minimise drops from a core, last first, each term that c holds without.
func (x *inference) minimise(ctx context.Context, c *horn.Clause, lemmas []lemma, given, core []solver.Term) ([]solver.Term, error) {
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
func (x *inference) addSpare(c *horn.Clause, model *solver.Model) bool {
	for size := 1; size <= longestLemma; size++ {
		best, most := spare{}, -1
		for _, a := range c.Body {
			if of := x.of[a.Predicate]; best.of != nil && best.of != of {
				break
			} else if l, evidence := of.exclude(x.state(model, a), size); l != nil && evidence > most {
				best, most = spare{of, l}, evidence
			}
		}
		if best.of != nil {
			best.of.spare = append(best.of.spare, best.lemma)
			return true
		}
	}
	return false
}
