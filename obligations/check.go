// Package obligations decides whether a history of a FIFO queue is linearizable.
//
// [Check] picks a route by the history's shape, and has the trusted core in
// package witness confirm the answer before it returns it.
package obligations

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/search"
	"github.com/qproof/qproof/solver"
)

// An Engine is a way to decide a history.
type Engine string

// Options takes Auto or SMT. A Result names one of the last three.
const (
	Auto   Engine = "auto"   // whichever is fastest
	Direct Engine = "direct" // the four violations, looked for one by one
	Search Engine = "search" // a search found the Match
	SMT    Engine = "smt"    // the solver found the Match, or that there is none
)

// Options adjusts Check. The zero Options is ready to use.
type Options struct {
	// Engine is Auto, or empty for the same, or SMT to leave the whole decision to
	// the solver. That is much slower, and is meant as a second opinion.
	Engine Engine

	// Allow lists the kinds of violation that the queue does not promise to avoid:
	// VRepet for at-least-once delivery, VOrd for an unordered queue.
	Allow []witness.Kind

	// Solver supplies solver processes, and can keep them alive between checks. If
	// it is nil, Check uses the z3 on PATH when it needs one.
	Solver *solver.Pool

	// Jobs is how many histories CheckAll checks at once; 0 means the number of cores.
	Jobs int
}

// ensureSolver gives o a pool if it has none, and returns what closes that pool.
func (o *Options) ensureSolver() (done func()) {
	if o.Solver != nil {
		return func() {}
	}
	o.Solver = solver.NewPool(solver.Config{})
	return o.Solver.Close
}

// Check decides whether h is linearizable. For the queues of one file use
// [CheckAll]: alone, each may count on a crashed dequeue that another needs.
//
// If ctx ends or the solver gives up, the verdict is Unknown and the error nil.
// An error means a malformed history, bad options, or a solver that is missing
// or broken. Histories in which no value is enqueued twice need no solver.
func Check(ctx context.Context, h *history.History, o Options) (Result, error) {
	defer o.ensureSolver()()
	c := checker{h: h, pool: o.Solver, allow: o.Allow}
	r, err := c.check(ctx, o.Engine)
	if err == nil {
		err = c.confirm(&r)
	}
	var gaveUp undecided
	switch {
	case err == nil && r.Verdict == Linearizable && slices.ContainsFunc(h.Ops, isUnplaced):
		return c.placeDrains(ctx, r, o)
	case err == nil:
		return r, nil
	case errors.As(err, &gaveUp):
		return c.withHint(Result{Verdict: Unknown, Engine: SMT, Reason: gaveUp.Error()}), nil
	case ctx.Err() != nil:
		return c.withHint(Stopped(ctx)), nil
	}
	return Result{Verdict: Unknown, Reason: err.Error()}, err
}

// Stopped returns the Result of a check that was cut short because ctx ended.
func Stopped(ctx context.Context) Result {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return Result{Verdict: Unknown, Reason: "the time limit was reached"}
	}
	return Result{Verdict: Unknown, Reason: "the check was interrupted"}
}

// A checker holds what the routes share.
type checker struct {
	h     *history.History
	pool  *solver.Pool
	allow []witness.Kind
	stuck *search.Place // where the search was last stuck, unless it got through
}

func (c *checker) check(ctx context.Context, engine Engine) (Result, error) {
	for _, kind := range c.allow {
		if !slices.Contains(witness.Kinds(), kind) {
			return Result{}, fmt.Errorf("cannot allow %q: the kinds are VFresh, VRepet, VOrd and VWit", kind)
		}
	}
	if err := errors.Join(c.h.Validate(), ctx.Err()); err != nil {
		return Result{}, err
	}
	switch {
	case engine == SMT:
		return c.bySolver(ctx)
	case engine != Auto && engine != "":
		return Result{}, fmt.Errorf("no engine %q: use auto or smt", engine)
	case c.h.Distinct():
		return c.direct(), nil
	}
	return c.repeated(ctx)
}

// confirm has the trusted core check what a route found, and only then gives r
// its verdict. Every route's answer passes through here.
func (c *checker) confirm(r *Result) error {
	if r.Violation == nil {
		if !r.validated {
			if err := witness.CheckMatch(c.h, r.Match); err != nil {
				return rejected(r.Engine, err)
			}
		}
		r.Verdict, r.Aspects = Linearizable, newAspects(Clear)
	} else {
		for _, v := range r.violations() {
			err := witness.CheckViolation(c.h, *v)
			if err != nil && (r.Engine != SMT || !errors.Is(err, witness.ErrRepeatedValues)) {
				return rejected(r.Engine, err)
			}
		}
		r.Verdict = NotLinearizable
	}
	r.excuse(c.allow)
	return nil
}

func rejected(engine Engine, err error) error {
	return fmt.Errorf("the %s engine's answer failed validation, so there is no verdict: %w", engine, err)
}
