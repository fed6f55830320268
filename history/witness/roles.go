package witness

import (
	"slices"
	"sort"

	"github.com/qproof/qproof/history"
)

// Place returns h with each Unplaced dequeue called no earlier than the enqueues
// that m gives to its drain. If m is a witness for the result, then in the order
// that Linearize builds, each drain finds the queue empty after taking its values.
func Place(h *history.History, m Match) *history.History {
	placed := *h
	placed.Ops = slices.Clone(h.Ops)
	drained := h.ByReturn(h.Select(func(op history.Op) bool { return op.Drain && op.Took() }))
	latest := slices.Repeat([]int64{-history.Never - 1}, h.Processes.Len())
	for _, i := range h.ByReturn(h.Select(func(op history.Op) bool { return op.Role == history.Unplaced })) {
		empty := &placed.Ops[i]
		for ; len(drained) > 0 && h.Ops[drained[0]].Return <= empty.Return; drained = drained[1:] {
			if d, e := h.Ops[drained[0]], m[drained[0]]; has(h, e) {
				latest[d.Process] = max(latest[d.Process], min(h.Ops[e].Call, d.Return))
			}
		}
		empty.Call, empty.Role = max(empty.Call, latest[empty.Process]), history.Inferred
	}
	return &placed
}

// SharedCalls returns the times at which the Shared dequeues of some queues were
// called, in ascending order.
func SharedCalls(queues []*history.History) []int64 {
	calls := map[int64]bool{}
	var times []int64
	for _, h := range queues {
		for _, op := range h.Ops {
			if op.Role == history.Shared && !calls[op.Call] {
				calls[op.Call], times = true, append(times, op.Call)
			}
		}
	}
	slices.Sort(times)
	return times
}

// TooFew reports whether the queues together need more of the early calls than
// there are, so that one of them fails however they are shared out. Those are
// the first of SharedCalls, and fails says whether a queue surely does.
//
// Each queue is granted all the later calls, and the first k early ones for the
// least k that will do. No other k of them serve it better, since a pending
// dequeue can do all that a later one can.
func TooFew(queues []*history.History, early []int64, fails func(*history.History) bool) bool {
	left := len(early)
	for _, h := range queues {
		suffice := func(k int) bool {
			return !fails(h.Share(func(call int64) bool { return k == len(early) || call < early[k] || call > early[len(early)-1] }))
		}
		if suffice(0) {
			continue
		}
		if left -= sort.Search(left+1, suffice); left < 0 {
			return true
		}
	}
	return false
}
