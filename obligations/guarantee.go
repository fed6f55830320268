package obligations

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/claim"
	"github.com/qproof/qproof/obligations/internal/delivery"
	"github.com/qproof/qproof/obligations/internal/verdict"
)

// A Guarantee is a promise that a broker makes in place of linearizability.
type Guarantee string

// AtLeastOnce says that every accepted value is delivered, in order the first time, and never again
// once it is acked. [witness.CheckDelivery] defines its violations.
const AtLeastOnce Guarantee = verdict.AtLeastOnce

// A Summary says what became of the values of a history, as multisets and with the operations
// concerned: how many were Attempted, Acknowledged and Delivered, and which are Missing, Unacked,
// Lost, Duplicated, Unexpected, Recovered or Late.
type Summary = delivery.Summary

// A Late is a value that others overtook: its Enqueue, its first Delivery, the first Overtaker, and
// By how many values.
type Late = delivery.Late

// Summary returns what became of the values of h, which is the history that r is about.
func (r Result) Summary(h *history.History) Summary {
	if r.summary != nil {
		return *r.summary
	}
	return delivery.Summarize(h, r.Match)
}

// checkGuarantee is Check for a broker. It is never undecided.
func checkGuarantee(h *history.History, o Options) (Result, error) {
	if o.Guarantee != AtLeastOnce {
		return Result{}, fmt.Errorf("no guarantee %q: use %s", o.Guarantee, AtLeastOnce)
	} else if o.Engine != Auto && o.Engine != "" {
		return Result{}, fmt.Errorf("a guarantee is judged by counting, and not by the engine %q", o.Engine)
	}
	for _, kind := range o.Allow {
		if !slices.Contains(witness.DeliveryKinds(), kind) {
			return Result{}, fmt.Errorf("cannot allow %q: the kinds of %s are VFresh, Lost, VRepet and VOrd", kind, o.Guarantee)
		}
	}
	if err := h.Validate(); err != nil {
		return Result{}, err
	}
	aspects, summary := delivery.Judge(h)
	r := Result{Verdict: GuaranteeHolds, Guarantee: o.Guarantee, Engine: Direct, Aspects: aspects, Accepted: true, summary: &summary}
	for n := range aspects {
		a := &aspects[n]
		if a.Allowed = slices.Contains(o.Allow, a.Kind); a.Example == nil {
			continue
		} else if err := witness.CheckDelivery(h, *a.Example); err != nil {
			return Result{}, claim.Rejected(Direct, err)
		}
		if !a.Allowed && r.Accepted {
			r.Verdict, r.Violation, r.Accepted = GuaranteeViolated, a.Example, false
		}
	}
	return r, nil
}
