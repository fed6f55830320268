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
	d, where := c.h.Ops[clash.Dequeue], c.h.Where(clash.Dequeue)
	switch {
	case clash.Guessed:
		text += fmt.Sprintf(". The search for one gets no further than the dequeue at %s.", where)
	case clash.Behind != nil:
		text += fmt.Sprintf(". By the dequeue at %s, %s had come out so often that the copy enqueued at %s, or a later one, was needed. But before that enqueue, %s.",
			where, c.value(clash.Dequeue), c.h.Where(*clash.Behind), c.waiting(c.h.Ops[*clash.Behind].Call, d.Return).describe(c.h, "had not come out by then"))
	case d.Empty():
		text += fmt.Sprintf(". None gets past the dequeue at %s, during which the queue is never empty", where)
		if left := c.waiting(d.Call, d.Return); left.total > left.pending {
			return text + ": before it began, " + left.describe(c.h, "had not come out when it ended") + "." + c.missing(d, left)
		} else if clash.Could != nil {
			text += ": " + c.either(clash.Could) + " could be at the head there"
		}
		text += "."
	case clash.Heads != nil:
		text += fmt.Sprintf(". None gets past the dequeue at %s: only %s can be at the head there, but it returned %s.", where, c.either(clash.Heads), c.value(clash.Dequeue))
	case clash.Could != nil:
		text += fmt.Sprintf(". None gets past the dequeue at %s: %s could be at the head there, but not %s, which it returned.", where, c.either(clash.Could), c.value(clash.Dequeue))
	default:
		text += fmt.Sprintf(". None gets past the dequeue at %s: %s cannot be at the head there.", where, c.value(clash.Dequeue))
	}
	return text + c.missing(d, residue{})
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
		counts = append(counts, fmt.Sprintf("%d × %s", r.copies[v], h.Values.Brief(v)))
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

// missing counts the values that are missing at the end, if they are more than have been told of and
// than pending dequeues explain. They are surely lost only if the queue was found empty after them.
func (c cast) missing(fault history.Op, told residue) string {
	if empties := c.h.ByCall(c.h.Select(history.Op.Empty)); len(empties) > 0 {
		last := empties[len(empties)-1]
		if left := c.waiting(c.h.Ops[last].Call, history.Never); left.total > max(left.pending, told.total) {
			return fmt.Sprintf(" Values are missing: before the queue was last found empty, at %s, %s.", c.h.Where(last), left.describe(c.h, "never came out"))
		}
	}
	if left := c.waiting(history.Never, history.Never); told.total == 0 && left.total > left.pending && !c.emptiedAfter(fault) {
		return fmt.Sprintf(" In all, %s: they are lost, or still in the queue.", left.describe(c.h, "never came out"))
	}
	return ""
}

func (c cast) emptiedAfter(fault history.Op) bool {
	return slices.ContainsFunc(c.h.Ops, func(op history.Op) bool { return op.Empty() && fault.Precedes(op) })
}
