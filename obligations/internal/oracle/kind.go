package oracle

import (
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// Kind returns "" if h is linearizable, and otherwise the first that applies:
//
//   - "VFresh": a dequeue precedes every enqueue of its value, if there is any.
//   - "VRepet": the dequeues cannot each have an enqueue of their own.
//   - "VOrd": h is not linearizable even without its empty dequeues.
//   - "VWit".
func Kind(h *history.History) string {
	switch {
	case hasFresh(h.Ops):
		return string(witness.VFresh)
	case !assignable(h.Ops):
		return string(witness.VRepet)
	case linearizable(h.Ops):
		return ""
	case !linearizable(slices.DeleteFunc(slices.Clone(h.Ops), history.Op.Empty)):
		return string(witness.VOrd)
	}
	return string(witness.VWit)
}

func supplies(enq, deq history.Op) bool {
	return enq.Kind == history.Enq && enq.Value == deq.Value && !deq.Precedes(enq)
}

func hasFresh(ops []history.Op) bool {
	return slices.ContainsFunc(ops, func(deq history.Op) bool {
		return deq.Took() && !slices.ContainsFunc(ops, func(enq history.Op) bool { return supplies(enq, deq) })
	})
}

// assignable reports whether the dequeues that took a value map injectively to
// enqueues that could supply them. It is textbook bipartite matching, and
// makes no use of the shape of intervals as the checkers do.
func assignable(ops []history.Op) bool {
	owner := map[int]history.Op{}
	var assign func(deq history.Op, tried []bool) bool
	assign = func(deq history.Op, tried []bool) bool {
		for e, enq := range ops {
			if tried[e] || !supplies(enq, deq) {
				continue
			}
			tried[e] = true
			if rival, taken := owner[e]; !taken || assign(rival, tried) {
				owner[e] = deq
				return true
			}
		}
		return false
	}
	for _, op := range ops {
		if op.Took() && !assign(op, make([]bool, len(ops))) {
			return false
		}
	}
	return true
}
