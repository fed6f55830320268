package crosscheck

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/internal/oracle"
)

// A trial is what every checker made of one case.
type trial struct {
	Case
	answers []answer
	ruling  ruling // only if they differ
}

func (r runner) try(ctx context.Context, c Case) (trial, error) {
	t := trial{Case: c}
	if err := cmp.Or(c.History.Validate(), c.History.OnlyQueue()); err != nil {
		return t, fmt.Errorf("%s: %w", c.Name, err)
	}
	for n := range r.checkers {
		a, err := r.ask(ctx, n, c.History)
		if err != nil {
			return t, err
		}
		t.answers = append(t.answers, a)
	}
	if t.split() {
		t.ruling = rule(c.History, t.answers)
	}
	return t, nil
}

// ask runs checker n under the time limit.
func (r runner) ask(ctx context.Context, n int, h *history.History) (answer, error) {
	if r.Limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, r.Limit)
		defer cancel()
	}
	return r.checkers[n].check(ctx, h)
}

// first returns the first checker that had the outcome o, or -1.
func (t trial) first(o Outcome) int {
	return slices.IndexFunc(t.answers, func(a answer) bool { return a.outcome == o })
}

// split reports whether both verdicts were given.
func (t trial) split() bool { return t.first(Linearizable) >= 0 && t.first(NotLinearizable) >= 0 }

func (t trial) verdicts() (n int) {
	for _, a := range t.answers {
		if a.outcome.isVerdict() {
			n++
		}
	}
	return n
}

// A basis is what a ruling rests on.
type basis string

const (
	byCertificate basis = "certificate"
	byBruteForce  basis = "brute-force"
	bySolver      basis = "solver"
	unsettled     basis = "none"
)

// bruteForceLimit is the most operations that brute force is sure to finish
// in moments. It cannot be interrupted.
const bruteForceLimit = 10

// A ruling says which verdict is right. It never counts votes.
type ruling struct {
	verdict Outcome // empty if unsettled
	basis   basis
	result  *obligations.Result // qproof's evidence for that verdict, or nil
}

func rule(h *history.History, answers []answer) ruling {
	var refutation *obligations.Result
	for _, a := range answers {
		switch {
		case a.result == nil:
		case !a.result.SolverOnly && certified(h, a.result):
			return ruling{a.outcome, byCertificate, a.result}
		case a.outcome == NotLinearizable && refutation == nil:
			refutation = a.result
		}
	}
	switch small := len(h.Ops) <= bruteForceLimit; {
	case small && oracle.BruteForce(h):
		return ruling{Linearizable, byBruteForce, nil}
	case small:
		return ruling{NotLinearizable, byBruteForce, refutation}
	case refutation != nil:
		return ruling{NotLinearizable, bySolver, refutation}
	}
	return ruling{basis: unsettled}
}

// certified reports whether the trusted core accepts the evidence in r.
func certified(h *history.History, r *obligations.Result) bool {
	if r.Violation != nil {
		return witness.CheckViolation(h, *r.Violation) == nil
	}
	return witness.CheckMatch(h, r.Match) == nil
}
