package witness

import (
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
)

// Lost is the kind of violation that only a broker has: a value that it accepted is gone.
const Lost Kind = "Lost"

// DeliveryKinds returns the ways to break at-least-once delivery, in the order of their reporting.
// The paper's names have a weaker sense there, which [CheckDelivery] gives.
func DeliveryKinds() []Kind { return []Kind{VFresh, Lost, VRepet, VOrd} }

// CheckDelivery checks that h has the violation v of at-least-once delivery. A delivery is a
// dequeue that took a value. The kinds, and the operation that v must name, are:
//
//	VFresh  a delivery that returned before any enqueue of its value began
//	Lost    an enqueue of a value that came out, or was settled, less often than it was accepted
//	VRepet  a delivery that began when every copy of its value had been acked
//	VOrd    a delivery by whose return too many older values had yet to be delivered at all
//
// Any further operations in v only show where to look.
func CheckDelivery(h *history.History, v Violation) error {
	shows := map[Kind]func(*history.History, history.Index) bool{VFresh: isFresh, Lost: isLost, VRepet: followsAck, VOrd: overtakes}[v.Kind]
	const most = 16 // since each takes a pass over the history
	switch {
	case shows == nil:
		return fmt.Errorf("%q is no kind of violation of at-least-once delivery", v.Kind)
	case len(v.Ops) > most:
		return fmt.Errorf("the violation names more than %d operations", most)
	case slices.ContainsFunc(v.Ops, func(i history.Index) bool { return !has(h, i) }):
		return errors.New("the violation names an operation that is not in the history")
	case !slices.ContainsFunc(v.Ops, func(i history.Index) bool { return shows(h, i) }):
		return fmt.Errorf("not %s: none of its operations shows that", v.Kind)
	}
	return nil
}

func isFresh(h *history.History, d history.Index) bool {
	return h.Ops[d].Took() && !slices.ContainsFunc(h.Ops, func(op history.Op) bool {
		return op.Kind == history.Enq && op.Value == h.Ops[d].Value && !h.Ops[d].Precedes(op)
	})
}

// An Ending is the last time that a queue was seen empty.
type Ending struct {
	Empty    history.Index // the empty dequeue that is called last, or Unused
	Deadline int64         // what returned before this came before the queue was seen empty
	// Spoiler is an enqueue or delivery that follows Empty, or a nack that may. If there is none it is
	// Unused, and the history ends with Empty.
	Spoiler history.Index
}

// IsFinal reports whether the history ends with the queue seen empty.
func (e Ending) IsFinal() bool { return e.Empty != Unused && e.Spoiler == Unused }

// End returns the Ending of h.
func End(h *history.History) Ending {
	end := Unused
	for i, op := range h.Ops {
		if op.Empty() && (end == Unused || op.Call > h.Ops[end].Call || op.Call == h.Ops[end].Call && op.Return > h.Ops[end].Return) {
			end = history.Index(i)
		}
	}
	if end == Unused {
		return Ending{Unused, -history.Never - 1, Unused}
	}
	e := Ending{end, deadline(h, h.Ops[end]), Unused}
	if i := slices.IndexFunc(h.Ops, func(op history.Op) bool {
		if op.Kind == history.Nack && !op.Pending {
			return op.Return >= e.Deadline
		}
		return op.Kind != history.Ack && (op.Kind != history.Deq || op.Took()) && h.Ops[end].Precedes(op)
	}); i >= 0 {
		e.Spoiler = history.Index(i)
	}
	return e
}

// deadline is the call of an empty dequeue. But that of a drain is dated from the last enqueue of what
// the drain took. If that value had been enqueued before, the drain may have had the older copy,
// redelivered, and only the drain's own call is sure.
func deadline(h *history.History, empty history.Op) int64 {
	const unknown, dating, older = 0, 1, 2
	values, t := map[history.Value]int{}, empty.Call
	for _, op := range h.Ops {
		if empty.Drain && op.Kind == history.Enq && op.Call == empty.Call {
			values[op.Value] = dating
		}
	}
	if len(values) == 0 {
		return t
	}
	for _, op := range h.Ops {
		if op.Kind == history.Enq && op.Call < empty.Call && values[op.Value] != unknown {
			values[op.Value] = older
		}
	}
	for _, op := range h.Ops {
		if op.Drain && op.Took() && values[op.Value] == older {
			t = min(t, op.Call)
		}
	}
	return t
}

