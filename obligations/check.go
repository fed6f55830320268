package obligations

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/claim"
	"github.com/qproof/qproof/obligations/internal/queue"
	"github.com/qproof/qproof/obligations/internal/verdict"
	"github.com/qproof/qproof/solver"
)

// An Engine is a way to decide a history.
type Engine = claim.Engine

// Options takes Auto or SMT. A Result names one of the last three.
const (
	Auto   Engine = "auto"       // whichever is fastest
	Direct        = claim.Direct // the four violations, looked for one by one or by counting
	Search        = claim.Search // a search found the Match, or that there is none
	SMT           = claim.SMT    // the solver found the Match, or that there is none
)

// Options adjusts Check. The zero Options is ready to use.
type Options struct {
	// Engine is Auto, or empty for the same, or SMT to leave the whole decision to
	// the solver. That is much slower, and is meant as a second opinion.
	Engine Engine

	// Guarantee, unless empty, is judged in place of linearizability. A history with acks or
	// nacks needs one.
	Guarantee Guarantee

	// Allow lists the kinds of violation that the queue does not promise to avoid:
	// VRepet for at-least-once delivery, VOrd for an unordered queue.
	Allow []witness.Kind

	// Solver supplies solver processes, and can keep them alive between checks. If
	// it is nil, Check uses the z3 on PATH when it needs one.
	Solver *solver.Pool

	// Jobs is how many histories CheckAll checks at once; 0 means the number of cores.
	// With 1, the solver takes turns with the searches, so that one core is busy at a time.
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
	if o.Guarantee != "" {
		r, err := checkGuarantee(h, o)
		if err != nil {
			r = Result{Verdict: Unknown, Reason: err.Error()}
		}
		return r, err
	}
	defer o.ensureSolver()()
	found, err := route(ctx, h, o)
	var r Result
	if err == nil {
		r, err = confirm(h, found)
	}
	switch gaveUp, ok := errors.AsType[claim.GaveUp](err); {
	case ok:
		return Result{Verdict: Unknown, Engine: SMT, Reason: gaveUp.Error() + found.Hint}, nil
	case err != nil && ctx.Err() != nil:
		return Result{Verdict: Unknown, Reason: Stopped(ctx).Reason + found.Hint}, nil
	case err != nil:
		return Result{Verdict: Unknown, Reason: err.Error()}, err
	}
	if r.excuse(o.Allow); r.Verdict == Linearizable && slices.ContainsFunc(h.Ops, isUnplaced) {
		return placeDrains(ctx, h, r, o)
	}
	return r, nil
}

// Stopped returns the Result of a check that was cut short because ctx ended.
//
// Deprecated: This is for qproof's own packages. It keeps working, but clients need not call it.
func Stopped(ctx context.Context) Result {
	return Result{Verdict: Unknown, Reason: verdict.WhyStopped(ctx)}
}

// route hands h to the route that suits it and the options.
func route(ctx context.Context, h *history.History, o Options) (claim.Claim, error) {
	for _, kind := range o.Allow {
		if !slices.Contains(witness.Kinds(), kind) {
			return claim.Claim{}, fmt.Errorf("cannot allow %q: the kinds are VFresh, VRepet, VOrd and VWit", kind)
		}
	}
	if err := errors.Join(h.Validate(), ctx.Err()); err != nil {
		return claim.Claim{}, err
	}
	if err := h.OnlyQueue(); err != nil {
		return claim.Claim{}, err
	}
	options := queue.Options{Pool: o.Solver, Allow: o.Allow, OneJob: o.Jobs == 1}
	switch o.Engine {
	case Auto, "":
		return queue.Fastest(ctx, h, options)
	case SMT:
		return queue.BySolver(ctx, h, options)
	}
	return claim.Claim{}, fmt.Errorf("no engine %q: use auto or smt", o.Engine)
}

// confirm has the trusted core check a claim, and only then gives it a verdict.
// Every route's answer passes through here.
func confirm(h *history.History, c claim.Claim) (Result, error) {
	if c.Violation == nil {
		if !c.Checked {
			if err := witness.CheckMatch(h, c.Match); err != nil {
				return Result{}, claim.Rejected(c.Engine, err)
			}
		}
		return Result{Verdict: Linearizable, Engine: c.Engine, Match: c.Match, Aspects: claim.NewAspects(Clear)}, nil
	}
	r := Result{Verdict: NotLinearizable, Engine: c.Engine, Violation: c.Violation, Clash: c.Clash, Refutation: c.Refutation, Aspects: c.Aspects}
	r.SolverOnly = c.SolverOnly
	for _, v := range r.violations() {
		// Exhausting the prefixes is the core's own work, and too long to do twice.
		if c.Checked && (v.Kind == witness.VOrd || v.Kind == witness.VWit) {
			continue
		}
		if err := witness.CheckViolation(h, *v); err != nil {
			return Result{}, claim.Rejected(c.Engine, err)
		}
	}
	return r, nil
}
