package verify

import (
	"context"
	"errors"
	"slices"

	"github.com/qproof/qproof/obligations"
)

// An Engine is a way to decide the obligations.
type Engine = obligations.Engine

// The engines. Only the search decides Deadlock and VFull, whichever is asked for.
const (
	Auto   = obligations.Auto   // the search, and formulas where that has too many states
	Search = obligations.Search // visit every state
	SMT    = obligations.SMT    // put formulas to the solver
)

// The search is quicker than the formulas while its states are few, and they grow faster
// with the operations. These are the states allowed for one mix.
const (
	fewStates  = 150_000   // at first, so that a fault in one mix does not wait for another
	manyStates = 2_000_000 // for up to searchedOps operations, so that a default run sees hangs
	mostStates = 8_000_000 // if there is no other engine; they take about a gigabyte

	searchedOps = 4
)

// decide settles what it can of every mix of so many operations.
func (v *verifier) decide(ctx context.Context, ops int) error {
	checks := v.mixes(ops)
	unsettled := func() []*mixCheck {
		return slices.DeleteFunc(slices.Clone(checks), func(c *mixCheck) bool { return c.searched })
	}
	search := func(states int) error {
		return v.each(ctx, unsettled(), func(c *mixCheck, ctx context.Context) error { return c.explore(ctx, states) })
	}
	// Once the search has given up on a size, it cannot clear a larger one. It is then only
	// for finding faults, which formulas do too.
	gaveUp := v.found.searchedOps < ops-1
	if !gaveUp || !v.hasFormulas() || ops <= searchedOps {
		if err := search(fewStates); err != nil {
			return err
		}
	}
	states := 0
	if !v.hasFormulas() && !v.brief {
		states = mostStates
	} else if ops <= searchedOps && !v.brief {
		states = manyStates
	}
	if states > 0 && !gaveUp && !v.found.violated() {
		if err := search(states); err != nil {
			return err
		}
	}
	if len(unsettled()) == 0 && !gaveUp {
		v.found.searchedOps = ops
	}
	for _, c := range checks {
		c.search = nil // for its memory
	}
	switch {
	case v.Engine == SMT && v.found.scheduled && !v.found.violated():
		return errNoFormulas
	case v.Engine == SMT && !v.found.scheduled:
		return v.each(ctx, checks, (*mixCheck).solve)
	case v.hasFormulas() && !v.found.violated():
		return v.each(ctx, unsettled(), (*mixCheck).solve)
	}
	return nil
}

var errNoFormulas = errors.New("the formulas cannot state goroutines, blocking primitives, free choices " +
	"or a TryRLock beside a writer, and this queue has some; use the search engine")

// hasFormulas reports whether formulas may be used, and can state the runs seen so far.
func (v *verifier) hasFormulas() bool {
	return v.Engine == SMT || v.Engine == Auto && !v.found.scheduled && !v.brief
}