// isLost counts the copies of e's value. Each that was accepted before the end must have been
// delivered. If consumers answer, each must also have been acked or drained, as must a value that
// was delivered before the end.
func isLost(h *history.History, e history.Index) bool {
	end := End(h)
	if !end.IsFinal() || h.Ops[e].Kind != history.Enq {
		return false
	}
	var accepted, delivered, settled, out int
	for _, op := range h.Ops {
		switch {
		case op.Value != h.Ops[e].Value:
		case op.Kind == history.Enq && op.Return < end.Deadline:
			accepted++
		case op.Took() && op.Drain:
			delivered, settled = delivered+1, settled+1
		case op.Took():
			if delivered++; op.Return < end.Deadline {
				out = 1
			}
		case op.Kind == history.Ack:
			settled++
		}
	}
	return delivered < accepted || (h.Acking || slices.ContainsFunc(h.Ops, history.Op.Answers)) && settled < max(accepted, out)
}

// followsAck counts the fewest copies of d's value that the acks before it can have settled. Each
// ack answers a delivery of its own, and all the deliveries that began before a copy was settled
// may have been of that copy. So an ack settles a further copy only once those are all answered.
func followsAck(h *history.History, d history.Index) bool {
	ofValue := func(keep func(history.Op) bool) []history.Index {
		return h.Select(func(op history.Op) bool { return op.Value == h.Ops[d].Value && keep(op) })
	}
	deliveries := h.ByCall(ofValue(history.Op.Took))
	var settled, begun, absorbed, answered int
	for _, a := range h.ByReturn(ofValue(func(op history.Op) bool { return op.Kind == history.Ack && op.Precedes(h.Ops[d]) })) {
		for begun < len(deliveries) && !h.Ops[a].Precedes(h.Ops[deliveries[begun]]) {
			begun++
		}
		if settled == 0 || answered == absorbed && answered < begun {
			settled, absorbed = settled+1, begun
		}
		answered = min(answered+1, begun) // an ack with no delivery left to answer repeats another
	}
	copies := ofValue(func(op history.Op) bool { return op.Kind == history.Enq && !h.Ops[d].Precedes(op) })
	return h.Ops[d].Took() && settled > 0 && settled >= len(copies)
}

// overtakes counts the values that must have had a first delivery by the time that d returned, since
// they were enqueued before a value that had come out by then, and that had none until later. Each
// needs a pending dequeue.
func overtakes(h *history.History, d history.Index) bool {
	by, lives := h.Ops[d].Return, Lives(h)
	newest, pending := -history.Never-1, 0 // the latest first attempt, among the values that are out
	for _, op := range h.Ops {
		if op.Took() && op.Return <= by && lives[op.Value].Enqueue != Unused {
			newest = max(newest, lives[op.Value].Attempted)
		} else if op.Kind == history.Deq && op.Pending && op.Call <= by {
			pending++
		}
	}
	for _, life := range lives {
		if life.Delivery != Unused && life.Accepted < newest && by < h.Ops[life.Delivery].Call {
			pending--
		}
	}
	return h.Ops[d].Took() && pending < 0
}

// A Life sums up all the copies of one value.
type Life struct {
	Enqueue, Delivery history.Index // the first of each to be called, or Unused

	// Attempted is the call of that enqueue. Accepted is when a copy that was delivered was surely in
	// the queue: the first return, after leaving out as many as never came out. It may be Never.
	Attempted, Accepted int64
}

// Lives returns the Life of each value.
func Lives(h *history.History) []Life {
	lives := slices.Repeat([]Life{{Unused, Unused, history.Never, history.Never}}, h.Values.Len())
	missing := make([]int32, len(lives))
	for i, op := range h.Ops {
		switch life := &lives[op.Value]; {
		case op.Kind == history.Enq:
			if life.Enqueue == Unused || op.Call < life.Attempted {
				life.Enqueue, life.Attempted = history.Index(i), op.Call
			}
			if !op.Pending {
				missing[op.Value]++
			}
		case op.Took():
			if missing[op.Value]--; life.Delivery == Unused || op.Call < h.Ops[life.Delivery].Call {
				life.Delivery = history.Index(i)
			}
		}
	}
	for _, e := range h.ByReturn(h.Select(func(op history.Op) bool { return op.Kind == history.Enq && !op.Pending })) {
		if op := &h.Ops[e]; missing[op.Value] > 0 {
			missing[op.Value]--
		} else {
			lives[op.Value].Accepted = min(lives[op.Value].Accepted, op.Return)
		}
	}
	return lives
}
