package queue

import (
	"context"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/claim"
	"github.com/qproof/qproof/obligations/internal/queue/search"
	"github.com/qproof/qproof/solver"
)

// Fastest judges h by the quickest route for its shape. allow lists the kinds of violation
// that the queue does not promise to avoid.
func Fastest(ctx context.Context, h *history.History, pool *solver.Pool, allow []witness.Kind) (claim.Claim, error) {
	c := &checker{h: h, pool: pool, allow: allow}
	if h.Distinct() {
		return c.direct(), nil
	}
	return c.withHint(c.repeated(ctx))
}

// BySolver is Fastest, but leaves the whole decision to the solver.
func BySolver(ctx context.Context, h *history.History, pool *solver.Pool, allow []witness.Kind) (claim.Claim, error) {
	c := &checker{h: h, pool: pool, allow: allow}
	return c.withHint(c.bySolver(ctx))
}

// A checker holds what the routes share.
type checker struct {
	h     *history.History
	pool  *solver.Pool
	allow []witness.Kind
	stuck *search.Place // where the search was last stuck, unless it got through
}

// withHint adds where the search was stuck, if it was.
func (c *checker) withHint(found claim.Claim, err error) (claim.Claim, error) {
	if c.stuck != nil {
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
