package modular

import (
	"context"
	"errors"
	"slices"

	"github.com/qproof/qproof/solver"
)

// A fact is one lemma of one predicate.
type fact struct {
	of    *predicate
	lemma int
}

// shrink keeps only the lemmas that the goals need, and those that they need in turn.
func (x *inference) shrink(ctx context.Context) error {
	var needed []fact
	for _, c := range x.clauses {
		if c.head == nil && x.Open[c.goal] == "" {
			more, err := x.support(ctx, c, nil, needed)
			if needed = append(needed, more...); err != nil {
				return err
			}
		}
	}
	for done := 0; done < len(needed); {
		fresh := needed[done:]
		done = len(needed)
		for _, c := range x.clauses {
			var lemmas []lemma
			for _, f := range fresh {
				if c.head != nil && c.head.predicate == f.of {
					lemmas = append(lemmas, f.of.lemmas[f.lemma])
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
	for _, p := range x.predicates {
		var kept []lemma
		for n, l := range p.lemmas {
			if slices.Contains(needed, fact{p, n}) {
				kept = append(kept, l)
			}
		}
		slices.SortStableFunc(kept, func(a, b lemma) int { return len(a) - len(b) })
		p.lemmas = kept
	}
	return nil
}

// support returns few facts that, with those known to be needed, make c hold for
// the given lemmas of its head.
func (x *inference) support(ctx context.Context, c *clause, lemmas []lemma, needed []fact) ([]fact, error) {
	var given, optional []solver.Term
	facts := map[solver.Term]fact{}
	for _, p := range x.predicates {
		for n, l := range p.lemmas {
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
		core, err = x.fewest(ctx, c, lemmas, given, core)
	}
	var more []fact
	for _, t := range core {
		more = append(more, facts[t])
	}
	return more, err
}
