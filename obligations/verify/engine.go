package verify

import (
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/qproof/qproof/obligations"
)

// An Engine is a way to decide the obligations.
type Engine = obligations.Engine

// The engines. Only the search decides Deadlock and VFull, whichever is asked for.
const (
	Auto   = obligations.Auto   // whichever is quicker, for each number of operations
	Search = obligations.Search // visit every state
	SMT    = obligations.SMT    // put formulas to the solver
)

// The most states for one mix. A state takes some 150 bytes.
const (
	fewStates  = 150_000 // at first, so that a fault in one mix does not wait for the others
	mostStates = 8_000_000
)

// searchedOps is the size up to which the search always comes first, so that a default run
// sees hangs and false refusals.
const searchedOps = 4

// decide settles what it can of every mix of so many operations.
func (v *verifier) decide(ctx context.Context, ops int) error {
	checks := v.mixes(ops)
	if v.hasFormulas() && ops > searchedOps {
		if v.searchedOps < ops-1 {
			return v.each(ctx, checks, (*mixCheck).solve)
		} else if won, err := v.tryFormulas(ctx, checks); won || err != nil {
			return err
		}
	}
	left, err := v.search(ctx, checks, ops)
	switch {
	case err != nil:
		return err
	case v.Engine == SMT && v.found.scheduled && !v.found.violated():
		return errNoFormulas
	case v.Engine == SMT && !v.found.scheduled:
		return v.each(ctx, checks, (*mixCheck).solve)
	case v.hasFormulas() && !v.found.violated():
		return v.each(ctx, left, (*mixCheck).solve)
	}
	return nil
}

// search explores the mixes of one size, and returns those that have too many states.
func (v *verifier) search(ctx context.Context, checks []*mixCheck, ops int) (left []*mixCheck, err error) {
	began, known := time.Now(), v.states
	left = slices.Clone(checks)
	for _, states := range []int{fewStates, mostStates} {
		// Once a size is left open, a larger one can only show a fault.
		last := states == mostStates || v.brief || v.searchedOps < ops-1
		err = v.each(ctx, left, func(c *mixCheck, ctx context.Context) error { return c.explore(ctx, states, last) })
		if left = slices.DeleteFunc(left, func(c *mixCheck) bool { return c.searched }); err != nil || last || v.found.violated() {
			break
		}
	}
	if len(left) == 0 && v.searchedOps == ops-1 {
		// The states grow by about the same factor with each operation.
		states := v.states - known
		v.searchedOps, v.nextSearch, v.lastStates = ops, time.Since(began)*time.Duration(states)/time.Duration(max(v.lastStates, 1)), states
	}
	return left, err
}

// tryFormulas gives the formulas a third of the time that the search is expected to take, and
// reports whether that was enough. Which is quicker depends on the queue: the states grow
// fastest with independent slots, and the formulas with retries and pointers.
func (v *verifier) tryFormulas(ctx context.Context, checks []*mixCheck) (won bool, err error) {
	const shortSearch = time.Second
	if v.nextSearch < shortSearch {
		return false, nil
	} else if v.Engine == SMT {
		return true, v.each(ctx, checks, (*mixCheck).solve)
	}
	undecided := maps.Clone(v.found.undecided)
	limited, cancel := context.WithTimeout(ctx, v.nextSearch/3)
	defer cancel()
	// The search needs no solver, and meets any other error itself.
	failure := v.each(limited, checks, (*mixCheck).solve)
	open := func(name Name) bool {
		return !slices.Contains(searchOnly, name) && !v.allows(name) && v.found.upTo(name) < v.ops
	}
	if won = failure == nil && limited.Err() == nil && (v.found.violated() || !slices.ContainsFunc(faults, open)); !won {
		v.found.rounds, v.found.undecided = 0, undecided
	}
	return won, ctx.Err()
}

var errNoFormulas = errors.New("the formulas cannot state goroutines, blocking primitives, free choices " +
	"or a TryRLock beside a writer, and this queue has some; use the search engine")

// hasFormulas reports whether formulas may be used, and can state the runs seen so far.
func (v *verifier) hasFormulas() bool {
	return v.Engine == SMT || v.Engine == Auto && !v.found.scheduled && !v.brief
}
