package prove

import (
	"cmp"
	"maps"
	"strings"

	"github.com/qproof/qproof/encode/modular"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/verify"
)

// A Verdict is the outcome of a proof.
type Verdict string

// The verdicts.
const (
	Proved   Verdict = "proved" // under the Assumptions
	Violated Verdict = "violated"
	Unknown  Verdict = "unknown"
)

// Assumptions returns what every proof takes for granted.
func Assumptions() []string {
	return []string{"unbounded capacity", "no integer overflow", "sequential consistency"}
}

func assumed() string {
	all := Assumptions()
	return strings.Join(all[:len(all)-1], ", ") + " and " + all[len(all)-1]
}

// A Result is a verdict with its evidence.
type Result struct {
	Verdict Verdict
	Queue   program.Choice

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

// record takes in proofs whose certificate has been re-checked.
func (r *Result) record(proofs []*modular.Proof) {
	open := map[modular.Goal]string{}
	for _, p := range proofs {
		maps.Copy(open, p.Open)
		for _, i := range p.Invariants() {
			r.Invariants = append(r.Invariants, Invariant{p.Title(), i.Where, i.Lemmas})
		}
	}
	var unproved []string
	for _, goal := range []modular.Goal{
		modular.VFresh, modular.VRepet, modular.VOrd, modular.VWit, modular.Panic, modular.PurelyBlocking, modular.DataIndependence,
	} {
		detail := open[goal]
		if open[modular.DataIndependence] != "" {
			detail = cmp.Or(detail, "shown for distinct values only")
		}
		if r.Obligations = append(r.Obligations, Obligation{verify.Name(goal), detail == "", detail}); open[goal] != "" {
			unproved = append(unproved, string(goal))
		}
	}
	if r.Verdict = Proved; len(unproved) > 0 {
		r.Verdict, r.Reason = Unknown, "no invariant was found for "+strings.Join(unproved, ", ")
	}
}
