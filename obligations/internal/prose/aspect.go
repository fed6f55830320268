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
