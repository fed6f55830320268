// Package prove shows that a queue written in Go is linearizable for any number of
// threads and operations, with no invariant from the user.
package prove

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/qproof/qproof/encode/modular"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/verify"
	"github.com/qproof/qproof/solver"
)

// Options adjusts a proof. The zero Options is ready to use.
type Options struct {
	// Verify finds the queue, supplies the solver, and bounds the search for faults
	// that comes first. If its Ops is 0, that search goes up to five operations but
	// for no more than twenty seconds. It may not limit producers or consumers.
	Verify verify.Options

	// SkipBounded leaves that search out, so a faulty queue is Unknown.
	SkipBounded bool
}

const (
	quickOps  = 5
	quickTime = 20 * time.Second
)

// Package proves the queue in a package, which is named as for [verify.Package].
//
// If ctx ends, no invariant is found or the code is beyond the prover, the verdict
// is Unknown and the error nil. Code that cannot be modelled at all is an error.
func Package(ctx context.Context, pattern string, o Options) (Result, error) {
	p, err := program.Load(ctx, pattern, o.Verify.Source)
	if err != nil {
		return Result{}.undecided(ctx, err)
	}
	return Program(ctx, p, o)
}

// Program is like [Package] for a queue that is already loaded.
func Program(ctx context.Context, p *program.Program, o Options) (Result, error) {
	r := Result{Queue: p.Choice()}
	if o.Verify.Producers != 0 || o.Verify.Consumers != 0 {
		return r.undecided(ctx, errors.New("a proof is for any number of producers and consumers"))
	}
	if o.Verify.Solver == nil {
		o.Verify.Solver = solver.NewPool(solver.Config{})
		defer o.Verify.Solver.Close()
	}
	if !o.SkipBounded {
		bounded, err := quickly(ctx, p, o.Verify)
		if err != nil {
			return r.undecided(ctx, err)
		}
		if r.Bounded = &bounded; bounded.Verdict == verify.Violated {
			r.Verdict = Violated
			return r, nil
		}
	}
	if o.Verify.Progress != nil {
		o.Verify.Progress("inferring invariants")
	}
	q, err := modular.New(p)
	if err != nil {
		return r.undecided(ctx, err)
	}
	proofs, err := infer(ctx, q, o.Verify)
	if err == nil {
		err = r.certify(ctx, proofs, q.Delivers(), o.Verify.Solver)
	}
	if err != nil {
		return r.undecided(ctx, err)
	}
	return r, nil
}

func quickly(ctx context.Context, p *program.Program, o verify.Options) (verify.Result, error) {
	if o.Ops == 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, quickTime)
		defer cancel()
		o.Ops = quickOps
	}
	return verify.Program(ctx, p, o)
}

func infer(ctx context.Context, q *modular.Queue, o verify.Options) ([]*modular.Proof, error) {
	systems := q.Systems()
	proofs := make([]*modular.Proof, len(systems))
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(o.Jobs, -1))
	for n, s := range systems {
		group.Go(func() (err error) {
			proofs[n], err = s.Infer(running, o.Solver)
			return err
		})
	}
	if err := group.Wait(); err != nil || !slices.Equal(slices.Collect(maps.Keys(open(proofs))), []modular.Goal{modular.VWit}) {
		return proofs, err
	}
	for _, s := range q.Witnesses() {
		if proof, err := s.Infer(ctx, o.Solver); err != nil || len(proof.Open) == 0 {
			return append(proofs, proof), err
		}
	}
	return proofs, nil
}

// certify has the solver re-check the very text of the certificate. Nothing counts
// as proved before that, so the inference need not be trusted.
func (r *Result) certify(ctx context.Context, proofs []*modular.Proof, delivers bool, pool *solver.Pool) error {
	certificate := modular.Certificate(proofs, fmt.Sprintf("A proof of %s in %s, with %s and %s, for any number of threads.",
		r.Queue.Type, r.Queue.Package, r.Queue.Enq, r.Queue.Deq), "It assumes "+assumed()+".")
	switch status, err := pool.Decide(ctx, certificate); {
	case err != nil:
		return err
	case status == solver.Unknown:
		return fmt.Errorf("%w on the certificate", modular.ErrGaveUp)
	case status != solver.Unsat:
		return errors.New("the certificate fails its re-check, so there is no verdict")
	}
	r.record(proofs, delivers)
	if r.Verdict == Proved {
		r.Certificate = certificate
	}
	return nil
}

// undecided returns r as Unknown because of err, which it passes on unless it only
// says that the work ran out.
func (r Result) undecided(ctx context.Context, err error) (Result, error) {
	r.Verdict, r.Reason = Unknown, err.Error()
	_, beyond := errors.AsType[*modular.FragmentError](err)
	if ctx.Err() != nil {
		r.Reason = obligations.Stopped(ctx).Reason
	} else if !beyond && !errors.Is(err, modular.ErrGaveUp) {
		return r, err
	}
	return r, nil
}
