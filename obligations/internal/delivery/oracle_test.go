package delivery_test

import (
	"slices"

	"github.com/qproof/qproof/history"
)

// This file decides each violation from its definition, by trying every way that things could have gone.

func isEnqueue(op history.Op) bool { return op.Kind == history.Enq }

func such(h *history.History, keep func(history.Op) bool) []history.Op {
	return slices.DeleteFunc(slices.Clone(h.Ops), func(op history.Op) bool { return !keep(op) })
}

func deliveries(h *history.History, v history.Value) []history.Op {
	return such(h, func(op history.Op) bool { return op.Took() && op.Value == v })
}

func isFresh(h *history.History) bool {
	return slices.ContainsFunc(such(h, history.Op.Took), func(d history.Op) bool {
		return len(such(h, func(e history.Op) bool { return isEnqueue(e) && e.Value == d.Value && e.Call <= d.Return })) == 0
	})
}

func isLost(h *history.History) bool {
	empties := such(h, history.Op.Empty)
	if len(empties) == 0 {
		return false
	}
	end := slices.MaxFunc(empties, func(a, b history.Op) int { return int(1000*(a.Call-b.Call) + a.Return - b.Return) })
	if slices.ContainsFunc(h.Ops, func(op history.Op) bool {
		gives := op.Kind == history.Nack
		return (isEnqueue(op) || op.Took() || gives) && end.Return < op.Call || gives && !op.Pending && end.Call <= op.Return
	}) {
		return false
	}
	accepted, out := valuesOf(h.Ops, func(op history.Op) bool { return isEnqueue(op) && op.Return < end.Call }), valuesOf(h.Ops, history.Op.Took)
	settled := valuesOf(h.Ops, func(op history.Op) bool { return op.Kind == history.Ack || op.Took() && op.Drain })
	once := valuesOf(h.Ops, func(op history.Op) bool { return op.Took() && op.Precedes(end) }).with(nil, func(int, int) int { return 1 })
	return accepted.minus(out).size() > 0 || len(such(h, history.Op.Answers)) > 0 && accepted.minus(settled).size()+once.minus(settled).size() > 0
}

// canAvoidAcked looks, value by value, for a copy for each delivery and a delivery for each ack, such
// that no delivery of a copy begins after an ack of it has returned.
func canAvoidAcked(h *history.History) bool {
	for v := range valuesOf(h.Ops, isEnqueue) {
		out, copies := deliveries(h, v), such(h, func(op history.Op) bool { return isEnqueue(op) && op.Value == v })
		acks := such(h, func(op history.Op) bool { return op.Kind == history.Ack && op.Value == v && !op.Pending })
		var answer func(took, answered []int) bool
		answer = func(took, answered []int) bool {
			if len(answered) == len(acks) {
				return true
			}
			ack := acks[len(answered)]
			for d := range out {
				again := false
				for other := range out {
					again = again || took[other] == took[d] && ack.Precedes(out[other])
				}
				if !again && !slices.Contains(answered, d) && !ack.Precedes(copies[took[d]]) && answer(took, append(answered, d)) {
					return true
				}
			}
			return false
		}
		var take func(took []int) bool
		take = func(took []int) bool {
			if len(took) == len(out) {
				return answer(took, nil)
			}
			for e := range copies {
				if !out[len(took)].Precedes(copies[e]) && take(append(took, e)) {
					return true
				}
			}
			return false
		}
		if !take(nil) {
			return false
		}
	}
	return true
}

// canOrder looks for an order of first deliveries that keeps to that of the enqueues. A value's first
// delivery is one of its own or a pending dequeue, and takes effect before any of its own returns.
// Where values repeat, that value's first copy to come out may be any that is not among the oldest few
// that never do, so this asks only for some enqueue of each.
func canOrder(h *history.History) bool {
	var from func(left []history.Value, pending []history.Op, now, newest int64) bool
	from = func(left []history.Value, pending []history.Op, now, newest int64) bool {
		for n, v := range left {
			own := deliveries(h, v)
			copies := such(h, func(op history.Op) bool { return isEnqueue(op) && op.Value == v })
			slices.SortFunc(copies, func(a, b history.Op) int { return int(min(a.Return, 1000) - min(b.Return, 1000)) })
			accepted := len(slices.DeleteFunc(slices.Clone(copies), func(op history.Op) bool { return op.Pending }))
			if copies[max(accepted-len(own), 0)].Return < newest {
				continue
			}
			began := slices.MinFunc(copies, func(a, b history.Op) int { return int(a.Call - b.Call) }).Call
			for k, first := range slices.Concat(pending, own) {
				at, others := max(now, first.Call), pending
				if k < len(pending) {
					others = slices.Delete(slices.Clone(pending), k, k+1)
				}
				if !slices.ContainsFunc(own, func(d history.Op) bool { return d.Return < at }) &&
					from(slices.Delete(slices.Clone(left), n, n+1), others, at, max(newest, began)) {
					return true
				}
			}
		}
		return len(left) == 0
	}
	var values []history.Value
	for v := range valuesOf(h.Ops, isEnqueue) {
		if len(deliveries(h, v)) > 0 {
			values = append(values, v)
		}
	}
	return from(values, such(h, func(op history.Op) bool { return op.Kind == history.Deq && op.Pending }), -1000, -1000)
}
