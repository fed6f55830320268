package page

import (
	"strings"

	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/internal/prose"
	"github.com/qproof/qproof/obligations/page/internal/view"
	"github.com/qproof/qproof/obligations/report"
)

func section(c report.Check) (s view.Section, err error) {
	if c.Err != nil {
		return view.Failure(c.File, c.Err), nil
	}
	h, r := c.History, c.Result
	s = view.Section{Name: view.Short(c.File), Tone: tone(r)}
	if s.Headline, err = headline(c); err != nil || h == nil {
		return s, err
	}
	if h.Queue != "" {
		s.Name += ", queue " + view.Short(h.Queue)
	}
	summary, lost := obligations.Summary{}, false
	if r.Aspects != nil {
		told := prose.AccountOf(h, r, false)
		for _, sentence := range told.Sentences() {
			s.Say(sentence)
		}
		for _, a := range r.Aspects {
			s.Findings = append(s.Findings, finding(told, a))
		}
		summary, lost = told.FullSummary(), told.SurelyLost() > 0
	} else {
		summary = r.Summary(h)
	}
	if !lost {
		summary.Lost = nil // pending dequeues may have taken them all
	}
	s.Timeline, err = view.NewTimeline(h, r, prose.Shown(r), summary)
	return s, err
}

// headline returns the verdict line of the text report, so that the two agree.
func headline(c report.Check) (view.Text, error) {
	var text strings.Builder
	c.File = ""
	err := c.WriteText(&text, report.Options{})
	return view.Headline(text.String()), err
}

func tone(r obligations.Result) view.Tone {
	switch {
	case r.Accepted:
		return view.Good
	case r.Verdict == obligations.NotLinearizable, r.Verdict == obligations.GuaranteeViolated:
		return view.Bad
	}
	return view.Open
}

func finding(told *prose.Account, a obligations.Aspect) view.Finding {
	tone := view.Bad
	if a.Status == obligations.Unjudged {
		tone = view.Open
	} else if a.Status == obligations.Clear || a.Allowed {
		tone = view.Good
	}
	return view.Finding{Tone: tone, Subject: view.Short(told.Aspect(a.Kind)), Outcome: view.Long(told.Finding(a))}
}
