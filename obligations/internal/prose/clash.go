package prose

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
)

// clashing explains VOrd or VWit among repeated values.
func (c cast) clashing(kind witness.Kind, clash *obligations.Clash) string {
	text := "Values repeat, but no way of matching dequeues to enqueues keeps them in order"
	if kind == witness.VWit {
		text += " and lets each empty dequeue find the queue empty"
	}
	if clash == nil {
		return text + "."
	}
	d, where := c.h.Ops[clash.Dequeue], "dequeue at "+c.h.Where(clash.Dequeue)
	if d.Drain {
		where = "drain at " + c.h.Where(clash.Dequeue)
	}
	switch {
	case clash.Guessed:
		text += fmt.Sprintf(". The search for one gets no further than the %s.", where)
	case clash.Behind != nil:
		text += fmt.Sprintf(". By the %s, %s had come out so often that the copy enqueued at %s, or a later one, was needed. But before that enqueue, %s.",
			where, c.value(clash.Dequeue), c.h.Where(*clash.Behind), c.waiting(c.h.Ops[*clash.Behind].Call, d.Return).describe(c.h, "had not come out by then"))
	case d.Empty():
		if left := c.waiting(d.Call, d.Return); left.total > left.pending {
			return text + fmt.Sprintf(". The queue is never empty during the %s: before it began, %s.", where, left.describe(c.h, "had not come out when it ended"))
		}
		text += fmt.Sprintf(". None gets past the %s, which cannot find the queue empty if the earlier ones do", where)
		if clash.Could != nil {
			text += ": " + c.either(clash.Could) + " could be at the head there"
		}
		text += "."
	case d.Drain:
		text += fmt.Sprintf(". None gets past the %s, one of whose values, %s, cannot come out in its turn.", where, c.value(clash.Dequeue))
	case clash.Heads != nil:
		text += fmt.Sprintf(". None gets past the %s: only %s can be at the head there, but it returned %s.", where, c.either(clash.Heads), c.value(clash.Dequeue))
	case clash.Could != nil:
		text += fmt.Sprintf(". None gets past the %s: %s could be at the head there, but not %s, which it returned.", where, c.either(clash.Could), c.value(clash.Dequeue))
	default:
		text += fmt.Sprintf(". None gets past the %s: %s cannot be at the head there.", where, c.value(clash.Dequeue))
	}
	return text + c.leftOver()
}

const mostValues = 6

func (c cast) either(values []history.Value) string {
	var texts []string
	for _, v := range values[:min(len(values), mostValues)] {
		texts = append(texts, c.h.Values.Brief(v))
	}
	if len(values) > mostValues {
		texts[mostValues-1] = fmt.Sprintf("one of %d others", len(values)-mostValues+1)
	}
	return List(texts, "or")
}

// A residue is the copies of each value that went in and did not come out, with the pending
// dequeues that may have taken some.
type residue struct {
	copies         []int // by value
	total, pending int
}

// waiting counts the values whose enqueues returned before since, less the dequeues called by until.
func (c cast) waiting(since, until int64) residue {
	r := residue{copies: make([]int, c.h.Values.Len())}
	for _, op := range c.h.Ops {
		switch {
		case op.Kind == history.Enq && op.Return < since:
			r.copies[op.Value]++
		case op.Took() && op.Call <= until:
			r.copies[op.Value]--
		case op.Kind == history.Deq && op.Pending && op.Call <= until:
			r.pending++
		}
	}
	for _, n := range r.copies {
		r.total += max(n, 0)
	}
	return r
}

// describe gives the counts, the largest first.
func (r residue) describe(h *history.History, fate string) string {
	var values []history.Value
	for v, n := range r.copies {
		if n > 0 {
			values = append(values, history.Value(v))
		}
	}
	slices.SortStableFunc(values, func(a, b history.Value) int { return r.copies[b] - r.copies[a] })
	var counts []string
	for _, v := range values[:min(len(values), mostValues)] {
		counts = append(counts, h.Values.Brief(v)+" "+times(r.copies[v]))
	}
	if len(values) > mostValues {
		counts = append(counts, "...")
	}
	text := fmt.Sprintf("%s had gone in that %s (%s)", Plural(r.total, "value"), fate, strings.Join(counts, ", "))
	if r.pending > 0 {
		text += fmt.Sprintf(", and pending dequeues can have taken at most %d", r.pending)
	}
	return text
}

// leftOver counts the values that never came out, unless the summary has called them lost.
func (c cast) leftOver() string {
	if len(c.Lost) > 0 || c.Overtaken > 0 || len(c.Missing) <= c.Pending {
		return ""
	}
	return fmt.Sprintf(" In all, %s acknowledged and never delivered, and may be lost or still in the queue: %s.", valuesWere(len(c.Missing)), c.which(c.Missing))
}
