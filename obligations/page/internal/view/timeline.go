package view

import (
	"slices"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
)

// A Timeline is a history as the page draws it. Its counts are those of the whole
// history, however much of it is packed.
type Timeline struct {
	Total    int       `json:"total"`   // operations
	Culprits int       `json:"culprit"` // operations in the violation
	Notes    int       `json:"notes"`
	Repeats  bool      `json:"repeats"`         // some value is enqueued twice
	Lines    string    `json:"lines,omitempty"` // what joins dequeues to enqueues
	Clock    clock     `json:"clock"`
	Marks    []mark    `json:"marks"`
	Overview *overview `json:"overview,omitempty"`
	Packed   packed    `json:"packed"`
}

// A clock is a history.Clock, with the readings that a run covers.
type clock struct {
	Unit      time.Duration `json:"unit"`
	UTC       bool          `json:"utc"`
	Positions bool          `json:"positions"`    // times are not their own readings
	Start     int64         `json:"start,string"` // JavaScript would round a number
	Length    uint64        `json:"length"`
}

// A run is a history with all that the page says of its operations.
type run struct {
	*history.History
	byCall   []history.Index
	place    []int32 // of each operation in byCall
	culprits []history.Index
	marks    []mark
	takes    []history.Index // for each dequeue its enqueue, or a negative number; or nil
	order    []history.Index // the linearization, if there is one
	late     []obligations.Late
}

// NewTimeline draws h with the evidence in r, and marks the operations that s lists.
// The violation v may be nil.
func NewTimeline(h *history.History, r obligations.Result, v *witness.Violation, s obligations.Summary) (*Timeline, error) {
	t := &Timeline{Total: len(h.Ops), Notes: len(h.Notes), Repeats: !h.Distinct(), Clock: newClock(h), Marks: newMarks(h, s)}
	run := &run{History: h, place: make([]int32, len(h.Ops)), marks: slices.Clone(t.Marks), late: s.Late}
	for n := range t.Marks {
		t.Marks[n].ops = nil // a Timeline outlives its history
	}
	run.byCall = h.ByCall(h.Select(func(history.Op) bool { return true }))
	for n, i := range run.byCall {
		run.place[i] = int32(n)
	}
	if v != nil {
		run.culprits = distinct(v.Ops)
	}
	switch {
	case r.Verdict == obligations.Linearizable:
		var err error
		if run.order, err = witness.Linearize(h, r.Match); err != nil {
			return nil, err
		}
		run.takes, t.Lines = r.Match, "the Match"
	case r.Guarantee != "" && !t.Repeats:
		run.takes, t.Lines = sources(h), "from an enqueue to each delivery"
	case v != nil && !t.Repeats:
		run.takes, t.Lines = witness.Forced(h), "the forced Match"
	}
	var slowest []history.Index
	if t.Culprits = len(run.culprits); len(h.Ops) > fewOps {
		t.Overview, slowest = newOverview(run, t.Clock, s)
	}
	p := newPacker(run)
	keep(run, slowest, p)
	t.Packed = p.finish()
	return t, nil
}

func newClock(h *history.History) clock {
	first, last := history.Never, -history.Never-1
	include := func(t int64) { first, last = min(first, h.Clock.Reading(t)), max(last, h.Clock.Reading(t)) }
	for i := range h.Ops {
		if include(h.Ops[i].Call); !h.Ops[i].Pending {
			include(h.Ops[i].Return)
		}
	}
	for _, note := range h.Notes {
		include(note.Time)
	}
	if first > last {
		first, last = 0, 0
	}
	return clock{Unit: h.Clock.Unit, UTC: h.Clock.UTC, Positions: len(h.Clock.Readings) > 0, Start: first, Length: uint64(last - first)}
}

// sources returns for each delivery the one enqueue of its value.
func sources(h *history.History) []history.Index {
	lives, takes := witness.Lives(h), witness.NewMatch(h)
	for _, d := range h.Select(history.Op.Took) {
		takes[d] = lives[h.Ops[d].Value].Enqueue
	}
	return takes
}

// distinct returns ops without repeats, in their order.
func distinct(ops []history.Index) (once []history.Index) {
	seen := map[history.Index]bool{}
	for _, i := range ops {
		if !seen[i] {
			seen[i], once = true, append(once, i)
		}
	}
	return once
}
