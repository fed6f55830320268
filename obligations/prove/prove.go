package prove

import (
	"context"
	"errors"
	"fmt"
	"time"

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
func Program(ctx context.Context, p *program.Program, o Options) (r Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error in the prover: %v", cause)
			r = Result{Verdict: Unknown, Queue: r.Queue, Reason: err.Error()}
		}
	}()
	r.Queue = p.Choice()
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
	if err := r.attempt(ctx, p, o.Verify); err != nil {
		return r.undecided(ctx, err)
	}
	return r.inOtherBuilds(ctx, p, o.Verify)
}

// attempt tries to prove one build of the queue.
func (r *Result) attempt(ctx context.Context, p *program.Program, o verify.Options) error {
	q, err := modular.New(p)
	if err != nil {
		return err
	}
	s := &search{options: o}
	if err := s.run(ctx, q); err != nil {
		return err
	}
	r.state(p, q, s.limit)
	r.falseEmpties = s.allowsVWit() && s.open()[modular.VWit] != ""
	return r.certify(ctx, s, q.Delivers(), p.Build())
}

// inOtherBuilds lets a proof stand only if the same theorem holds of every other way in
// which the compiler may build the queue. Their certificates follow its own.
func (r Result) inOtherBuilds(ctx context.Context, p *program.Program, o verify.Options) (Result, error) {
	if r.Verdict != Proved {
		return r, nil
	}
	for build, err := range p.OtherBuilds(ctx) {
		other := Result{Queue: r.Queue, Bounded: r.Bounded}
		if err == nil {
			err = other.attempt(ctx, build, o)
		}
		switch {
		case err != nil:
			return other.undecided(ctx, err)
		case other.Verdict == Proved && other.statement() != r.statement():
			other.Verdict, other.Certificate, other.Reason = Unknown, "", "the proof has other limits"
			fallthrough
		case other.Verdict != Proved:
			other.Reason += ", in a build that " + build.Build()
			return other, nil
		}
		r.Certificate += "(reset)\n" + other.Certificate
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

// certify has the solver re-check the very text of the certificate. Nothing counts
// as proved before that, so the inference need not be trusted.
func (r *Result) certify(ctx context.Context, s *search, delivers bool, build string) error {
	about := []string{
		fmt.Sprintf("A proof of %s in %s, with %s and %s.", r.Queue.Type, r.Queue.Package, r.Queue.Enq, r.Queue.Deq),
		"The queue is " + r.statement() + ".",
	}
	if build != "" {
		about = append(about, "This is for a build that "+build+".")
	}
	certificate := modular.Certificate(s.proofs, about...)
	switch status, err := s.options.Solver.Decide(ctx, certificate); {
	case err != nil:
		return err
	case status == solver.Unknown:
		return fmt.Errorf("%w on the certificate", modular.ErrGaveUp)
	case status != solver.Unsat:
		return errors.New("the certificate fails its re-check, so there is no verdict")
	}
	r.record(s, delivers)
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
