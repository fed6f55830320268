package queue

import (
	"context"
	"sync"

	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/claim"
	"github.com/qproof/qproof/obligations/internal/queue/search"
)

// quickSearch returns a Match if the search finds one without getting stuck.
func (c *checker) quickSearch(ctx context.Context) witness.Match {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	return search.Find(ctx, c.h, search.Options{Stuck: func(search.Place) { cancel() }})
}

// contest decides one level. The search runs throughout. Whenever it is stuck, the
// solver tries to refute the ranks around that place, until the search moves on.
func (c *checker) contest(ctx context.Context, level encode.Level) (outcome, error) {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	stuck, found := make(chan search.Place), make(chan witness.Match, 1)
	running.Go(func() {
		found <- search.Find(ctx, c.h, search.Options{IgnoreEmpties: level < encode.Witness, Stuck: func(p search.Place) {
			select {
			case stuck <- p:
			case <-ctx.Done():
			}
		}})
	})

	var (
		ranks    = sync.OnceValue(func() *encode.Ranks { return encode.NewRanks(c.h, level) })
		solved   chan attempt // of the attempt under way, if there is one
		abandon  = func() {}
		centre   = -firstWidth - 1
		moved    bool  // the centre has, since the last attempt began
		failure  error // of the solver, held back while the search may yet succeed
		searches = true
	)
	for searches || solved != nil {
		select {
		case m := <-found:
			if m != nil {
				c.stuck = nil
				return outcome{engine: claim.Search, match: m}, nil
			}
			searches = false
		case p := <-stuck:
			if c.stuck = &p; p.Rank > centre+firstWidth {
				centre, moved = p.Rank, true
				abandon()
			}
		case a := <-solved:
			if a.err == nil {
				return a.outcome, nil
			}
			solved, failure = nil, a.err
		}
		// An attempt cannot be stopped while it builds a formula, so they take turns.
		if moved && solved == nil && ctx.Err() == nil {
			ctx, cancel := context.WithCancel(ctx)
			defer cancel()
			result, at := make(chan attempt, 1), centre
			moved, abandon, solved = false, cancel, result
			running.Go(func() { result <- c.refute(ctx, ranks(), at) })
		}
	}
	if ctx.Err() != nil {
		return outcome{}, ctx.Err()
	}
	return outcome{}, failure
}
