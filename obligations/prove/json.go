package prove

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"

	"github.com/qproof/qproof/obligations/verify"
)

type resultJSON struct {
	Version int    `json:"version"`
	File    string `json:"file"`
	Verdict string `json:"verdict"`
	boundedJSON
	Assumptions []string         `json:"assumptions,omitempty"`
	Obligations []obligationJSON `json:"obligations,omitempty"`
	Invariants  []invariantJSON  `json:"invariants,omitempty"`
	Reason      string           `json:"reason,omitempty"`
	Error       string           `json:"error,omitempty"`
}

// boundedJSON holds the keys that are as in a result of verify.
type boundedJSON struct {
	Queue     json.RawMessage `json:"queue,omitempty"`
	Bounds    json.RawMessage `json:"bounds,omitempty"`
	Violation json.RawMessage `json:"violation,omitempty"`
	Races     json.RawMessage `json:"races,omitempty"`
}

type obligationJSON struct {
	Name   verify.Name `json:"name"`
	Status Verdict     `json:"status"`
	Detail string      `json:"detail,omitempty"`
}

type invariantJSON struct {
	Program string   `json:"program"`
	Where   string   `json:"where"`
	Lemmas  []string `json:"lemmas"`
}

// WriteJSON writes one object on one line for the input called name. If failure
// is not nil, it is the error that came with r.
func (r Result) WriteJSON(w io.Writer, name string, failure error) error {
	out := resultJSON{Version: 1, File: name, Verdict: string(r.Verdict), Reason: r.Reason}
	var bounded bytes.Buffer
	if err := cmp.Or(r.Bounded, &verify.Result{Queue: r.Queue}).WriteJSON(&bounded, name, nil); err != nil {
		return err
	}
	if err := json.Unmarshal(bounded.Bytes(), &out.boundedJSON); err != nil {
		return err
	}
	if failure != nil {
		out.Verdict, out.Reason, out.Error = "error", "", failure.Error()
	}
	for _, o := range r.Obligations {
		out.Assumptions = Assumptions()
		out.Obligations = append(out.Obligations, obligationJSON{o.Name, map[bool]Verdict{true: Proved, false: Unknown}[o.Proved], o.Detail})
	}
	for _, i := range r.Invariants {
		out.Invariants = append(out.Invariants, invariantJSON(i))
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(out)
}
