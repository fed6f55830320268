package search

import (
	"math"
	"slices"

	"github.com/qproof/qproof/history"
)

// supply bounds how many copies of each value pending dequeues can take. Without
// it, a wrong guess would show only when the value next runs short.
type supply struct {
	spare []int32 // by dequeue: the least surplus of its value from its return on
	lost  []int32 // by value
}

func newSupply(h *history.History, deqsByReturn []history.Index) supply {
	if !slices.ContainsFunc(h.Ops, func(op history.Op) bool { return op.Pending && op.Kind == history.Deq }) {
		return supply{}
	}
	s := supply{make([]int32, len(h.Ops)), make([]int32, h.Values.Len())}
	enqs := h.ByCall(h.Select(func(op history.Op) bool { return op.Kind == history.Enq }))
	surplus := make([]int32, h.Values.Len())
	for _, d := range deqsByReturn {
		for ; len(enqs) > 0 && h.Ops[enqs[0]].Call <= h.Ops[d].Return; enqs = enqs[1:] {
			surplus[h.Ops[enqs[0]].Value]++
		}
		surplus[h.Ops[d].Value]--
		s.spare[d] = surplus[h.Ops[d].Value]
	}
	least := slices.Repeat([]int32{math.MaxInt32}, h.Values.Len())
	for _, d := range slices.Backward(deqsByReturn) {
		v := h.Ops[d].Value
		least[v] = min(least[v], s.spare[d])
		s.spare[d] = least[v]
	}
	return s
}

// canLose reports whether one more v can go missing, given an unused dequeue of
// v, or none if all are used.
func (s *supply) canLose(v history.Value, d history.Index) bool {
	return d == none || s.lost[v] < s.spare[d]
}
