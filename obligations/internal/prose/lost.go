package prose

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// A Loss is what a finished drain shows to be missing.
type Loss struct {
	// Missing holds the enqueues that were acknowledged before the drain began, and
	// whose values never came out. Of several copies, the last count as missing.
	Missing []history.Index

	// Lost is how many of them are left if each pending dequeue took one.
	Lost int
}

// FindLoss returns what the last finished drain of h shows to be missing.
func FindLoss(h *history.History) Loss {
	drains := h.ByCall(h.Select(func(op history.Op) bool { return op.Drain && op.Empty() }))
	if len(drains) == 0 {
		return Loss{}
	}
	drain, out := h.Ops[drains[len(drains)-1]], make([]int32, h.Values.Len())
	for _, op := range h.Ops {
		if op.Took() || op.Kind == history.Deq && op.Pending && !drain.Precedes(op) {
			out[op.Value]++
		}
	}
	var loss Loss
	for _, e := range h.ByReturn(h.Select(func(op history.Op) bool { return op.Kind == history.Enq && op.Precedes(drain) })) {
		if out[h.Ops[e].Value]--; out[h.Ops[e].Value] < 0 {
			loss.Missing = append(loss.Missing, e)
		}
	}
	if loss.Lost = len(loss.Missing) - int(out[history.Null]); loss.Lost <= 0 {
		return Loss{}
	}
	return loss
}

// Explains reports whether v involves a missing value.
func (l Loss) Explains(v *witness.Violation) bool {
	if v.Kind != witness.VOrd && v.Kind != witness.VWit {
		return false
	}
	missing := slices.Sorted(slices.Values(l.Missing))
	return slices.ContainsFunc(v.Ops, func(i history.Index) bool {
		_, found := slices.BinarySearch(missing, i)
		return found
	})
}

// Sentence says how many values were lost, and which.
func (l Loss) Sentence(h *history.History) string {
	if l.Lost == len(l.Missing) {
		return fmt.Sprintf("%s lost, acknowledged but missing from the drain: %s.", Plural(l.Lost, "value"), values(h, l.Missing, ", "))
	}
	return fmt.Sprintf("At least %s lost. These were acknowledged but are missing from the drain, and pending dequeues can have taken only %d: %s.",
		Plural(l.Lost, "value"), len(l.Missing)-l.Lost, values(h, l.Missing, ", "))
}
