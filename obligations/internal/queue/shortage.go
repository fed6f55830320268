package queue

import (
	"slices"
	"sort"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/claim"
)

// shortages judges VFresh and VRepet, and leaves the other aspects unjudged.
// Counting decides both, repeated values or not: a dequeue is at fault if, when
// it returns, every enqueue of its value called so far is spoken for.
func shortages(h *history.History) []claim.Aspect {
	unsupplied, repeats := surplus(h)

	// source gives the last enqueue of d's value called in time, or else the first.
	source := func(d history.Index) (found []history.Index) {
		for _, e := range h.ByCall(h.Select(isEnqueue)) {
			if h.Ops[e].Value == h.Ops[d].Value && (found == nil || h.Ops[e].Call <= h.Ops[d].Return) {
				found = append(found[:0], e)
			}
		}
		return found
	}
	aspects := claim.NewAspects(claim.Unjudged)
	record(&aspects[fresh], unsupplied, func(d history.Index) []history.Index { return append(source(d), d) })
	record(&aspects[repet], repeats, func(d history.Index) []history.Index {
		previous, deqs := witness.Unused, h.ByReturn(h.Select(history.Op.Took))
		for _, other := range deqs[:slices.Index(deqs, d)] {
			if h.Ops[other].Value == h.Ops[d].Value {
				previous = other
			}
		}
		return append(source(d), previous, d)
	})
	return aspects
}

// surplus returns, by return, the dequeues with VFresh and those with VRepet.
func surplus(h *history.History) (unsupplied, repeats []history.Index) {
	enqs, deqs := h.ByCall(h.Select(isEnqueue)), h.ByReturn(h.Select(history.Op.Took))
	in, out := make([]int32, h.Values.Len()), make([]int32, h.Values.Len())
	next := 0
	for _, d := range deqs {
		op := h.Ops[d]
		for ; next < len(enqs) && h.Ops[enqs[next]].Call <= op.Return; next++ {
			in[h.Ops[enqs[next]].Value]++
		}
		if in[op.Value] == 0 {
			unsupplied = append(unsupplied, d)
		}
		if out[op.Value] < max(in[op.Value], 1) {
			out[op.Value]++
		} else {
			repeats = append(repeats, d)
		}
	}
	return unsupplied, repeats
}

// LatestSources maps each dequeue to the last enqueue of its value that is called before
// it returns. That is a bound on every Match, and need not be one. h must have no VFresh.
func LatestSources(h *history.History) witness.Match {
	copies, last := make([][]history.Index, h.Values.Len()), witness.NewMatch(h)
	for _, e := range h.ByCall(h.Select(isEnqueue)) {
		copies[h.Ops[e].Value] = append(copies[h.Ops[e].Value], e)
	}
	for _, d := range h.Select(history.Op.Took) {
		enqs := copies[h.Ops[d].Value]
		last[d] = enqs[sort.Search(len(enqs), func(k int) bool { return h.Ops[d].Precedes(h.Ops[enqs[k]]) })-1]
	}
	return last
}
