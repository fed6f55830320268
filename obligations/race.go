package obligations

import (
	"context"
	"sync"

	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/search"
)

// quickSearch returns a Match if the search finds one without getting stuck.
func (c *checker) quickSearch(ctx context.Context) witness.Match {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	return search.Find(ctx, c.h, search.Options{Stuck: func(int) { cancel() }})
}

// race decides one level. The search runs throughout. Whenever it is stuck, the
// solver tries to refute the ranks around that place, until the search moves on.
func (c *checker) race(ctx context.Context, level encode.Level) (outcome, error) {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	stuck, found := make(chan int), make(chan witness.Match, 1)
	running.Go(func() {
		found <- search.Find(ctx, c.h, search.Options{IgnoreEmpties: level < encode.Witness, Stuck: func(rank int) {
			select {
			case stuck <- rank:
			case <-ctx.Done():
			}
		}})
	})

	type attempt struct {
		outcome
		err error
	}
	var (
		ranks    = sync.OnceValue(func() *encode.Ranks { return encode.NewRanks(c.h, level) })
		solved   chan attempt // of the latest attempt, while it runs
		abandon  = func() {}
		centre   = -firstWidth - 1
		failure  error // of the solver, held back while the search may yet succeed
		searches = true
	)
	for searches || solved != nil {
		select {
		case m := <-found:
			if m != nil {
				return outcome{engine: Search, match: m}, nil
			}
			searches = false
		case rank := <-stuck:
			if rank <= centre+firstWidth {
				continue
			}
			abandon()
			ctx, cancel := context.WithCancel(ctx)
			defer cancel()
			result := make(chan attempt, 1)
			centre, abandon, solved = rank, cancel, result
			running.Go(func() {
				o, err := c.widen(ctx, ranks(), rank)
				result <- attempt{o, err}
			})
		case a := <-solved:
			if a.err == nil {
				return a.outcome, nil
			}
			solved, failure = nil, a.err
		}
	}
	if ctx.Err() != nil {
		return outcome{}, ctx.Err()
	}
	return outcome{}, failure
}

// firstWidth is how many ranks the first window has on each side of its centre.
const firstWidth = 6

// widen solves ever wider windows around a rank, until one is unsatisfiable or
// holds the whole history.
func (c *checker) widen(ctx context.Context, ranks *encode.Ranks, centre int) (outcome, error) {
	for width := firstWidth; ; width *= 2 {
		w := ranks.Window(centre-width, centre+width)
		model, err := c.solve(ctx, w.Formula)
		switch {
		case err != nil:
			return outcome{}, err
		case model == nil:
			return outcome{engine: SMT, where: stretch{ranks, centre - width, centre + width}}, nil
		case w.Whole():
			return outcome{engine: SMT, match: w.Match(model)}, nil
		}
	}
}
