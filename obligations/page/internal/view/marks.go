package view

import (
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/obligations"
)

// A mark is a word that the page puts on some operations, such as "lost".
type mark struct {
	Name    string `json:"name"`
	Meaning string `json:"meaning"`
	Tone    Tone   `json:"tone"`
	Count   int    `json:"count"`

	ops []history.Index // in order of call
}

// newMarks returns the marks that some operation has.
func newMarks(h *history.History, s obligations.Summary) []mark {
	marks := []mark{}
	add := func(name string, tone Tone, meaning string, ops []history.Index) {
		if len(ops) > 0 {
			marks = append(marks, mark{name, meaning, tone, len(ops), h.ByCall(slices.Clone(ops))})
		}
	}
	stranded := Tone("") // it is no fault that a run ends with values in the queue
	if s.Ended || s.Excused > 0 || s.Overtaken > 0 {
		stranded = Open
	}
	late := make([]history.Index, len(s.Late))
	for n, l := range s.Late {
		late[n] = l.Delivery
	}
	add("lost", Bad, "accepted, but never delivered or never acked, and the queue ended empty", s.Lost)
	add("unexpected", Bad, "delivered, but never enqueued", s.Unexpected)
	add("duplicated", Open, "delivered more often than it was enqueued", s.Duplicated)
	add("late", Open, "delivered after newer values", late)
	add("undelivered", stranded, "not delivered by the end of the history", without(h, s.Missing, s.Lost))
	add("unacked", stranded, "delivered, but not acked by the end of the history", without(h, s.Unacked, s.Lost))
	add("pending", "", "never returned", h.Select(func(op history.Op) bool { return op.Pending }))
	return marks
}

func without(h *history.History, ops, others []history.Index) []history.Index {
	other := make([]bool, len(h.Ops))
	for _, i := range others {
		other[i] = true
	}
	return slices.DeleteFunc(slices.Clone(ops), func(i history.Index) bool { return other[i] })
}
