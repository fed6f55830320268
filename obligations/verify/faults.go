package verify

import (
	"context"
	"fmt"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history/witness"
)

// aspect looks for a run with one kind of violation. With pending set, that
// includes runs in which operations have not returned.
func (c *mixCheck) aspect(ctx context.Context, kind witness.Kind, pending bool) error {
	a, err := c.ask(ctx, func() *bounded.Query { return c.unrolled.Violation(kind, pending) })
	if err != nil {
		return err
	}
	if a.model == nil {
		c.clear(Name(kind))
		return nil
	}
	if pending && !c.allows(Name(kind)) {
		// A run in which everything returns is easier to read, if there is one.
		if whole, err := c.ask(ctx, func() *bounded.Query { return c.unrolled.Violation(kind, false) }); err == nil && whole.model != nil {
			a = whole
		}
	}
	run, err := c.unrolled.Replay(a.Schedule(a.model))
	if err != nil {
		return err
	}
	return c.failWith(ctx, Name(kind), run)
}

func (c *mixCheck) failWith(ctx context.Context, name Name, run *bounded.Run) (err error) {
	failed := failure{setting: c.setting, detail: "with " + c.describe()}
	if !c.allows(name) {
		if failed.example, err = c.counterexample(ctx, run, name); err != nil {
			return err
		}
	}
	c.found.fail(name, failed)
	return nil
}

// panics looks for a run that ends in a panic, or in code that is not supported.
func (c *mixCheck) panics(ctx context.Context) error {
	for _, end := range []program.Op{program.Refused, program.Panic} {
		a, err := c.ask(ctx, func() *bounded.Query { return c.unrolled.Ending(end) })
		if err != nil {
			return err
		}
		if a.model == nil {
			continue
		}
		run, err := c.unrolled.Replay(a.Schedule(a.model))
		switch {
		case err != nil:
			return err
		case run.End == nil:
			return fmt.Errorf("the solver's run ends in a %s, but its replay does not; there is no verdict", end)
		case end == program.Refused:
			return c.program.Refusal(*run.End)
		}
		return c.failWith(ctx, Panic, run)
	}
	c.clear(Panic)
	return nil
}
