package queue

import (
	"context"

	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/claim"
	"github.com/qproof/qproof/solver"
)

// firstWidth is how many ranks the first stretch has on each side of its centre.
const firstWidth = 6

// An attempt is how a try at deciding one level ended.
type attempt struct {
	outcome
	err error
}

// A part is a formula for a stretch of ranks.
type part interface {
	Whole() bool
	Match(*solver.Model) witness.Match
}

// An encoder states a stretch of ranks.
type encoder func(r *encode.Ranks, from, to int) (*solver.Formula, part)

func band(r *encode.Ranks, from, to int) (*solver.Formula, part) {
	b := r.Band(from, to)
	return b.Formula, b
}

func window(r *encode.Ranks, from, to int) (*solver.Formula, part) {
	w := r.Window(from, to)
	return w.Formula, w
}

// widen solves ever wider stretches, until one is unsatisfiable or holds the
// whole history.
func (c *checker) widen(ctx context.Context, state encoder, ranks *encode.Ranks, centre int) attempt {
	for width := firstWidth; ; width *= 3 {
		formula, part := state(ranks, centre-width, centre+width)
		model, err := c.solve(ctx, formula)
		switch {
		case err != nil:
			return attempt{err: err}
		case model == nil:
			return attempt{outcome: outcome{engine: claim.SMT, formula: formula}}
		case part.Whole():
			return attempt{outcome: outcome{engine: claim.SMT, match: part.Match(model)}}
		}
	}
}
