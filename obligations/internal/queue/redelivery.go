package queue

import (
	"slices"
	"sort"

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
	plain   *witness.Lifetimes // by the completed dequeues alone
	best    *witness.Lifetimes // with the pending ones spent where they are wanted first
	ordered *witness.Lifetimes // with them spent on order alone

	anyOrder bool // whether VOrd is allowed too
}

func newRedelivery(h *history.History, forced witness.Match, anyOrder bool) redelivery {
	r := redelivery{
		h: h, anyOrder: anyOrder,
		enqs:    h.ByReturn(h.Select(func(op history.Op) bool { return isEnqueue(op) && !op.Pending })),
		pending: h.ByCall(h.Select(isPendingDequeue)),
	}
	m := slices.Clone(forced)
	for _, d := range r.pending {
		m[d] = witness.Unused
	}
	r.plain = witness.NewLifetimes(h, m)

	// Each demand wants the values enqueued before one time gone by another.
	var order, empties []demand
	for d, op := range h.Ops {
		if op.Took() && m[d] != witness.Unused {
			order = append(order, demand{h.Ops[m[d]].Call, op.Return})
		}
	}
	for _, d := range r.plain.Covered() {
		empties = append(empties, demand{h.Ops[d].Call, h.Ops[d].Call})
	}
	r.ordered = r.spend(m, order)
	if anyOrder {
		order = nil
	}
	r.best = r.spend(m, append(order, empties...))
	return r
}

// A demand is that a dequeue is called by deadline for each enqueue that
// returns before since.
type demand struct{ since, deadline int64 }

// spend gives the values that miss a demand to the pending dequeues. An older
// value has no later deadline, so they go in order.
func (r redelivery) spend(m witness.Match, demands []demand) *witness.Lifetimes {
	h := r.h
	sort.Slice(demands, func(a, b int) bool { return demands[a].since > demands[b].since })
	var wanting []history.Index
	deadline, due := history.Never, false
	for _, e := range slices.Backward(r.enqs) {
		for ; len(demands) > 0 && h.Ops[e].Return < demands[0].since; demands = demands[1:] {
			deadline, due = min(deadline, demands[0].deadline), true
		}
		if d := r.plain.Taker(e); d == witness.Unused || due && deadline < h.Ops[d].Call {
			wanting = append(wanting, e)
		}
	}
	slices.Reverse(wanting)
	m = slices.Clone(m)
	for k, d := range r.pending[:min(len(r.pending), len(wanting))] {
		m[d] = wanting[k]
	}
	return witness.NewLifetimes(h, m)
}

const redelivered = "assuming that pending dequeues took values that were delivered again"

// rejudgeOrder is exact: no other use of the pending dequeues does better.
func (r redelivery) rejudgeOrder(a *claim.Aspect, early []history.Index, evidence func(history.Index) []history.Index) {
	still := overtakers(r.h, r.ordered)
	if len(still) == 0 {
		acquit(a, len(early) > 0)
		return
	}
	if both := slices.DeleteFunc(slices.Clone(early), func(d history.Index) bool {
		_, ok := r.ordered.Overtaken(d)
		return !ok
	}); len(both) > 0 {
		record(a, both, evidence)
	}
}

// rejudgeEmpties clears VWit if one use of the pending dequeues does, and keeps
// it where too few have been called for any use to.
func (r redelivery) rejudgeEmpties(a *claim.Aspect, covered []history.Index, evidence func(history.Index) []history.Index) {
	inOrder := r.anyOrder || len(overtakers(r.h, r.best)) == 0 || len(overtakers(r.h, r.ordered)) > 0
	if inOrder && len(r.best.Covered()) == 0 || len(r.ordered.Covered()) == 0 {
		acquit(a, len(covered) > 0)
		return
	}
	if sure := r.crowded(covered); len(sure) > 0 {
		record(a, sure, evidence)
		return
	}
	*a = claim.Aspect{Kind: a.Kind, Status: claim.Unjudged, Note: "it depends on which values pending dequeues took and were delivered again"}
}

// crowded returns the empty dequeues throughout which more values are alive than
// pending dequeues have been called.
func (r redelivery) crowded(empties []history.Index) []history.Index {
	h := r.h
	var leave []int64 // the times at which the excess drops
	for _, e := range r.enqs {
		if d := r.plain.Taker(e); d != witness.Unused {
			leave = append(leave, max(h.Ops[d].Call, h.Ops[e].Return))
		}
	}
	for _, d := range r.pending {
		leave = append(leave, h.Ops[d].Call)
	}
	slices.Sort(leave)
	roomy := func(t int64) bool {
		in := sort.Search(len(r.enqs), func(k int) bool { return h.Ops[r.enqs[k]].Return >= t })
		return in <= sort.Search(len(leave), func(k int) bool { return leave[k] > t })
	}
	room := slices.DeleteFunc(slices.Clone(leave), func(t int64) bool { return !roomy(t) })
	return slices.DeleteFunc(slices.Clone(empties), func(d history.Index) bool {
		k, _ := slices.BinarySearch(room, h.Ops[d].Call)
		return roomy(h.Ops[d].Call) || k < len(room) && room[k] <= h.Ops[d].Return
	})
}

// acquit clears a, noting the assumption if it was needed.
func acquit(a *claim.Aspect, needed bool) {
	*a = claim.Aspect{Kind: a.Kind, Status: claim.Clear}
	if needed {
		a.Note = redelivered
	}
}
