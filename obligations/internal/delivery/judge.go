package delivery

import (
	"cmp"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/claim"
)

// Judge returns an Aspect for each of [witness.DeliveryKinds], and the Summary.
func Judge(h *history.History) ([]claim.Aspect, Summary) {
	s, lives := count(h), witness.Lives(h)
	s.judgeOrder(h, lives)
	return []claim.Aspect{fresh(h, lives), lost(h, &s), redelivered(h, lives), disordered(h, s.Late)}, s
}

func aspect(kind witness.Kind, count int, example func() []history.Index) claim.Aspect {
	if count == 0 {
		return claim.Aspect{Kind: kind, Status: claim.Clear}
	}
	ops := slices.DeleteFunc(example(), func(i history.Index) bool { return i == witness.Unused })
	slices.Sort(ops)
	return claim.Aspect{Kind: kind, Status: claim.Violated, Count: count, Example: &witness.Violation{Kind: kind, Ops: slices.Compact(ops)}}
}

func fresh(h *history.History, lives []witness.Life) claim.Aspect {
	early := h.ByReturn(h.Select(func(op history.Op) bool {
		return op.Took() && (lives[op.Value].Enqueue == witness.Unused || op.Return < lives[op.Value].Attempted)
	}))
	return aspect(witness.VFresh, len(early), func() []history.Index { return []history.Index{early[0], lives[h.Ops[early[0]].Value].Enqueue} })
}

func lost(h *history.History, s *Summary) claim.Aspect {
	if !s.Ended {
		return claim.Aspect{Kind: witness.Lost, Status: claim.Unjudged, Note: "the history does not end with the queue seen empty"}
	}
	return aspect(witness.Lost, len(s.Lost), func() []history.Index {
		e := s.Lost[0]
		ops := []history.Index{e, s.End}
		if v := h.Ops[e].Value; slices.Contains(s.Unacked, e) {
			since := h.ByCall(h.Select(func(op history.Op) bool { return op.Value == v && op.Kind != history.Enq }))
			ops = append(ops, since[max(len(since)-2, 0):]...)
		}
		return ops
	})
}

// A ledger follows the acks of one value, as witness.CheckDelivery explains.
type ledger struct {
	settled, begun, absorbed, answered int32
	ack                                history.Index // that settled the last copy
}

// redelivered goes through the deliveries by call, and the acks by return. It looks only at the values
// that have a delivery after an ack, since most have none.
func redelivered(h *history.History, lives []witness.Life) claim.Aspect {
	firstAck, suspect := slices.Repeat([]int64{history.Never}, len(lives)), make([]bool, len(lives))
	for i := range h.Ops {
		if op := &h.Ops[i]; op.Kind == history.Ack {
			firstAck[op.Value] = min(firstAck[op.Value], op.Return)
		}
	}
	deliveries := h.Select(func(op history.Op) bool { return op.Took() && firstAck[op.Value] < op.Call })
	if len(deliveries) == 0 {
		return aspect(witness.VRepet, 0, nil)
	}
	for _, d := range deliveries {
		suspect[h.Ops[d].Value] = true
	}
	of := func(kind history.Kind) []history.Index {
		return h.Select(func(op history.Op) bool { return op.Kind == kind && suspect[op.Value] })
	}
	calls := map[history.Value][]int64{} // of the enqueues, in order
	for _, e := range h.ByCall(of(history.Enq)) {
		calls[h.Ops[e].Value] = append(calls[h.Ops[e].Value], h.Ops[e].Call)
	}
	acks, ledgers := h.ByReturn(of(history.Ack)), make([]ledger, len(lives))
	var example []history.Index
	count := 0
	for _, d := range h.ByCall(of(history.Deq)) {
		op := &h.Ops[d]
		for ; len(acks) > 0 && h.Ops[acks[0]].Precedes(*op); acks = acks[1:] {
			l := &ledgers[h.Ops[acks[0]].Value]
			if l.settled == 0 || l.answered == l.absorbed && l.answered < l.begun {
				l.settled, l.absorbed, l.ack = l.settled+1, l.begun, acks[0]
			}
			l.answered = min(l.answered+1, l.begun)
		}
		l, copies := &ledgers[op.Value], calls[op.Value]
		if l.begun++; l.settled > 0 && (int(l.settled) >= len(copies) || op.Return < copies[l.settled]) {
			if count++; example == nil {
				example = []history.Index{d, l.ack, lives[op.Value].Enqueue, lives[op.Value].Delivery}
			}
		}
	}
	return aspect(witness.VRepet, count, func() []history.Index { return example })
}

// disordered gives each late value a pending dequeue as its first delivery, if one was called in time.
// The value that was overtaken first is served first.
func disordered(h *history.History, late []Late) claim.Aspect {
	late = slices.SortedStableFunc(slices.Values(late), func(a, b Late) int { return cmp.Compare(h.Ops[a.Overtaker].Return, h.Ops[b.Overtaker].Return) })
	all := len(late)
	if all > 0 {
		pending := h.ByCall(h.Select(func(op history.Op) bool { return op.Kind == history.Deq && op.Pending }))
		late = slices.DeleteFunc(late, func(l Late) bool {
			excused := len(pending) > 0 && !h.Ops[l.Overtaker].Precedes(h.Ops[pending[0]])
			if excused {
				pending = pending[1:]
			}
			return excused
		})
	}
	a := aspect(witness.VOrd, len(late), func() []history.Index {
		l := late[0]
		newer := h.ByCall(h.Select(func(op history.Op) bool { return op.Kind == history.Enq && op.Value == h.Ops[l.Overtaker].Value }))
		return []history.Index{l.Enqueue, l.Delivery, newer[0], l.Overtaker}
	})
	if all > 0 && len(late) == 0 {
		a.Note = "assuming that pending dequeues were the first deliveries of the late values"
	} else if len(late) == 0 && !h.Distinct() {
		a.Note = "going by the first copy of each value"
	}
	return a
}
