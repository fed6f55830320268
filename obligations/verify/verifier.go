package verify

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/guard"
	"github.com/qproof/qproof/solver"
)

// A verifier works through the mixes of one program.
type verifier struct {
	Options
	program *program.Program
	found   *findings
	slots   *semaphore.Weighted // one for each job

	searchedOps int           // the size up to which the search is complete
	lastStates  int           // how many states that size has
	nextSearch  time.Duration // how long the next is expected to take

	reporting       sync.Mutex
	ops             int // the current size
	all, done       int // how many mixes it has, and how many are done
	states, queries int
}

func newVerifier(p *program.Program, o Options, capacities []program.Capacity) *verifier {
	return &verifier{Options: o, program: p, found: newFindings(p.Scope(), capacities), slots: semaphore.NewWeighted(int64(o.Jobs))}
}

// mixes returns a check for every mix of so many operations, with each capacity. A fault
// may need any split of enqueues and dequeues, so none is skipped.
func (v *verifier) mixes(ops int) (checks []*mixCheck) {
	for rank, capacity := range v.found.capacities {
		for dequeues := range ops + 1 {
			if capacity.Needs(ops-dequeues, dequeues) {
				mix := bounded.Mix{Enqueues: ops - dequeues, Dequeues: dequeues, Producers: v.Producers, Consumers: v.Consumers}
				checks = append(checks, &mixCheck{verifier: v, setting: setting{mix, capacity.Value, rank}})
			}
		}
	}
	v.found.update(func() { v.found.mixes[ops] = len(checks) })
	v.report(func() { v.ops, v.all = ops, len(checks) })
	return checks
}

// each does the work for some mixes of the current size, all at once.
func (v *verifier) each(ctx context.Context, checks []*mixCheck, work func(*mixCheck, context.Context) error) error {
	v.report(func() { v.done = v.all - len(checks) })
	group, ctx := errgroup.WithContext(ctx)
	for _, c := range checks {
		group.Go(func() error {
			return guard.Run(func() error {
				defer v.report(func() { v.done++ })
				return work(c, ctx)
			})
		})
	}
	return group.Wait()
}

func (v *verifier) report(change func()) {
	v.reporting.Lock()
	defer v.reporting.Unlock()
	if change(); v.Progress != nil {
		v.Progress(fmt.Sprintf("%d of %d operations: %d of %d mixes done, %d states and %d queries in all", v.ops, v.Ops, v.done, v.all, v.states, v.queries))
	}
}

// busy runs work as one of the jobs.
func (v *verifier) busy(ctx context.Context, work func() error) error {
	if err := v.slots.Acquire(ctx, 1); err != nil {
		return err
	}
	defer v.slots.Release(1)
	return work()
}

// errGaveUp is wrapped when the solver has no answer.
var errGaveUp = errors.New("the solver gave up")

// An answer is a query with a model of it, or with none if it is unsatisfiable.
type answer struct {
	*bounded.Query
	model *solver.Model
}

// ask builds a query and solves it.
func (v *verifier) ask(ctx context.Context, build func() *bounded.Query) (a answer, err error) {
	err = v.busy(ctx, func() error {
		if a.Query = build(); a.Formula == nil {
			return nil
		}
		got, err := v.Solver.Solve(ctx, a.Formula)
		v.report(func() { v.queries++ })
		if a.model = got.Model; err == nil && got.Status == solver.Unknown {
			return fmt.Errorf("%w: %s", errGaveUp, got.Reason)
		}
		return err
	})
	return a, err
}
