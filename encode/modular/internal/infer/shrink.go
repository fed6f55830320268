package infer

import (
	"context"
	"errors"
	"slices"

	"github.com/qproof/qproof/encode/modular/internal/horn"
	"github.com/qproof/qproof/solver"
)

// A fact is one lemma of one predicate.
type fact struct {
	of    *horn.Predicate
	lemma int
}

// shrink puts in the Proof only the lemmas that the goals need, and those that they need in turn.
func (x *inference) shrink(ctx context.Context) error {
	var needed []fact
	for _, c := range x.Clauses {
		if c.Head == nil && x.Open[c.Goal] == "" {
			more, err := x.support(ctx, c, nil, needed)
			if needed = append(needed, more...); err != nil {
				return err
			}
		}
	}
	for done := 0; done < len(needed); {
		fresh := needed[done:]
		done = len(needed)
		for _, c := range x.Clauses {
			var lemmas []lemma
			for _, f := range fresh {
				if c.Head != nil && c.Head.Predicate == f.of {
					lemmas = append(lemmas, x.of[f.of].lemmas[f.lemma])
				}
			}
			if len(lemmas) > 0 {
				more, err := x.support(ctx, c, lemmas, needed)
				if needed = append(needed, more...); err != nil {
					return err
				}
			}
		}
	}
	for _, p := range x.Predicates {
		for n, l := range x.of[p].lemmas {
			if slices.Contains(needed, fact{p, n}) {
				var kept horn.Lemma
				for _, t := range l {
					kept = append(kept, x.of[p].templates[t])
				}
				x.Lemmas[p] = append(x.Lemmas[p], kept)
			}
		}
		slices.SortStableFunc(x.Lemmas[p], func(a, b horn.Lemma) int { return len(a) - len(b) })
	}
	return nil
}

// support returns few facts that, with those known to be needed, make c hold for
// the given lemmas of its head.
func (x *inference) support(ctx context.Context, c *horn.Clause, lemmas []lemma, needed []fact) ([]fact, error) {
	var given, optional []solver.Term
	facts := map[solver.Term]fact{}
	for _, p := range x.Predicates {
		for n, l := range x.of[p].lemmas {
			if t := x.inBody(c, p, l); slices.Contains(needed, fact{p, n}) {
				given = append(given, t)
			} else if _, seen := facts[t]; !seen && t != solver.True {
				optional, facts[t] = append(optional, t), fact{p, n}
			}
		}
	}
	if answer, err := x.ask(ctx, c, lemmas, given, nil); err != nil || answer.Status == solver.Unsat {
		return nil, err
	}
	answer, err := x.ask(ctx, c, lemmas, given, optional)
	if err == nil && answer.Status != solver.Unsat {
		err = errors.New("the solver now refutes an invariant that it had confirmed")
	}
	core := answer.Core
	if len(core) > 1 && err == nil {
		core, err = x.minimise(ctx, c, lemmas, given, core)
	}
	var more []fact
	for _, t := range core {
		more = append(more, facts[t])
	}
	return more, err
}
