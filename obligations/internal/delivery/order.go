package delivery

import (
	"cmp"
	"slices"
	"sort"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// A Late is a value whose first delivery began only after a newer value had come out.
type Late struct {
	Enqueue, Delivery history.Index

	// Overtaker is the first delivery of a newer value to return, and By counts the newer values that
	// came out before this one.
	Overtaker history.Index
	By        int
}

// findLate judges each value by its first enqueue and its first delivery.
func findLate(h *history.History, lives []witness.Life) (late []Late) {
	// The first delivery of each value to return, in that order. newest[k] is the latest of their
	// first attempts up to the k-th, so the first to overtake a value is found by bisection.
	var out []history.Index
	var newest []int64
	seen, latest := make([]bool, len(lives)), -history.Never-1
	for _, d := range h.ByReturn(h.Select(history.Op.Took)) {
		if v := h.Ops[d].Value; !seen[v] && lives[v].Enqueue != witness.Unused {
			seen[v], latest = true, max(latest, lives[v].Attempted)
			out, newest = append(out, d), append(newest, latest)
		}
	}
	before := 0 // how many of out return before the current delivery begins; it moves little
	for _, d := range out {
		life := &lives[h.Ops[d].Value]
		began := h.Ops[life.Delivery].Call
		before = seek(before, len(out), func(k int) bool { return h.Ops[out[k]].Return >= began })
		if before > 0 && life.Accepted < newest[before-1] {
			first := sort.Search(before, func(k int) bool { return life.Accepted < newest[k] })
			late = append(late, Late{Enqueue: life.Enqueue, Delivery: life.Delivery, Overtaker: out[first]})
		}
	}
	countOvertakers(h, lives, out, late)
	slices.SortStableFunc(late, func(a, b Late) int { return cmp.Compare(h.Ops[a.Enqueue].Call, h.Ops[b.Enqueue].Call) })
	return late
}

// seek is sort.Search for an answer that is usually near a guess.
func seek(guess, n int, holds func(int) bool) int {
	const near = 32
	if from, to := max(guess-near, 0), min(guess+near, n); (from == 0 || !holds(from-1)) && (to == n || holds(to)) {
		return from + sort.Search(to-from, func(k int) bool { return holds(from + k) })
	}
	return sort.Search(n, holds)
}

// countOvertakers fills in By. It goes through the deliveries in order, with a Fenwick tree of the
// values that are out, by their first attempts.
func countOvertakers(h *history.History, lives []witness.Life, out []history.Index, late []Late) {
	if len(late) == 0 {
		return
	}
	attempts := make([]int64, len(out))
	for k, d := range out {
		attempts[k] = lives[h.Ops[d].Value].Attempted
	}
	slices.Sort(attempts)
	upTo := func(t int64) int { return sort.Search(len(attempts), func(k int) bool { return attempts[k] > t }) }
	tree, added := make([]int32, len(out)+1), 0
	slices.SortFunc(late, func(a, b Late) int { return cmp.Compare(h.Ops[a.Delivery].Call, h.Ops[b.Delivery].Call) })
	for n := range late {
		delivery := h.Ops[late[n].Delivery]
		for ; added < len(out) && h.Ops[out[added]].Precedes(delivery); added++ {
			for k := upTo(lives[h.Ops[out[added]].Value].Attempted); k < len(tree); k += k & -k {
				tree[k]++
			}
		}
		late[n].By = added
		for k := upTo(lives[delivery.Value].Accepted); k > 0; k -= k & -k {
			late[n].By -= int(tree[k])
		}
	}
}
