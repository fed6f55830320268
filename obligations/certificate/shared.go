package certificate

import (
	"errors"
	"fmt"
	"slices"
	"sort"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// errAssumed is for a violation that holds only if the crashed dequeues with no
// key went to other queues.
var errAssumed = errors.New("the violation is a claim about every way to share out the crashed dequeues that name no queue")

// couldCount reports whether some queues may be said to have n operations. Those
// that the file does not record for a queue may be counted or not.
func couldCount(n int, queues ...*history.History) bool {
	least, most := 0, 0
	for _, h := range queues {
		for _, op := range h.Ops {
			if most++; op.Role == history.Recorded {
				least++
			}
		}
	}
	return least <= n && n <= most
}

// checkSpentOnce checks that no crashed dequeue takes effect in two queues.
func (x *index) checkSpentOnce(matches []witness.Match) error {
	spent := map[int64]int{}
	for q, h := range x.queues {
		for d, e := range matches[q] {
			if op := h.Ops[d]; op.Role == history.Shared && e != witness.Unused {
				i := h.ID(history.Index(d))
				if first, twice := spent[op.Call]; twice {
					return fmt.Errorf("operations %d and %d are one crashed dequeue, which cannot take from two queues", first, i)
				}
				spent[op.Call] = i
			}
		}
	}
	return nil
}

// checkQueueWitness checks the evidence for one queue. An inferred empty dequeue
// that it leaves out is excused from the linearization, but not from the Match,
// which alone proves the verdict.
func checkQueueWitness(h *history.History, m witness.Match, order []history.Index) error {
	if !slices.ContainsFunc(h.Ops, isInferred) {
		if err := witness.CheckMatch(h, m); err != nil {
			return err
		}
		return witness.Agree(h, m, order)
	}
	whole, listed := slices.Clone(m), *h
	listed.Ops = slices.Clone(h.Ops)
	for d, op := range h.Ops {
		if isInferred(op) && op.Empty() && m[d] == witness.Unused {
			whole[d], listed.Ops[d].Pending, listed.Ops[d].Return = witness.Bottom, true, history.Never
		}
	}
	if err := witness.CheckMatch(witness.Place(h, whole), whole); err != nil {
		return err
	}
	return witness.Agree(&listed, m, order)
}

func isInferred(op history.Op) bool {
	return op.Role == history.Inferred || op.Role == history.Unplaced
}

// holdsUnshared reports whether v is a violation of h without its Shared dequeues.
func holdsUnshared(h *history.History, v witness.Violation) bool {
	own, named := unshared(h), map[int]bool{}
	for _, i := range v.Ops {
		named[h.ID(i)] = h.Ops[i].Kind != history.Deq || !h.Ops[i].Pending
	}
	v.Ops = nil
	for i := range history.Index(len(own.Ops)) {
		if named[own.ID(i)] {
			v.Ops = append(v.Ops, i)
		}
	}
	return witness.CheckViolation(own, v) == nil
}

func unshared(h *history.History) *history.History {
	return h.Share(func(int64) bool { return false })
}

// surelyFails is exact for distinct values, and false for others.
func surelyFails(h *history.History) bool {
	return h.Distinct() && witness.CheckMatch(h, witness.Forced(h)) != nil
}

// checkTooFew confirms by counting a violation that gave errAssumed. The queues
// may lack calls in all, or by the time of the dequeue at fault.
func (x *index) checkTooFew(v *violation) error {
	rivals := slices.DeleteFunc(slices.Clone(x.queues), func(h *history.History) bool {
		return h.Distinct() && !surelyFails(unshared(h))
	})
	deadline := history.Never
	for _, i := range v.Operations {
		p, _ := x.find("violation", i) // it has been found before
		if op := x.op(p); op.Empty() || v.Kind == witness.VOrd && op.Took() {
			deadline = min(deadline, op.Return)
		}
	}
	calls := witness.SharedCalls(x.queues)
	early := calls[:sort.Search(len(calls), func(n int) bool { return calls[n] > deadline })]
	switch {
	case witness.TooFew(rivals, early, surelyFails), witness.TooFew(rivals, calls, surelyFails):
		return nil
	case len(rivals) < 2:
		return fmt.Errorf("not %s: the crashed dequeues that name no queue may have taken the values", v.Kind)
	}
	return errAssumed
}
