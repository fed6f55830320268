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
	switch {
	case a.Status == obligations.Unjudged:
		return "not judged: " + a.Note
	case a.Count > 0:
		return finding(a, Plural(a.Count, "dequeue"))
	case a.Status == obligations.Violated:
		return finding(a, "found")
	}
	return finding(a, "none")
}

func finding(a obligations.Aspect, text string) string {
	if a.Status == obligations.Violated && a.Allowed {
		text += ", allowed"
	}
	if a.Note != "" {
		text += ", " + a.Note
	}
	return text
}

// clashOf returns the Clash of one of a result's violations. Only the first has its own. A later one
// was found by counting.
func clashOf(r obligations.Result, v *witness.Violation) *obligations.Clash {
	if v == r.Violation {
		return r.Clash
	} else if v.Kind == witness.VWit {
		return &obligations.Clash{Dequeue: v.Ops[0]}
	}
	return nil
}
