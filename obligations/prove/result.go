package prove

import (
	"cmp"
	"strings"

	"github.com/qproof/qproof/encode/modular"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/verdict"
	"github.com/qproof/qproof/obligations/verify"
)

// A Verdict is the outcome of a proof.
type Verdict string

// The verdicts.
const (
	Proved   Verdict = verdict.Proved // within the Limits and the Scope, and under the Assumptions
	Violated Verdict = verdict.Violated
	Unknown  Verdict = verdict.Unknown
)

// A Result is a verdict with its evidence.
type Result struct {
	Verdict Verdict
	Queue   program.Choice

	// Limits and Scope say what the Obligations are proved of.
	Limits   Limits
	Scope    program.Scope
	coverage modular.Coverage
	// falseEmpties says that VWit is allowed, and is not proved.
	falseEmpties bool

	// Bounded is the result of the search for faults, unless that was skipped. If
	// the verdict is Violated, it has the counterexample.
	Bounded *verify.Result

	// Obligations is empty if the prover did not get as far as trying them.
	Obligations []Obligation
	Invariants  []Invariant

	// Certificate is, if the verdict is Proved, an SMT-LIB 2 script of the invariants
	// and their conditions. The solver has found it unsatisfiable.
	Certificate string

	// Reason says why the verdict is Unknown.
	Reason string
}

// An Obligation is one thing that was to be shown of every run.
type Obligation struct {
	Name   verify.Name
	Proved bool
	Detail string // what could not be ruled out
}

// An Invariant is what holds at one place in one of the paper's programs, in the
// names of the source. The variable k stands for every index.
type Invariant struct {
	Program, Where string
	Lemmas         []string
}

// record takes in proofs whose certificate has been re-checked, and whether a value
// was seen to pass through the queue.
func (r *Result) record(s *search, delivers bool) {
	for _, p := range s.proofs {
		for _, i := range p.Invariants() {
			r.Invariants = append(r.Invariants, Invariant{p.Title(), i.Where, i.Lemmas})
		}
	}
	left, doubt := s.open(), ""
	if left[modular.DataIndependence] != "" {
		doubt = "shown for distinct values only"
	}
	if left[modular.Fidelity] != "" {
		doubt = "the prover's model may not hold"
	}
	var unproved []string
	for _, goal := range []modular.Goal{
		modular.VFresh, modular.VRepet, modular.VOrd, modular.VWit, modular.Panic, modular.PurelyBlocking, modular.DataIndependence,
	} {
		detail := cmp.Or(left[goal], doubt)
		r.Obligations = append(r.Obligations, Obligation{verify.Name(goal), detail == "", detail})
		if left[goal] != "" && (goal != modular.VWit || !r.falseEmpties) {
			unproved = append(unproved, string(goal))
		}
	}
	live := Obligation{Name: verify.NonVacuity, Proved: delivers}
	if !delivers {
		live.Detail = "no value comes out when a dequeue follows a few enqueues"
	}
	r.Obligations, r.Verdict = append(r.Obligations, live), Unknown
	switch {
	case left[modular.Fidelity] != "":
		r.Reason = "this is not ruled out: " + left[modular.Fidelity]
	case len(unproved) > 0:
		r.Reason = "no invariant was found for " + strings.Join(unproved, ", ")
	case !delivers:
		r.Reason = live.Detail + ", so the proof may be vacuous"
	default:
		r.Verdict = Proved
	}
}
