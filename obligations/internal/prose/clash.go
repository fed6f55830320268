package prose

import (
	"fmt"
	"strings"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
)

// clashing explains VOrd or VWit among repeated values.
func (c cast) clashing(kind witness.Kind, clash *obligations.Clash) string {
	const opening = "Values repeat, but no way of matching dequeues to enqueues "
	if clash == nil && kind == witness.VOrd {
		return opening + "keeps them in order. The trouble lies among the dequeues shown."
	}
	if clash == nil {
		return opening + "in order lets each empty dequeue find the queue empty. The trouble lies among the dequeues shown."
	}
	given := opening + "suits the dequeues shown. Given the rest of the history"
	d := clash.Dequeue
	switch {
	case c.h.Ops[d].Empty():
		return fmt.Sprintf("%s, the queue is never empty during the dequeue at %s.", given, c.h.Where(d)) + c.surplus(c.h.Ops[d])
	case clash.Heads == nil:
		return fmt.Sprintf("%s, %s cannot be at the head for the dequeue at %s.", given, c.value(d), c.h.Where(d))
	}
	var heads []string
	for _, v := range clash.Heads {
		heads = append(heads, c.h.Values.Brief(v))
	}
	if last := len(heads) - 1; last > 0 {
		heads = []string{strings.Join(heads[:last], ", ") + " or " + heads[last]}
	}
	return fmt.Sprintf("%s, only %s can be at the head for the dequeue at %s, but it returned %s.", given, heads[0], c.h.Where(d), c.value(d))
}

// surplus says so if counting alone shows that values wait throughout an empty dequeue.
func (c cast) surplus(empty history.Op) string {
	in, out := 0, 0
	for _, op := range c.h.Ops {
		if op.Kind == history.Enq && op.Precedes(empty) {
			in++
		} else if op.Kind == history.Deq && !op.Empty() && !empty.Precedes(op) {
			out++
		}
	}
	if in <= out {
		return ""
	}
	return fmt.Sprintf(" %s had gone in before it began, and no more than %d can have come out before it ended.", Plural(in, "value"), out)
}
