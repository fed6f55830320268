package view

import (
	"encoding/json"
	"math"
	"strconv"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
)

// A Timeline is a history, or the viewport of a long one.
type Timeline struct {
	Total   int  `json:"total"`   // operations in the history
	Culprit int  `json:"culprit"` // operations in the violation
	Forced  bool `json:"forced"`  // the Match is the one worth trying, and no witness

	// Ops has the operations that matter most first, so any prefix is a viewport.
	Ops []json.RawMessage `json:"ops"`
}

// An operation has its times as strings, since JavaScript would round numbers.
type operation struct {
	ID      int    `json:"id"`
	Line    int32  `json:"line,omitempty"`
	Place   int32  `json:"place"` // in order of call; a jump shows what is left out
	Lane    int32  `json:"lane"`
	Process Text   `json:"process,omitempty"`
	Label   Text   `json:"label"`
	Value   Text   `json:"value,omitempty"`
	Kind    string `json:"kind"`
	Call    string `json:"call"`
	Return  string `json:"return,omitempty"`
	Culprit bool   `json:"culprit,omitempty"`
	Takes   *int   `json:"takes,omitempty"` // the id of the matched enqueue
	Turn    int    `json:"turn,omitempty"`  // in the linearization, from 1
	Point   string `json:"point,omitempty"` // when it takes effect
}

// NewTimeline draws h with the evidence in r. The violation v may be nil.
func NewTimeline(h *history.History, r obligations.Result, v *witness.Violation) (*Timeline, error) {
	t, match := &Timeline{Total: len(h.Ops)}, r.Match
	var culprits, order []history.Index
	if v != nil {
		culprits = v.Ops
	}
	var err error
	if r.Verdict == obligations.Linearizable {
		if order, err = witness.Linearize(h, match); err != nil {
			return nil, err
		}
	} else if v != nil && h.Distinct() {
		match, t.Forced = witness.Forced(h), true
	}
	w := newViewport(h, culprits)
	t.Culprit, t.Ops = len(w.culprits), make([]json.RawMessage, len(w.ops))
	points := linearizationPoints(h, order)
	for n, i := range w.ops {
		op := describe(h, i)
		op.Place, op.Culprit = w.place[i], w.culprits[i]
		if match != nil && match[i] >= 0 {
			op.Takes = new(h.ID(match[i]))
		}
		if p := points[i]; p.turn > 0 {
			op.Turn, op.Point = p.turn, strconv.FormatInt(p.time, 10)
		}
		if t.Ops[n], err = json.Marshal(op); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func describe(h *history.History, i history.Index) operation {
	op := h.Ops[i]
	out := operation{
		ID: h.ID(i), Line: op.Line, Lane: int32(op.Process), Label: Short(h.Describe(i)),
		Kind: op.Kind.String(), Call: strconv.FormatInt(op.Call, 10),
	}
	if !op.Pending {
		out.Return = strconv.FormatInt(op.Return, 10)
	}
	if op.Value != history.Null {
		out.Value = Short(h.Values.Text(op.Value))
	}
	if n, ok := h.Processes.AsInt(op.Process); ok {
		out.Process = Text("p" + strconv.FormatInt(n, 10))
	} else if op.Process != history.Null {
		out.Process = Short(h.Processes.Text(op.Process))
	}
	return out
}

type point struct {
	turn int
	time int64
}

// linearizationPoints lets each operation take effect as early as order allows.
// That is never after its return, since a linearization respects real time.
func linearizationPoints(h *history.History, order []history.Index) []point {
	points, time := make([]point, len(h.Ops)), int64(math.MinInt64)
	for n, i := range order {
		time = max(time, h.Ops[i].Call)
		points[i] = point{n + 1, time}
	}
	return points
}
