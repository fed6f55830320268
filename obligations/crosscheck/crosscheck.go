package crosscheck

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/solver"
)

// A Case is a history, with a name for reports.
type Case struct {
	Name    string
	History *history.History
}

// Options adjusts Run. The zero Options is ready to use.
type Options struct {
	Command *Command     // an outside checker, or nil
	Solver  *solver.Pool // nil means the z3 on PATH
	Jobs    int          // histories at once; 0 means the number of cores

	Limit  time.Duration // for one checker on one history; 0 means none
	Shrink time.Duration // for shrinking all the disagreements; 0 means none of it

	// Progress, unless it is nil, is told what the run is doing.
	Progress func(string)
}

// A runner holds what the stages of a run share.
type runner struct {
	Options
	checkers []checker
}

// Run gives every case to every checker. The report does not depend on Jobs.
//
// If ctx ends, the report covers the cases that were finished. An error means a
// malformed history, or a solver or Command that cannot be started.
func Run(ctx context.Context, cases iter.Seq[Case], o Options) (*Report, error) {
	if o.Solver == nil {
		o.Solver = solver.NewPool(solver.Config{})
		defer o.Solver.Close()
	}
	if o.Progress == nil {
		o.Progress = func(string) {}
	}
	checkers, err := newCheckers(o)
	if err != nil {
		return nil, err
	}
	if _, err := o.Solver.Version(ctx); err != nil && ctx.Err() == nil {
		return nil, err
	}
	return runner{o, checkers}.run(ctx, cases)
}

func (r runner) run(ctx context.Context, cases iter.Seq[Case]) (*Report, error) {
	report := newReport(r.checkers)
	var suspects shortlist
	finished, err := r.tryAll(ctx, cases, func(t trial) {
		if report.add(t); t.split() {
			suspects.add(t)
		}
		r.Progress(fmt.Sprintf("%d histories checked, %d with a disagreement", report.Histories, report.Disagreements))
	})
	if err != nil {
		return nil, err
	}
	report.Stopped = !finished
	report.Examples = r.examples(ctx, suspects)
	return report, nil
}

// tryAll tries the cases, Jobs at a time, and emits the trials in order. It
// returns only when no checker is still running.
func (r runner) tryAll(ctx context.Context, cases iter.Seq[Case], emit func(trial)) (finished bool, err error) {
	const lead = 64 // how far others may run ahead of a slow case
	jobs := cmp.Or(max(r.Jobs, 0), runtime.GOMAXPROCS(0))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(jobs)
	var queue []chan trial
	finished = true
	drain := func(keep int) {
		for len(queue) > keep || len(queue) > 0 && len(queue[0]) > 0 {
			if t, ok := <-queue[0]; ok {
				emit(t)
			} else {
				finished = false
			}
			queue = queue[1:]
		}
	}
	for c := range cases {
		if ctx.Err() != nil {
			finished = false
			break
		}
		result := make(chan trial, 1)
		queue = append(queue, result)
		group.Go(func() error {
			defer close(result)
			t, err := r.try(ctx, c)
			if err == nil && (ctx.Err() == nil || t.split()) {
				result <- t
			}
			return err
		})
		drain(max(jobs, lead))
	}
	drain(0)
	finished = finished && ctx.Err() == nil
	return finished, group.Wait()
}
