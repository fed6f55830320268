package queue

import (
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/claim"
)

// A redelivery judges order and emptiness again for a queue that may deliver a
// value twice. A pending dequeue may then have taken a value that comes out
// later as well, which is just what a broker does when a consumer crashes, and
// a value that looks overtaken or ignored may be neither.
type redelivery struct {
	h       *history.History
	enqs    []history.Index    // completed, by return
	pending []history.Index    // dequeues, by call
	match   witness.Match      // of the completed dequeues alone
	plain   *witness.Lifetimes // by that Match
	needy   []need             // oldest first
}

// A need is a value that is overtaken unless a pending dequeue that is called by the deadline takes it.
type need struct {
	enqueue  history.Index
	deadline int64
}

func newRedelivery(h *history.History, forced witness.Match) *redelivery {
	r := &redelivery{
		h: h, match: slices.Clone(forced),
		enqs:    h.ByReturn(h.Select(func(op history.Op) bool { return isEnqueue(op) && !op.Pending })),
		pending: h.ByCall(h.Select(isPendingDequeue)),
	}
	for _, d := range r.pending {
		r.match[d] = witness.Unused
	}
	r.plain = witness.NewLifetimes(h, r.match)

	// A value's deadline is the first return among the dequeues of newer values.
	takers := slices.DeleteFunc(h.Select(history.Op.Took), func(d history.Index) bool { return r.match[d] == witness.Unused })
	history.SortBy(takers, func(d history.Index) int64 { return h.Ops[r.match[d]].Call })
	deadline, due := history.Never, false
	for _, e := range slices.Backward(r.enqs) {
		for ; len(takers) > 0 && h.Ops[e].Precedes(h.Ops[r.match[takers[len(takers)-1]]]); takers = takers[:len(takers)-1] {
			deadline, due = min(deadline, h.Ops[takers[len(takers)-1]].Return), true
		}
		if d := r.plain.Taker(e); due && (d == witness.Unused || deadline < h.Ops[d].Call) {
			r.needy = append(r.needy, need{e, deadline})
		}
	}
	slices.Reverse(r.needy)
	return r
}

// ordered gives the needy values to the pending dequeues. An older value has no later deadline, so
// they go in order, and no other use does better.
func (r *redelivery) ordered() *witness.Lifetimes {
	m := slices.Clone(r.match)
	for k, d := range r.pending[:min(len(r.pending), len(r.needy))] {
		m[d] = r.needy[k].enqueue
	}
	return witness.NewLifetimes(r.h, m)
}

const redelivered = "assuming that pending dequeues took values that were delivered again"

// rejudge amends the aspects of the forced Match, in which the dequeues early overtake a value.
func (r *redelivery) rejudge(aspects []claim.Aspect, allow []witness.Kind, early []history.Index, evidence func(history.Index) []history.Index) {
	ordered := r.ordered()
	inOrder := len(overtakers(r.h, ordered)) == 0
	needy := r.needy
	if !inOrder || slices.Contains(allow, witness.VOrd) {
		needy = nil
	}
	emptied := r.canEmpty(needy)
	if emptied {
		acquit(&aspects[wit])
	}
	both := slices.DeleteFunc(slices.Clone(early), func(d history.Index) bool {
		_, ok := ordered.Overtaken(d)
		return !ok
	})
	switch {
	case inOrder && (emptied || aspects[wit].Status == claim.Violated || slices.Contains(allow, witness.VWit)):
		acquit(&aspects[ord])
	case inOrder:
		aspects[ord].Note = "or else an empty dequeue is wrong: the pending dequeues are too few to excuse both"
	case len(both) > 0:
		record(&aspects[ord], both, evidence)
	}
}

// acquit clears a, noting the assumption if it was needed.
func acquit(a *claim.Aspect) {
	if a.Status == claim.Violated {
		*a = claim.Aspect{Kind: a.Kind, Status: claim.Clear, Note: redelivered}
	}
}
