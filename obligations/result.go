package obligations

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/claim"
	"github.com/qproof/qproof/obligations/internal/verdict"
	"github.com/qproof/qproof/solver"
)

// A Verdict is the answer to whether a history is linearizable.
type Verdict string

// The verdicts.
const (
	Linearizable    Verdict = verdict.Linearizable
	NotLinearizable Verdict = verdict.NotLinearizable
	Unknown         Verdict = verdict.Unknown
)

// The verdicts on a Guarantee. One holds if it has only violations of the kinds that are allowed.
const (
	GuaranteeHolds    Verdict = verdict.Holds
	GuaranteeViolated Verdict = verdict.Violated
)

// A Result is a verdict with its evidence.
type Result struct {
	Verdict Verdict
	Engine  Engine // which one decided; empty if none got that far

	// Guarantee is what the verdict is about, if that is not linearizability. The Aspects are then
	// those of [witness.DeliveryKinds], and Violation is of the first that is not allowed.
	Guarantee Guarantee
	summary   *Summary

	// Match is set if the history is linearizable. [witness.Linearize] turns it
	// into a linearization.
	Match witness.Match

	// Violation is set if it is not, to one of the first kind that was found. Where values
	// repeat, VOrd and VWit are claims about every Match. Their operations then show where
	// the history stops making sense, and Clash says more.
	Violation *witness.Violation
	Clash     *Clash

	// SolverOnly says that such a violation rests on the solver's word, since the trusted core
	// had not confirmed it by then.
	SolverOnly bool

	// Refutation is set for such a violation: an unsatisfiable formula, to print or to solve. If
	// the solver was not needed it states the whole history, and is built when it is first used.
	Refutation *solver.Formula

	// Aspects has a result for each of [witness.Kinds], unless no engine decided.
	Aspects []Aspect

	// Accepted says that the history is linearizable, or has only violations of
	// the kinds that Options allows.
	Accepted bool

	// Reason says why the verdict is Unknown.
	Reason string
}

// An Aspect is the result for one Kind of violation: its Status, whether it is Allowed, the
// Count of dequeues at fault, an Example, and any Note on what the Status assumes.
type Aspect = claim.Aspect

// A Status says what is known of one kind of violation in a history.
type Status = claim.Status

// The statuses.
const (
	Clear    = claim.Clear
	Violated = claim.Violated
	Unjudged = claim.Unjudged
)

// A Clash explains a violation among repeated values. Its Dequeue is one that the others
// leave no room for. Heads, unless nil, holds the only values that it could have taken.
// Could holds some that may be at the head, Behind a copy that counting shows to be too far back,
// and Guessed says that the Dequeue is only where the search was stuck.
type Clash = claim.Clash

// violations lists every violation that r would show.
func (r *Result) violations() []*witness.Violation {
	all := []*witness.Violation{r.Violation}
	for _, a := range r.Aspects {
		if a.Example != nil && a.Example != r.Violation {
			all = append(all, a.Example)
		}
	}
	return all
}

// excuse applies the allowed kinds. If they cover every violation found, but an
// aspect that matters is unjudged, the question that was asked has no answer.
func (r *Result) excuse(allow []witness.Kind) {
	violated, unjudged := false, -1
	for n := range r.Aspects {
		a := &r.Aspects[n]
		a.Allowed = slices.Contains(allow, a.Kind)
		violated = violated || !a.Allowed && a.Status == Violated
		if !a.Allowed && a.Status == Unjudged && unjudged < 0 {
			unjudged = n
		}
	}
	r.Accepted = !violated && unjudged < 0
	if !violated && unjudged >= 0 {
		a := r.Aspects[unjudged]
		r.Verdict = Unknown
		r.Reason = fmt.Sprintf("every violation found is allowed, but %s is unjudged: %s", a.Kind, a.Note)
	}
}
