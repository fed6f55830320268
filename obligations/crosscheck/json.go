package crosscheck

import (
	"cmp"
	"io"

	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/jsonout"
	"github.com/qproof/qproof/obligations/internal/verdict"
)

type reportJSON struct {
	Version       int           `json:"version"`
	Verdict       string        `json:"verdict"`
	Reason        string        `json:"reason,omitempty"`
	Histories     int           `json:"histories"`
	Disagreements int           `json:"disagreements"`
	Checkers      []rowJSON     `json:"checkers"`
	Examples      []exampleJSON `json:"examples,omitempty"`
	Errors        []string      `json:"errors,omitempty"`
}

type rowJSON struct {
	Name            string             `json:"name"`
	Linearizable    int                `json:"linearizable"`
	NotLinearizable int                `json:"not-linearizable"`
	Agrees          int                `json:"agrees"`
	Disagrees       int                `json:"disagrees"`
	TimedOut        int                `json:"timed-out"`
	Crashed         int                `json:"crashed"`
	Unclear         int                `json:"unclear"`
	Skipped         int                `json:"skipped"`
	First           map[Outcome]string `json:"first,omitempty"`
}

type exampleJSON struct {
	Source     string             `json:"source"`
	Operations int                `json:"operations"`
	ShrunkFrom int                `json:"shrunk-from"`
	Answers    map[string]Outcome `json:"answers"`
	Verdict    Outcome            `json:"verdict"`
	Violation  witness.Kind       `json:"violation,omitempty"`
	Basis      basis              `json:"basis"`
	Files      []string           `json:"files,omitempty"`
}

// WriteJSON writes the report as one object on one line. It includes the errors
// met around the run, such as inputs that could not be read.
func (r *Report) WriteJSON(w io.Writer, errs ...error) error {
	object := reportJSON{Version: jsonout.Version, Verdict: "agree", Reason: r.Doubt(), Histories: r.Histories, Disagreements: r.Disagreements}
	for _, err := range errs {
		object.Errors = append(object.Errors, err.Error())
	}
	switch {
	case r.Disagreements > 0:
		object.Verdict = "disagree"
	case len(errs) > 0 || r.Failure() != "":
		object.Verdict = verdict.Error
	case r.Doubt() != "":
		object.Verdict = verdict.Unknown
	}
	for _, row := range r.Rows {
		n := row.Outcomes
		object.Checkers = append(object.Checkers, rowJSON{
			row.Checker, n[Linearizable], n[NotLinearizable], row.Agrees, row.Disagrees,
			n[TimedOut], n[Crashed], n[Unclear], n[Skipped], row.First,
		})
	}
	for _, e := range r.Examples {
		object.Examples = append(object.Examples, r.exampleJSON(e))
	}
	return jsonout.NewEncoder(w).Encode(object)
}

func (r *Report) exampleJSON(e *Example) exampleJSON {
	ruling := e.trial.ruling
	object := exampleJSON{
		Source: e.Name, Operations: len(e.History.Ops), ShrunkFrom: e.original, Answers: map[string]Outcome{},
		Verdict: cmp.Or(ruling.verdict, verdict.Unknown), Basis: ruling.basis, Files: e.Saved,
	}
	for n, a := range e.trial.answers {
		object.Answers[r.Rows[n].Checker] = a.outcome
	}
	if ruling.result != nil && ruling.result.Violation != nil {
		object.Violation = ruling.result.Violation.Kind
	}
	return object
}
