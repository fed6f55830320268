package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/bits"
	"runtime"
	"slices"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/solver"
)

// Options adjusts a verification. The zero Options finds the queue by convention
// and checks up to four operations.
type Options struct {
	// Source names the type, constructor and methods where convention fails.
	Source program.Options

	Ops int // the most operations in a run; 0 means 4

	// Capacity pins the argument of a constructor that takes one. 0 means Ops, rounded
	// up to a power of two, and also 2, 1, and 0 if the queue gives that a meaning.
	Capacity int
	// ZeroCapacity pins the argument to 0. Capacity must then be 0.
	ZeroCapacity bool

	// Producers and Consumers limit how many enqueues and how many dequeues may
	// overlap. 0 means no limit.
	Producers, Consumers int

	// Allow lists the kinds of fault that do not count, among [Kinds].
	Allow []Name

	Engine Engine // empty means Auto

	Jobs   int          // how many searches or queries run at once; 0 means the number of cores
	Solver *solver.Pool // nil means the z3 on PATH

	// Progress, if not nil, is told how the work stands, by one goroutine at a time.
	Progress func(status string)

	brief bool // keep the search to a few states
}

func (o Options) allows(name Name) bool { return slices.Contains(o.Allow, name) }

// mostOps is far beyond what any solver finishes.
const mostOps = 64

func (o Options) withDefaults() (Options, error) {
	o.Ops, o.Jobs = cmp.Or(o.Ops, 4), cmp.Or(o.Jobs, runtime.GOMAXPROCS(0))
	if o.Ops < 1 || o.Ops > mostOps {
		return o, fmt.Errorf("the number of operations must be from 1 to %d", mostOps)
	}
	if min(o.Capacity, o.Producers, o.Consumers, o.Jobs) < 0 {
		return o, errors.New("the capacity and the numbers of producers, consumers and jobs cannot be negative")
	}
	if o.ZeroCapacity && o.Capacity != 0 {
		return o, fmt.Errorf("the capacity cannot be both 0 and %d", o.Capacity)
	}
	if o.Engine = cmp.Or(o.Engine, Auto); o.Engine != Auto && o.Engine != Search && o.Engine != SMT {
		return o, fmt.Errorf("no engine %q: use auto, search or smt", o.Engine)
	}
	for _, name := range o.Allow {
		if !slices.Contains(faults, name) {
			return o, fmt.Errorf("cannot allow %q: the kinds are %v", name, faults)
		}
	}
	return o, nil
}

// firstCapacity returns the capacity that is pinned, or else one that no run exceeds.
func (o Options) firstCapacity() (capacity int, pinned bool) {
	if o.Capacity > 0 || o.ZeroCapacity {
		return o.Capacity, true
	}
	return max(2, 1<<bits.Len(uint(o.Ops-1))), false
}

// Package verifies the queue in a package, which is an import path, a folder or
// a Go file. It needs the go command.
//
// If ctx ends, the solver gives up or a loop cannot be exhausted, the verdict is
// Unknown and the error nil. Code that cannot be modelled exactly gives an error
// that wraps a *[program.UnsupportedError].
func Package(ctx context.Context, pattern string, o Options) (Result, error) {
	p, err := program.Load(ctx, pattern, o.Source)
	if err != nil {
		return notLoaded(ctx, err)
	}
	return Program(ctx, p, o)
}

// notLoaded is the outcome for source that could not be read. Running out of time is no error.
func notLoaded(ctx context.Context, err error) (Result, error) {
	if ctx.Err() != nil {
		return Result{Verdict: Unknown, Reason: obligations.Stopped(ctx).Reason}, nil
	}
	return Result{Verdict: Unknown, Reason: err.Error()}, err
}

// Program is like [Package] for a queue that is already loaded.
func Program(ctx context.Context, p *program.Program, o Options) (Result, error) {
	o, err := o.withDefaults()
	if err != nil {
		return Result{Verdict: Unknown, Reason: err.Error()}, err
	}
	if o.Solver == nil {
		o.Solver = solver.NewPool(solver.Config{})
		defer o.Solver.Close()
	}
	r, err := everyBuild(ctx, p, o)
	if err == nil {
		r.Reorderings = decisiveOrder(ctx, p, o, r)
	}
	return r, err
}

// oneBuild verifies p alone, with options whose defaults are filled in.
func oneBuild(ctx context.Context, p *program.Program, o Options) (_ Result, err error) {
	v := newVerifier(p, o, p.Capacities(o.firstCapacity()))
	for ops := 1; ops <= o.Ops && err == nil && !v.found.violated(); ops++ {
		if err = v.decide(ctx, ops); err == nil {
			err = v.searchLoneHangs(ctx, ops)
		}
	}
	if ctx.Err() != nil && err != nil {
		v.found.stopped, err = obligations.Stopped(ctx).Reason, nil
	}
	if err != nil {
		return Result{Verdict: Unknown, Queue: p.Choice(), Reason: err.Error()}, err
	}
	return v.found.result(p, o), nil
}
