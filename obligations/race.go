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
			running.Go(func() { result <- c.refute(ctx, ranks(), rank) })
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
