package prove

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"strconv"

	"github.com/qproof/qproof/encode/modular"
	"github.com/qproof/qproof/obligations/internal/jsonout"
	"github.com/qproof/qproof/obligations/internal/theorem"
	"github.com/qproof/qproof/obligations/internal/verdict"
	"github.com/qproof/qproof/obligations/verify"
)

type resultJSON struct {
	Version int    `json:"version"`
	File    string `json:"file"`
	Verdict string `json:"verdict"`
	boundedJSON
	Scope       *theorem.Statement `json:"scope,omitempty"`
	Limits      limitsJSON         `json:"limits,omitzero"`
	Theorem     string             `json:"theorem,omitempty"`
	Overflow    overflowJSON       `json:"overflow,omitzero"`
	Assumptions []string           `json:"assumptions,omitempty"`
	Obligations []obligationJSON   `json:"obligations,omitempty"`
	Invariants  []invariantJSON    `json:"invariants,omitempty"`
	Reason      string             `json:"reason,omitempty"`
	Error       string             `json:"error,omitempty"`
}

// boundedJSON holds the keys that are as in a result of verify.
type boundedJSON struct {
	Queue     json.RawMessage `json:"queue,omitempty"`
	Bounds    json.RawMessage `json:"bounds,omitempty"`
	Violation json.RawMessage `json:"violation,omitempty"`
	Hints     json.RawMessage `json:"hints,omitempty"`
	Allowed   json.RawMessage `json:"allowed,omitempty"`
	Races     json.RawMessage `json:"races,omitempty"`
}

type limitsJSON struct {
	Enqueues   json.RawMessage `json:"enqueues,omitempty"` // a number, or "capacity"
	Capacities []int64         `json:"capacities,omitempty"`
}

type overflowJSON struct {
	Bits    int   `json:"bits"`
	Updates int64 `json:"updates"`
}

func (l Limits) json() limitsJSON {
	out := limitsJSON{Capacities: l.Capacities}
	if l.Enqueues == modular.Capacity {
		out.Enqueues = json.RawMessage(`"capacity"`)
	} else if l.Enqueues != modular.Unlimited {
		out.Enqueues = strconv.AppendInt(nil, int64(l.Enqueues), 10)
	}
	return out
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
	out := resultJSON{Version: jsonout.Version, File: name, Verdict: string(r.Verdict), Reason: r.Reason}
	var bounded bytes.Buffer
	if err := cmp.Or(r.Bounded, &verify.Result{Queue: r.Queue}).WriteJSON(&bounded, name, nil); err != nil {
		return err
	}
	if err := json.Unmarshal(bounded.Bytes(), &out.boundedJSON); err != nil {
		return err
	}
	if failure != nil {
		out.Verdict, out.Reason, out.Error = verdict.Error, "", failure.Error()
	}
	if len(r.Obligations) > 0 {
		out.Scope, out.Limits, out.Assumptions = theorem.Of(r.Queue, r.Scope), r.Limits.json(), r.assumptions()
		out.Overflow = overflowJSON{r.coverage.CounterBits, r.coverage.Updates}
	}
	if r.Verdict == Proved {
		out.Theorem = r.statement()
	}
	for _, o := range r.Obligations {
		out.Obligations = append(out.Obligations, obligationJSON{o.Name, map[bool]Verdict{true: Proved, false: Unknown}[o.Proved], o.Detail})
	}
	for _, i := range r.Invariants {
		out.Invariants = append(out.Invariants, invariantJSON(i))
	}
	return jsonout.NewEncoder(w).Encode(out)
}
