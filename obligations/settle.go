package obligations

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sort"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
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
	defer o.ensureSolver()()
	settled, conclude := slices.Clone(queues), func([]Result) {}
	if calls := witness.SharedCalls(queues); len(calls) > 0 {
		settled, conclude = assign(ctx, queues, calls, o)
	}
	results, err := checkEach(ctx, settled, o)
	conclude(results)
	for n, h := range settled {
		switch r := results[n]; {
		case r.Verdict == Unknown || !slices.ContainsFunc(h.Ops, isUnplaced):
		case r.Verdict == Linearizable:
			settled[n] = witness.Place(h, r.Match)
		default:
			settled[n] = witness.Place(h, witness.NewMatch(h))
		}
	}
	return settled, results, err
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
func (c *checker) placeDrains(ctx context.Context, r Result, o Options) (Result, error) {
	h := c.h
	if witness.CheckMatch(witness.Place(h, r.Match), r.Match) == nil {
		return r, nil
	}
	copies, last := make([][]history.Index, h.Values.Len()), witness.NewMatch(h)
	for _, e := range h.ByCall(h.Select(isEnqueue)) {
		copies[h.Ops[e].Value] = append(copies[h.Ops[e].Value], e)
	}
	for _, d := range h.Select(history.Op.Took) {
		enqs := copies[h.Ops[d].Value]
		last[d] = enqs[sort.Search(len(enqs), func(k int) bool { return h.Ops[d].Precedes(h.Ops[enqs[k]]) })-1]
	}
	r, err := Check(ctx, witness.Place(h, last), o)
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
		r.Clash.Dequeue = place[r.Clash.Dequeue]
	}
}
