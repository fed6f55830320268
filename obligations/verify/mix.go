package verify

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/guard"
	"github.com/qproof/qproof/obligations/internal/prose"
)

// A setting is one mix of operations on a queue of one capacity.
type setting struct {
	mix      bounded.Mix
	capacity int
	rank     int // of the capacity: 0 for the first, which is the largest
}

func (s setting) describe() string {
	text := prose.Plural(s.mix.Enqueues, "enqueue") + " and " + prose.Plural(s.mix.Dequeues, "dequeue")
	if s.rank > 0 {
		text += fmt.Sprint(" at capacity ", s.capacity)
	}
	return text
}

// A mixCheck decides the obligations for one setting.
type mixCheck struct {
	*verifier
	setting
	unrolled *bounded.Model

	// exhaustive says that the unrolling holds every run, for every value. Without it,
	// a query that finds nothing clears nothing.
	exhaustive bool
}

// unroll builds the unrolling, and makes its unwinding assertion hold if it can.
func (c *mixCheck) unroll(ctx context.Context) error {
	err := c.busy(ctx, func() (err error) {
		c.unrolled, err = bounded.NewModel(ctx, c.program, c.capacity, c.mix)
		return err
	})
	if err != nil {
		return err
	}
	return c.unwind(ctx)
}

func (c *mixCheck) run(ctx context.Context) error {
	if err := c.unroll(ctx); err != nil {
		return err
	}
	c.dataIndependence()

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

func (c *mixCheck) clear(name Name) {
	if c.exhaustive {
		c.found.clear(name, c.mix)
	}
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
			c.found.update(func() { c.found.rounds = max(c.found.rounds, c.unrolled.Rounds()) })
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

func (c *mixCheck) dataIndependence() {
	c.found.update(func() { c.found.scope = c.unrolled.Narrow(c.found.scope) })
	inspections := c.unrolled.Inspections()
	if len(inspections) == 0 {
		c.clear(DataIndependence)
		return
	}
	severity := []program.InspectionKind{program.Mutation, program.Equality, program.Ordering, program.Computation}
	worst := slices.MaxFunc(inspections, func(a, b program.Inspection) int {
		return slices.Index(severity, a.Kind) - slices.Index(severity, b.Kind)
	})
	detail := fmt.Sprintf("values are compared at %s, so each way that they can compare was tried", worst.Position)
	if worst.Kind == program.Mutation {
		detail = fmt.Sprintf("a client's object is written at %s, so enqueueing one pointer twice was tried too", worst.Position)
	}
	if !c.unrolled.CoversAllValues() {
		detail = fmt.Sprintf("the code computes with its values at %s, and only some values were tried", worst.Position)
		c.exhaustive = false
		c.found.leaveOpen(DataIndependence, detail)
	}
	c.found.fail(DataIndependence, failure{setting: c.setting, detail: detail})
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
	c.found.fail(PurelyBlocking, failure{setting: c.setting, detail: fmt.Sprintf(
		"an operation can wait at %s after changing the queue, so runs with blocked operations were checked too", a.BlockedAt(a.model))})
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
		c.found.update(func() {
			if c.found.completes = true; c.mix.Enqueues > 0 && c.mix.Dequeues > 0 {
				c.found.delivered = max(c.found.delivered, size(c.mix))
			}
		})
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
		race := a.Race(a.model, known)
		c.found.fail(RaceFreedom, failure{setting: c.setting, detail: "the verdict assumes sequentially consistent memory"})
		c.found.update(func() {
			if !slices.ContainsFunc(c.found.races, func(r bounded.Race) bool { return r.Accesses == race.Accesses }) {
				c.found.races = append(c.found.races, race)
			}
		})
	}
}
