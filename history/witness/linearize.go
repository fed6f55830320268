package witness

import "github.com/qproof/qproof/history"

// Linearize builds a linearization from the linearization witness m, and checks
// that the two agree. Pending operations that m does not use are left out.
//
// Every dequeue takes effect as early as it can: once it and its enqueue are
// called, and so is the dequeue of every value that must be ahead. That orders
// the values. The empty dequeues cut the order into stretches, and within a
// stretch every enqueue takes effect as early as the order allows.
func Linearize(h *history.History, m Match) ([]history.Index, error) {
	life, err := witnessed(h, m)
	if err != nil {
		return nil, err
	}
	var taken, left []history.Index
	leaves := make([]int64, len(h.Ops)) // by enqueue: when its dequeue takes effect
	for _, e := range h.ByCall(h.Select(func(op history.Op) bool { return op.Kind == history.Enq })) {
		switch d := life.taker[e]; {
		case d != Unused:
			leaves[e] = max(h.Ops[e].Call, h.Ops[d].Call)
			if ahead, ok := life.latest(h.Ops[e].Call); ok {
				leaves[e] = max(leaves[e], h.Ops[life.taker[ahead]].Call)
			}
			taken = append(taken, e)
		case !h.Ops[e].Pending:
			left = append(left, e)
		}
	}
	history.SortBy(taken, func(e history.Index) int64 { return leaves[e] })

	order := make([]history.Index, 0, len(h.Ops))
	stretch := func(enqueues []history.Index, dequeued int) {
		next := 0
		for _, e := range enqueues[:dequeued] {
			for ; next < len(enqueues) && h.Ops[enqueues[next]].Call <= leaves[e]; next++ {
				order = append(order, enqueues[next])
			}
			order = append(order, life.taker[e])
		}
		order = append(order, enqueues[next:]...)
	}
	for d, moment := range life.moments() {
		n := 0
		for n < len(taken) && leaves[taken[n]] <= moment.time {
			n++
		}
		stretch(taken[:n], n)
		order, taken = append(order, d), taken[n:]
	}
	stretch(append(taken, left...), len(taken))
	return order, Agree(h, m, order)
}
