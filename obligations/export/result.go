package export

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/jsonout"
	"github.com/qproof/qproof/obligations/internal/prose"
	"github.com/qproof/qproof/obligations/internal/theorem"
	"github.com/qproof/qproof/obligations/internal/verdict"
	"github.com/qproof/qproof/obligations/report"
	"github.com/qproof/qproof/obligations/verify"
)

// A Verdict is what the answers to an export add up to.
type Verdict string

// The verdicts are those of checking a history and of verifying a package.
const (
	Linearizable    Verdict = verdict.Linearizable
	NotLinearizable Verdict = verdict.NotLinearizable
	Verified        Verdict = verdict.Verified
	Violated        Verdict = verdict.Violated
	Unknown         Verdict = verdict.Unknown
)

// A Result is a verdict that rests on the word of whichever solver answered.
type Result struct {
	Input     string     `json:"file"` // the history or package that was exported
	Verdict   Verdict    `json:"verdict"`
	Violation *Violation `json:"violation,omitempty"`
	Reason    string     `json:"reason,omitempty"` // why the verdict is Unknown

	// MayRace says that a package is Verified, but data races are not ruled out.
	MayRace bool `json:"may_race,omitempty"`

	Scripts    int          `json:"scripts,omitempty"`
	Unanswered []Unanswered `json:"unanswered,omitempty"`

	manifest manifest
}

// A Violation says what kind of fault the answers show. It has no operations,
// since a solver's one word names none.
type Violation struct {
	Kind     string   `json:"kind,omitempty"`     // empty if answers that would tell are missing
	Kinds    []string `json:"kinds,omitempty"`    // then, those that it may be
	Ops      int      `json:"ops,omitempty"`      // of a package, the size of the faulty run
	Capacity *int     `json:"capacity,omitempty"` // of a package, unless it is that of the bounds
	Queue    string   `json:"-"`                  // of a history, the JSON text of the queue's key

	Answers []string `json:"answers"` // those that show it
}

func newViolation(kinds, answers []string) *Violation {
	if len(kinds) == 1 {
		return &Violation{Kind: kinds[0], Answers: answers}
	}
	return &Violation{Kinds: kinds, Answers: answers}
}

// Unanswered is a script with no usable answer.
type Unanswered struct {
	File   string `json:"file"`
	Reason string `json:"reason"`
}

// WriteJSON writes one object on one line. If failure is not nil, it is the error
// that came with r.
func (r Result) WriteJSON(w io.Writer, failure error) error {
	out := struct {
		Version int `json:"version"`
		Result
		Operations int                `json:"operations,omitempty"`
		Queue      json.RawMessage    `json:"queue,omitempty"`
		Bounds     *bounds            `json:"bounds,omitempty"`
		Scope      *theorem.Statement `json:"scope,omitempty"`
		RestsOn    string             `json:"rests_on,omitempty"`
		Error      string             `json:"error,omitempty"`
	}{Version: jsonout.Version, Result: r, Operations: r.manifest.Operations, Bounds: r.manifest.Bounds, Scope: r.manifest.Scope}
	if failure != nil {
		out.Verdict, out.Error = verdict.Error, failure.Error()
	} else if r.Verdict != Unknown {
		out.RestsOn = "solver"
	}
	if r.Violation != nil && json.Valid([]byte(r.Violation.Queue)) {
		out.Queue = json.RawMessage(r.Violation.Queue)
	}
	return jsonout.NewEncoder(w).Encode(out)
}

// WriteText writes the verdict, what it rests on, and the first few scripts that
// have no answer.
func (r Result) WriteText(w io.Writer, o report.Options) error {
	const most = 5
	b := bufio.NewWriter(w)
	color, word, detail := r.headline()
	fmt.Fprintf(b, "%s: %s%s\n", report.Printable(r.Input), color.Paint(o.Color, word), report.Printable(detail))
	if r.Violation != nil {
		fmt.Fprintf(b, "  %s.\n", report.Printable(strings.Join(r.Violation.Answers, "; ")))
	}
	if r.Verdict == Verified && r.manifest.Bounds != nil {
		for _, note := range append(r.manifest.Bounds.Notes(), r.manifest.Scope.Notes()...) {
			fmt.Fprintf(b, "  %s\n", report.Printable(note))
		}
	}
	if r.Verdict != Unknown {
		fmt.Fprintf(b, "  This rests on the solver's word for %d of %s; no model or proof was checked.\n",
			r.Scripts-len(r.Unanswered), prose.Plural(r.Scripts, "script"))
	}
	for _, u := range r.Unanswered[:min(len(r.Unanswered), most)] {
		fmt.Fprintf(b, "  no answer for %s: %s\n", report.Printable(u.File), report.Printable(u.Reason))
	}
	if more := len(r.Unanswered) - most; more > 0 {
		fmt.Fprintf(b, "  ... and %d more; --json lists them all\n", more)
	}
	return b.Flush()
}

func (r Result) headline() (color prose.Color, word, detail string) {
	switch r.Verdict {
	case Linearizable:
		return prose.Green, "linearizable", " (" + prose.Plural(r.manifest.Operations, "operation") + ")"
	case NotLinearizable:
		return prose.Red, "NOT linearizable", ": " + r.Violation.title()
	case Violated:
		return prose.Red, "VIOLATED", " with " + prose.Plural(r.Violation.Ops, "operation") + ": " + r.Violation.title()
	case Verified:
		if detail = " for " + r.manifest.Bounds.runs() + r.manifest.Scope.Subject(); r.MayRace {
			detail += ", assuming sequential consistency since data races are not ruled out"
		}
		return prose.Green, "verified", detail + r.manifest.Bounds.Exceptions() + r.manifest.Scope.Exceptions() +
			"; hangs and false refusals are not covered"
	}
	return prose.Yellow, "unknown", ": " + r.Reason
}

func (v *Violation) title() string {
	text := prose.Title(witness.Kind(v.Kind))
	switch v.Kind {
	case "":
		text = strings.Join(v.Kinds, " or ")
	case string(verify.Panic):
		text = "an operation panics (Panic)"
	}
	if v.Capacity != nil {
		text += fmt.Sprint(", at capacity ", *v.Capacity)
	}
	if v.Queue != "" {
		text += " on queue " + v.Queue
	}
	return text
}

func (b *bounds) runs() string {
	runs := verify.Bounds{Cleared: b.Ops, Producers: b.Producers, Consumers: b.Consumers}
	if len(b.Capacities) == 0 { // a manifest may give only the one capacity
		runs.Capacity = b.Capacity
	}
	return runs.Runs() + b.Bound()
}
