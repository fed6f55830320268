package queue

import (
	"slices"
	"sort"

	"github.com/qproof/qproof/history"
)

// canEmpty reports whether each empty dequeue can have a moment at which every value that is alive
// has gone to a pending dequeue, with enough of those left for the needy values.
//
// A life is an interval, so a value that is alive at two chosen moments is alive at those between
// them. The values that a moment adds therefore depend only on the moment before. So the least
// number taken by each possible moment follows from those of the earlier ones.
func (r *redelivery) canEmpty(needy []need) bool {
	h, empties := r.h, r.h.ByReturn(r.plain.Covered())
	if len(empties) == 0 {
		return true
	}
	isNeedy := make([]bool, len(h.Ops))
	for _, n := range needy {
		isNeedy[n.enqueue] = true
	}
	born := slices.DeleteFunc(slices.Clone(r.enqs), func(e history.Index) bool { return isNeedy[e] || r.dies(e) <= h.Ops[e].Return })
	dying := history.SortBy(slices.DeleteFunc(slices.Clone(born), func(e history.Index) bool { return r.plain.Taker(e) < 0 }), r.dies)
	moments, spare := r.moments(empties), r.spare(needy)
	upTo := func(t int64) int { return sort.Search(len(moments), func(k int) bool { return moments[k] > t }) }

	// Place 0 is for no moment yet, and place k+1 for moments[k]. Each holds the values taken if it
	// is the last chosen, with those born since that are alive now.
	costs, first := newMinTree(len(moments)+1), 0
	costs.set(0, 0)
	serve := func(by func(history.Op) bool) { // these need a moment no earlier than their calls
		for ; len(empties) > 0 && by(h.Ops[empties[0]]); empties = empties[1:] {
			place, _ := slices.BinarySearch(moments, h.Ops[empties[0]].Call)
			first = max(first, place+1)
		}
	}
	for k, t := range moments {
		for ; len(born) > 0 && h.Ops[born[0]].Return < t; born = born[1:] {
			costs.addUpTo(upTo(h.Ops[born[0]].Return), 1)
		}
		for ; len(dying) > 0 && r.dies(dying[0]) <= t; dying = dying[1:] {
			costs.addUpTo(upTo(h.Ops[dying[0]].Return), -1)
		}
		serve(func(empty history.Op) bool { return empty.Return < t })
		if cost := costs.leastFrom(first); cost <= spare(t) {
			costs.set(k+1, cost)
		}
	}
	serve(func(history.Op) bool { return true })
	return costs.leastFrom(first) < unreached/2
}

// dies returns when the first dequeue of e's value is called.
func (r *redelivery) dies(e history.Index) int64 {
	if d := r.plain.Taker(e); d >= 0 {
		return r.h.Ops[d].Call
	}
	return history.Never
}

// moments returns the times worth choosing, in order. Waiting costs nothing until an enqueue or an
// empty dequeue returns.
func (r *redelivery) moments(empties []history.Index) (times []int64) {
	for _, i := range slices.Concat(r.enqs, empties) {
		times = append(times, r.h.Ops[i].Return)
	}
	slices.Sort(times)
	return slices.Compact(times)
}

// spare returns a function that says how many pending dequeues are free for other values than the
// needy, if the queue is to be empty at some time. The needy that are enqueued by then must go by then.
func (r *redelivery) spare(needy []need) func(t int64) int {
	called := func(by int64) int {
		return sort.Search(len(r.pending), func(k int) bool { return r.h.Ops[r.pending[k]].Call > by })
	}
	later := append(make([]int, len(needy)), len(r.pending)) // the least that needy[k:] leave
	for k, n := range slices.Backward(needy) {
		later[k] = min(later[k+1], called(n.deadline)-k-1)
	}
	return func(t int64) int {
		k := sort.Search(len(needy), func(k int) bool { return min(r.h.Ops[needy[k].enqueue].Return, needy[k].deadline) >= t })
		return min(called(t)-k, later[k])
	}
}

// A minTree holds a number at each place. It adds to a prefix, and finds the least of a suffix, in
// logarithmic time.
type minTree struct {
	leaves int
	least  []int // of a node's places, without what its ancestors have added
	added  []int // to all of a node's places
}

const unreached = 1 << 30

func newMinTree(places int) *minTree {
	leaves := 1
	for leaves <= places {
		leaves *= 2
	}
	return &minTree{leaves, slices.Repeat([]int{unreached}, 2*leaves), make([]int, 2*leaves)}
}

func (t *minTree) mend(node int) {
	for node /= 2; node > 0; node /= 2 {
		t.least[node] = min(t.least[2*node], t.least[2*node+1]) + t.added[node]
	}
}

func (t *minTree) set(place, value int) {
	for node := (t.leaves + place) / 2; node > 0; node /= 2 {
		value -= t.added[node]
	}
	t.least[t.leaves+place] = value
	t.mend(t.leaves + place)
}

// addUpTo adds to the places from 0 to last.
func (t *minTree) addUpTo(last, amount int) {
	for node := t.leaves + last + 1; node > 1; node /= 2 {
		if node%2 == 1 {
			t.least[node-1], t.added[node-1] = t.least[node-1]+amount, t.added[node-1]+amount
		}
	}
	t.mend(t.leaves + last + 1)
}

func (t *minTree) leastFrom(place int) int {
	node := t.leaves + place
	least := t.least[node]
	for ; node > 1; node /= 2 {
		if node%2 == 0 {
			least = min(least, t.least[node+1])
		}
		least += t.added[node/2]
	}
	return least
}
