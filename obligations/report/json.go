package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/internal/jsonout"
	"github.com/qproof/qproof/obligations/internal/prose"
	"github.com/qproof/qproof/obligations/internal/verdict"
)

type fileJSON struct {
	Version int    `json:"version"`
	File    string `json:"file"`
	queueJSON
	Queues []queueJSON `json:"queues,omitempty"`
	Error  string      `json:"error,omitempty"`
	Line   int         `json:"line,omitempty"`
}

type queueJSON struct {
	Queue      json.RawMessage             `json:"queue,omitempty"`
	Verdict    string                      `json:"verdict"`
	Engine     obligations.Engine          `json:"engine,omitempty"`
	Operations int                         `json:"operations,omitempty"`
	Accepted   bool                        `json:"accepted"`
	Violation  *violationJSON              `json:"violation,omitempty"`
	SolverOnly bool                        `json:"solver_only,omitempty"`
	Lost       int                         `json:"lost,omitempty"`
	Aspects    map[witness.Kind]aspectJSON `json:"aspects,omitempty"`
	Guarantee  obligations.Guarantee       `json:"guarantee,omitempty"`
	Summary    *summaryJSON                `json:"summary,omitempty"`
	Reason     string                      `json:"reason,omitempty"`
}

type violationJSON struct {
	Kind        witness.Kind    `json:"kind"`
	Operations  []int           `json:"operations"`
	Lines       []int32         `json:"lines"`
	Queue       json.RawMessage `json:"queue,omitempty"`
	Explanation string          `json:"explanation"`
	Time        int64           `json:"time"`
	Note        *noteJSON       `json:"note,omitempty"`
}

type aspectJSON struct {
	Status  obligations.Status `json:"status"`
	Count   *int               `json:"count,omitempty"`
	Allowed bool               `json:"allowed,omitempty"`
	Example *violationJSON     `json:"example,omitempty"` // unless it is the violation
	Note    string             `json:"note,omitempty"`
}

// WriteJSON writes the result as one object on one line. With Options.Witness
// the object is a certificate.
func (q Queues) WriteJSON(w io.Writer, o Options) error {
	object := q.object(o)
	var head bytes.Buffer
	if err := jsonout.NewEncoder(&head).Encode(object); err != nil {
		return err
	}
	if !o.Witness || object.Verdict != string(obligations.Linearizable) {
		_, err := head.WriteTo(w)
		return err
	}
	order, err := q.linearization()
	if err != nil {
		return err
	}
	b := bufio.NewWriterSize(w, 1<<16)
	_, _ = b.Write(bytes.TrimSuffix(head.Bytes(), []byte("}\n"))) // Flush reports errors
	q.writeWitness(b, order)
	_, _ = b.WriteString("}\n")
	return b.Flush()
}

func (q Queues) object(o Options) fileJSON {
	worst := q.Worst()
	out := fileJSON{Version: jsonout.Version, File: worst.File}
	if worst.Err != nil {
		out.Verdict, out.Error = verdict.Error, worst.Err.Error()
		if bad, ok := errors.AsType[*format.Error](worst.Err); ok {
			out.Line = bad.Line
		}
		return out
	}
	out.queueJSON = worst.object(o)
	if q.keyed() {
		out.Queue, out.Aspects, out.Lost, out.Summary = nil, nil, 0, &summaryJSON{}
		for n, c := range q {
			out.Queues = append(out.Queues, c.object(o))
			out.Lost += out.Queues[n].Lost
			out.Summary.add(out.Queues[n].Summary)
		}
	}
	out.Operations = q.operations()
	return out
}

func (c Check) object(o Options) queueJSON {
	r := c.Result
	out := queueJSON{Verdict: string(r.Verdict), Engine: r.Engine, Accepted: r.Accepted, SolverOnly: r.SolverOnly, Reason: r.Reason}
	if c.History != nil {
		out.Queue, out.Operations = json.RawMessage(c.History.Queue), len(c.History.Ops)
	}
	told := c.account(o)
	if out.Guarantee = r.Guarantee; told != nil {
		out.Summary, out.Lost = summarize(c.History, told.FullSummary(), o), told.SurelyLost()
	} else if c.History != nil {
		out.Summary = summarize(c.History, r.Summary(c.History), o)
	}
	if r.Violation != nil {
		out.Violation = c.violation(told, r.Violation)
	}
	out.Aspects = map[witness.Kind]aspectJSON{}
	for _, a := range r.Aspects {
		aspect := aspectJSON{Status: a.Status, Allowed: a.Allowed, Note: a.Note}
		if a.Count > 0 || a.Status == obligations.Clear {
			aspect.Count = &a.Count
		}
		if a.Example != nil && a.Example != r.Violation {
			aspect.Example = c.violation(told, a.Example)
		}
		out.Aspects[a.Kind] = aspect
	}
	return out
}

func (c Check) violation(told *prose.Account, v *witness.Violation) *violationJSON {
	h := c.History
	out := &violationJSON{Kind: v.Kind, Operations: []int{}, Lines: []int32{}, Queue: json.RawMessage(h.Queue), Explanation: told.Explain(v)}
	out.Time = prose.Moment(h, v)
	if note, found := h.NearestNote(out.Time); found {
		out.Note = &noteJSON{note.Text, h.Clock.Reading(note.Time), note.Line}
	}
	out.Time = h.Clock.Reading(out.Time)
	for _, i := range slices.SortedFunc(slices.Values(v.Ops), func(a, b history.Index) int { return h.ID(a) - h.ID(b) }) {
		out.Operations, out.Lines = append(out.Operations, h.ID(i)), append(out.Lines, h.Ops[i].Line)
	}
	return out
}
