package verify

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/guard"
)

// unroll builds the unrolling, and makes its unwinding assertion hold if it can.
func (c *mixCheck) unroll(ctx context.Context) error {
	c.exhaustive = false
	err := c.busy(ctx, func() (err error) {
		c.unrolled, err = bounded.NewModel(ctx, c.program, c.capacity, c.mix)
		return err
	})
	if err != nil {
		return err
	}
	return c.unwind(ctx)
}

// solve decides the obligations that formulas state.
func (c *mixCheck) solve(ctx context.Context) error {
	if err := c.unroll(ctx); err != nil {
		return err
	}
	c.dataIndependence(c.unrolled)

	group, ctx := errgroup.WithContext(ctx)
	start := func(name Name, decide func(context.Context) error) {
		group.Go(func() error {
			return guard.Run(func() error { return c.tolerate(name, decide(ctx)) })
		})
	}
	start(Panic, c.panics)
	start(RaceFreedom, c.races)
	start(NonVacuity, c.nonVacuity)
	start(PurelyBlocking, func(ctx context.Context) error {
		pure, err := c.purelyBlocking(ctx)
		for _, kind := range witness.Kinds() {
			start(Name(kind), func(ctx context.Context) error { return c.aspect(ctx, kind, !pure) })
		}
		return err
	})
	return group.Wait()
}

// tolerate leaves an obligation undecided if the solver gave up on it.
func (c *mixCheck) tolerate(name Name, err error) error {
	if errors.Is(err, errGaveUp) {
		c.found.leaveOpen(name, fmt.Sprintf("%s, for %s with %s", err, name, c.describe()))
		return nil
	}
	return err
}

// unwind grows the unrolling until the unwinding assertion holds. If that failed for a
// smaller mix the verdict cannot be a pass, and the unrolling is only for finding faults.
func (c *mixCheck) unwind(ctx context.Context) error {
	var endless bool
	c.found.update(func() { endless = c.found.upTo(Unwinding) < size(c.mix)-1 })
	for !endless {
		a, err := c.ask(ctx, c.unrolled.Escape)
		if err != nil {
			return c.tolerate(Unwinding, err)
		}
		if a.model == nil {
			c.exhaustive = true
			c.clear(Unwinding)
			c.found.update(func() { c.found.rounds = max(c.found.rounds, c.unrolled.Rounds()+1) })
			return nil
		}
		escaped, err := a.Escaped(a.model)
		if err == nil {
			err = c.busy(ctx, func() error { return c.unrolled.Learn(ctx, escaped) })
		}
		if unbounded := (*bounded.UnboundedError)(nil); errors.As(err, &unbounded) {
			c.found.leaveOpen(Unwinding, fmt.Sprintf("with %s, %s", c.describe(), err))
			return c.busy(ctx, func() error { c.unrolled.Settle(ctx); return ctx.Err() })
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// purelyBlocking reports whether it is certain that every operation, left alone,
// either returns or has changed nothing. Then any run extends to one in which
// the first sort return and the second were never called, so complete runs suffice.
func (c *mixCheck) purelyBlocking(ctx context.Context) (bool, error) {
	a, err := c.ask(ctx, c.unrolled.Blocking)
	switch {
	case err != nil:
		return false, err
	case a.model == nil:
		c.clear(PurelyBlocking)
		return c.exhaustive, nil
	}
	c.blocks(a.BlockedAt(a.model))
	return false, nil
}

func (c *mixCheck) nonVacuity(ctx context.Context) error {
	if c.rank > 0 { // a small queue need not pass a value on
		c.clear(NonVacuity)
		return nil
	}
	a, err := c.ask(ctx, c.unrolled.Delivery)
	if err != nil {
		return err
	}
	c.clear(NonVacuity)
	if a.model != nil {
		c.completes()
	}
	return nil
}

// races finds each pair of lines that race, asking again until there are no more.
func (c *mixCheck) races(ctx context.Context) error {
	for {
		var known []bounded.Race
		c.found.update(func() { known = slices.Clone(c.found.races) })
		a, err := c.ask(ctx, func() *bounded.Query { return c.unrolled.Racing(known) })
		if err != nil {
			return err
		}
		if a.model == nil {
			c.clear(RaceFreedom)
			return nil
		}
		c.race(a.Race(a.model, known))
	}
}
