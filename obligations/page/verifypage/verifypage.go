package verifypage

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/internal/prose"
	"github.com/qproof/qproof/obligations/page/internal/view"
	"github.com/qproof/qproof/obligations/report"
	"github.com/qproof/qproof/obligations/verify"
)

// Write writes the page for the input called name. If failure is not nil, the
// page reports that instead of r. It reads the source files that a
// counterexample runs through, and embeds the lines round its steps.
func Write(w io.Writer, name string, r verify.Result, failure error) error {
	if failure != nil {
		return view.Write(w, []view.Section{view.Failure(name, failure)}, 0)
	}
	var text strings.Builder
	err := r.WriteText(&text, "", report.Options{})
	if err != nil {
		return err
	}
	tones := map[verify.Verdict]view.Tone{verify.Verified: view.Good, verify.Violated: view.Bad, verify.Unknown: view.Open}
	s := view.Section{Name: view.Short(name), Tone: tones[r.Verdict], Headline: view.Headline(text.String())}
	if c := r.Counterexample; c != nil {
		s.Say(c.Explanation())
		for _, hint := range r.Hints {
			s.Say(hint)
		}
		s.Schedule = schedule(slices.Concat(c.Schedule, c.Stuck))
		if s.Timeline, err = view.NewTimeline(c.History, c.Check, c.Violation(), obligations.Summary{}); err != nil {
			return err
		}
	}
	if len(r.Obligations) > 0 {
		s.Say(fmt.Sprintf("%s. Bounds: %s.", r.Subject(), r.Asked()))
	}
	if notes := r.Notes(); len(notes) > 0 {
		s.Say(strings.Join(notes, " "))
	}
	if warnings := r.Warnings(); len(warnings) > 0 {
		s.Say("Warning: " + strings.Join(warnings, ". Warning: ") + ".")
	}
	for _, o := range r.Obligations {
		s.Findings = append(s.Findings, finding(o, slices.Contains(r.Allowed, o.Name)))
	}
	return view.Write(w, []view.Section{s}, 0)
}

func finding(o verify.Obligation, allowed bool) view.Finding {
	tone, text := view.Open, string(o.Status)
	switch {
	case o.Status == verify.Holds:
		tone, text = view.Good, "holds up to "+prose.Plural(o.Ops, "operation")
	case o.Status == verify.Fails && (o.Name == verify.PurelyBlocking || o.Name == verify.DataIndependence):
		text = "no" // these only describe the queue
	case o.Status == verify.Fails && allowed:
		text = "fails, which is allowed"
	case o.Status == verify.Fails:
		tone = view.Bad
	case o.Ops > 0:
		text += " beyond " + prose.Plural(o.Ops, "operation")
	}
	if o.Detail != "" {
		text += ": " + o.Detail
	}
	return view.Finding{Tone: tone, Subject: view.Short(o.Name.Claim()), Outcome: view.Long(text)}
}
