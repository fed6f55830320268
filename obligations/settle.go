package obligations

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/keyless"
	"github.com/qproof/qproof/obligations/internal/queue"
	"github.com/qproof/qproof/solver"
)

// Settle is CheckAll, but also returns the histories as they were judged, and the
// Results speak of those. They differ only for queues that are not
// [history.History.Settled]: each crashed dequeue that named no queue has gone to
// one, and each drain ends after its values.
//
// Together they have the verdict of the queues given, and are all settled unless
// one's verdict is Unknown.
func Settle(ctx context.Context, queues []*history.History, o Options) ([]*history.History, []Result, error) {
	if o.Guarantee != "" { // a pending dequeue excuses no loss, and when a drain ended does not matter
		results, err := checkEach(ctx, queues, o)
		return queues, results, err
	}
	defer o.ensureSolver()()
	choice := assignKeyless(ctx, queues, o)
	settled := choice.Queues
	results, err := checkEach(ctx, settled, o)
	for _, n := range choice.Rivals {
		results[n].noteRivals()
	}
	for n, h := range settled {
		switch r := results[n]; {
		case choice.Doubt != "" && r.Accepted && !h.Settled():
			results[n] = Result{Verdict: Unknown, Reason: choice.Doubt}
		case r.Verdict == Unknown || !slices.ContainsFunc(h.Ops, isUnplaced):
		case r.Verdict == Linearizable:
			settled[n] = witness.Place(h, r.Match)
		default:
			settled[n] = witness.Place(h, witness.NewMatch(h))
		}
	}
	return settled, results, err
}

// assignKeyless gives each Shared dequeue to one queue. It looks for a way that needs no
// allowed violation first.
func assignKeyless(ctx context.Context, queues []*history.History, o Options) keyless.Choice {
	calls := witness.SharedCalls(queues)
	if len(calls) == 0 {
		return keyless.Choice{Queues: slices.Clone(queues)}
	}
	allowing := func(kinds []witness.Kind) keyless.Judge {
		return func(h *history.History) (bool, string) {
			r, _ := Check(ctx, h, Options{Solver: o.Solver, Allow: kinds, Jobs: o.Jobs}) // an error is also r.Reason
			return r.Accepted, r.Reason
		}
	}
	if len(o.Allow) == 0 {
		return keyless.Assign(ctx, queues, calls, allowing(nil))
	}
	return keyless.Assign(ctx, queues, calls, allowing(nil), allowing(o.Allow))
}

// noteRivals says of each VOrd and VWit that another queue could have had it instead.
func (r *Result) noteRivals() {
	for n, a := range r.Aspects {
		if (a.Kind == witness.VOrd || a.Kind == witness.VWit) && a.Status == Violated && !a.Allowed {
			r.Aspects[n].Note = "here or in another queue: the crashed dequeues with no key are too few for all"
		}
	}
}

// Separate returns settled queues with the verdict of those given, for a tool that
// takes them one at a time. It checks them only if some are not settled, and fails
// if that does not decide. The pool may be nil, as in Options.
func Separate(ctx context.Context, queues []*history.History, pool *solver.Pool) ([]*history.History, error) {
	unsettled := func(h *history.History) bool { return !h.Settled() }
	if !slices.ContainsFunc(queues, unsettled) {
		return queues, nil
	}
	settled, results, err := Settle(ctx, queues, Options{Solver: pool})
	if n := slices.IndexFunc(settled, unsettled); n >= 0 && err == nil {
		err = fmt.Errorf("the history cannot be restated: %s", cmp.Or(results[n].Reason, "it is not known what its crashed dequeues took"))
	}
	return settled, err
}

func isUnplaced(op history.Op) bool { return op.Role == history.Unplaced }

// placeDrains takes a Result of Linearizable, and has it hold with each drain's
// empty dequeue after the drain's values. If its Match will not do, it tries again
// with each after every enqueue that its values could come from.
func placeDrains(ctx context.Context, h *history.History, r Result, o Options) (Result, error) {
	if witness.CheckMatch(witness.Place(h, r.Match), r.Match) == nil {
		return r, nil
	}
	r, err := Check(ctx, witness.Place(h, queue.LatestSources(h)), o)
	if r.Violation != nil {
		r = Result{Verdict: Unknown, Reason: "a drain took a value that was enqueued more than once, " +
			"and whether it then found the queue empty depends on which copy it took"}
	}
	return r, err
}

// widen turns a Result for part, which is whole less some operations, into one for whole.
func (r *Result) widen(part, whole *history.History) {
	place := make([]history.Index, 0, len(part.Ops))
	for i := range history.Index(len(whole.Ops)) {
		if n := len(place); n < len(part.Ops) && part.ID(history.Index(n)) == whole.ID(i) {
			place = append(place, i)
		}
	}
	if r.Match != nil {
		m := witness.NewMatch(whole)
		for d, e := range r.Match {
			if m[place[d]] = e; e >= 0 {
				m[place[d]] = place[e]
			}
		}
		r.Match = m
	}
	if r.Violation != nil {
		for _, v := range r.violations() {
			for n, i := range v.Ops {
				v.Ops[n] = place[i]
			}
		}
	}
	if r.Clash != nil {
		if r.Clash.Dequeue = place[r.Clash.Dequeue]; r.Clash.Behind != nil {
			r.Clash.Behind = &place[*r.Clash.Behind]
		}
	}
}
