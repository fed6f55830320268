package prose

import (
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
)

// Shown picks the violation to explain: the first that is not allowed, if any.
func Shown(r obligations.Result) *witness.Violation {
	for _, a := range r.Aspects {
		if a.Example != nil && !a.Allowed {
			return a.Example
		}
	}
	return r.Violation
}

// Finding says how much was found of one aspect.
func Finding(a obligations.Aspect) string {
	text := "none"
	switch {
	case a.Status == obligations.Unjudged:
		return "not judged: " + a.Note
	case a.Count > 0:
		text = Plural(a.Count, "dequeue")
	case a.Status == obligations.Violated:
		text = "found"
	}
	if a.Status == obligations.Violated && a.Allowed {
		text += ", allowed"
	}
	if a.Note != "" {
		text += ", " + a.Note
	}
	return text
}

// SolverOnly is said of a violation that the trusted core has not confirmed.
const SolverOnly = "Only the solver has refuted this history. The trusted core has not confirmed it."

// ClashOf returns the Clash of one of a result's violations. Only the first has its own. A later one
// is of an empty dequeue, and was found by counting.
func ClashOf(r obligations.Result, v *witness.Violation) *obligations.Clash {
	if v == r.Violation || r.Clash == nil {
		return r.Clash
	}
	return &obligations.Clash{Dequeue: v.Ops[0]}
}
