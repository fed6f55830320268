package queue

import (
	"context"
	"sync"
	"time"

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

// refute has the solver decide the ranks round a centre. Bands nearly always do
// it at once. If they do not, windows join in, since they fail on other histories.
func (c *checker) refute(ctx context.Context, ranks *encode.Ranks, centre int) attempt {
	const headStart = time.Second
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	done := make(chan attempt, 2)
	running.Go(func() { done <- c.widen(ctx, band, ranks, centre) })
	select {
	case a := <-done:
		return a
	case <-time.After(headStart):
	}
	running.Go(func() { done <- c.widen(ctx, window, ranks, centre) })
	if a := <-done; a.err == nil {
		return a
	}
	return <-done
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
			return attempt{outcome: outcome{engine: claim.SMT, where: stretch{formula, ranks, centre - width, centre + width}}}
		case part.Whole():
			return attempt{outcome: outcome{engine: claim.SMT, match: part.Match(model)}}
		}
	}
}
