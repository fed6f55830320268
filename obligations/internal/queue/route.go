package queue

import (
	"context"
	"errors"
	"slices"

	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/claim"
	"github.com/qproof/qproof/obligations/internal/queue/search"
	"github.com/qproof/qproof/solver"
)

// Options is what the routes need besides the history.
type Options struct {
	Pool   *solver.Pool
	Allow  []witness.Kind // the kinds of violation that the queue does not promise to avoid
	OneJob bool           // the solver may not run beside the other methods
}

// Fastest judges h by the quickest route for its shape.
func Fastest(ctx context.Context, h *history.History, o Options) (claim.Claim, error) {
	c := newChecker(h, o)
	if h.Distinct() {
		return c.direct(), nil
	}
	found, err := c.repeated(ctx)
	return c.withHint(c.lenient(ctx, found), err)
}

// BySolver is Fastest, but leaves the whole decision to the solver.
func BySolver(ctx context.Context, h *history.History, o Options) (claim.Claim, error) {
	c := newChecker(h, o)
	found, err := c.bySolver(ctx)
	return c.withHint(c.lenient(ctx, found), err)
}

// Narrow returns a formula for a few ranks of h that the solver finds unsatisfiable. The history
// must have no Match that reaches the level.
func Narrow(ctx context.Context, h *history.History, level encode.Level, pool *solver.Pool) (*solver.Formula, error) {
	var place *search.Place
	stuck := func(p search.Place) { place = &p }
	search.Find(h, search.Options{IgnoreEmpties: level < encode.Witness, Stuck: stuck}, func() bool { return place == nil })
	if place == nil {
		return nil, errors.New("the history has a Match")
	}
	r := (&contest{checker: newChecker(h, Options{Pool: pool}), level: level}).newRival(ctx)
	a := r.refute(ctx, place.Rank)
	return a.formula, a.err
}

// A checker holds what the routes share.
type checker struct {
	h      *history.History
	pool   *solver.Pool
	allow  []witness.Kind
	oneJob bool
	stuck  *search.Place // where the depth-first search was last stuck
}

func newChecker(h *history.History, o Options) *checker {
	return &checker{h: h, pool: o.Pool, allow: o.Allow, oneJob: o.OneJob}
}

// withHint adds where the search was stuck, if it was.
func (c *checker) withHint(found claim.Claim, err error) (claim.Claim, error) {
	if c.stuck != nil && err != nil {
		found.Hint = "; the search found no Match that gets past the dequeue at " + c.h.Where(c.stuck.Dequeue)
	}
	return found, err
}

// Positions in Claim.Aspects.
const (
	fresh = iota
	repet
	ord
	wit
)

// record sets a from the dequeues at fault, with the first as the example.
func record(a *claim.Aspect, offenders []history.Index, evidence func(history.Index) []history.Index) {
	*a = claim.Aspect{Kind: a.Kind, Status: claim.Clear, Count: len(offenders)}
	if len(offenders) > 0 {
		ops := evidence(offenders[0])
		slices.Sort(ops)
		a.Status, a.Example = claim.Violated, &witness.Violation{Kind: a.Kind, Ops: ops}
	}
}

func isEnqueue(op history.Op) bool        { return op.Kind == history.Enq }
func isPendingDequeue(op history.Op) bool { return op.Kind == history.Deq && op.Pending }
