package verify

import (
	"context"
	"fmt"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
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
	if pending {
		// A run in which everything returns is easier to read, if there is one.
		if whole, err := c.ask(ctx, func() *bounded.Query { return c.unrolled.Violation(kind, false) }); err == nil && whole.model != nil {
			a = whole
		}
	}
	example, _, err := c.replay(ctx, a, Name(kind))
	if err != nil {
		return err
	}
	if example.Check.Verdict != obligations.NotLinearizable {
		return fmt.Errorf("the solver's run has %s, but when it is replayed its history is %s; there is no verdict", kind, example.Check.Verdict)
	}
	// The replay can only make operations shorter, which may bring on an earlier kind.
	example.Kind = Name(example.Check.Violation.Kind)
	c.found.fail(Name(kind), failure{c.setting, "with " + c.describe(), example})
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
		example, last, err := c.replay(ctx, a, Panic)
		switch {
		case err != nil:
			return err
		case last == nil:
			return fmt.Errorf("the solver's run ends in a %s, but its replay does not; there is no verdict", end)
		case end == program.Refused:
			return c.program.Refusal(*last)
		}
		example.Panic = fmt.Sprintf("%s at %s", last.Message, last.Position)
		c.found.fail(Panic, failure{c.setting, "with " + c.describe(), example})
		return nil
	}
	c.clear(Panic)
	return nil
}

// replay has the interpreter play the solver's run, and Check judge its history.
// It also returns where a thread ended without returning, if one did.
func (c *mixCheck) replay(ctx context.Context, a answer, kind Name) (*Counterexample, *program.Access, error) {
	run, err := c.unrolled.Replay(a.Schedule(a.model))
	if err != nil {
		return nil, nil, err
	}
	example := &Counterexample{Kind: kind, Ops: size(c.mix), History: run.History}
	if c.program.Choice().TakesCapacity {
		example.Capacity = c.capacity
	}
	for _, step := range run.Steps {
		example.Schedule = append(example.Schedule, Step{step, c.program.Source(step.Position)})
	}
	example.Check, err = obligations.Check(ctx, run.History, obligations.Options{Solver: c.Solver})
	if err == nil && example.Check.Verdict == obligations.Unknown {
		if err = ctx.Err(); err == nil {
			err = fmt.Errorf("%w while confirming a counterexample", errGaveUp)
		}
	}
	return example, run.End, err
}
