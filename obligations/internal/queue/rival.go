package queue

import (
	"context"
	"sync"
	"time"

	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/obligations/internal/queue/search"
)

// A rival is the solver's part in a contest. It tries to refute the ranks round the place where the
// depth-first search is stuck, until that search moves on.
type rival struct {
	*checker
	ctx   context.Context
	ranks func() *encode.Ranks

	centre  int
	moved   bool         // the centre has, since the last attempt began
	solved  chan attempt // of the attempt under way, if there is one
	abandon func()
	failure error // held back while another method may yet succeed

	// With one job the solver runs only in its own turns, which get longer and longer.
	slice time.Duration
	next  time.Time
}

func (t *contest) newRival(ctx context.Context) *rival {
	return &rival{
		checker: t.checker, ctx: ctx, centre: -firstWidth - 1, abandon: func() {}, slice: 250 * time.Millisecond,
		ranks: sync.OnceValue(func() *encode.Ranks { return encode.NewRanks(t.h, t.level) }),
	}
}

// close ends the attempt under way.
func (r *rival) close() {
	if r.abandon(); r.solved != nil {
		<-r.solved
	}
}

// poll returns the solver's outcome if it has one. If no other method is left, it waits for that
// or for a failure.
func (r *rival) poll(stuck *search.Place, last bool) (*outcome, error) {
	if stuck.Rank > r.centre+firstWidth {
		r.centre, r.moved = stuck.Rank, true
		r.abandon()
	}
	if r.oneJob {
		return r.takeTurn(last)
	}
	for r.ctx.Err() == nil && (r.moved || r.solved != nil) {
		// An attempt cannot be stopped while it builds a formula, so the next waits for its end.
		if r.solved == nil {
			ctx, cancel := context.WithCancel(r.ctx)
			solved, centre := make(chan attempt, 1), r.centre
			r.moved, r.abandon, r.solved = false, cancel, solved
			go func() { solved <- r.refute(ctx, centre) }()
		}
		if !last && len(r.solved) == 0 {
			break
		}
		a := <-r.solved
		if r.solved, r.failure = nil, a.err; a.err == nil {
			return &a.outcome, nil
		}
	}
	return nil, r.failure
}

// refute has the solver decide the ranks round a centre. Bands nearly always do
// it at once. If they do not, windows join in, since they fail on other histories.
func (r *rival) refute(ctx context.Context, centre int) attempt {
	const headStart = time.Second
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	done := make(chan attempt, 2)
	running.Go(func() { done <- r.widen(ctx, band, r.ranks(), centre) })
	select {
	case a := <-done:
		return a
	case <-time.After(headStart):
	}
	running.Go(func() { done <- r.widen(ctx, window, r.ranks(), centre) })
	if a := <-done; a.err == nil {
		return a
	}
	return <-done
}

// takeTurn gives bands and then windows a slice of time each, if the other methods have had as much.
func (r *rival) takeTurn(last bool) (*outcome, error) {
	for r.ctx.Err() == nil && r.moved && (last || time.Now().After(r.next)) {
		r.moved = false
		for _, state := range []encoder{band, window} {
			ctx, cancel := context.WithTimeout(r.ctx, r.slice)
			a := r.widen(ctx, state, r.ranks(), r.centre)
			r.failure, r.moved = a.err, r.moved || ctx.Err() != nil // there is more to do if it ran out of time
			if cancel(); a.err == nil {
				return &a.outcome, nil
			}
		}
		r.slice *= 2
		r.next = time.Now().Add(r.slice)
	}
	return nil, r.failure
}
