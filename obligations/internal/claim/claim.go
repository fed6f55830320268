package claim

import (
	"cmp"
	"fmt"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/solver"
)

// A Claim is a route's answer: a Match, or a Violation with the Aspects. The fields mean
// what they do in obligations.Result. One with neither fails validation.
type Claim struct {
	Engine Engine

	Match witness.Match

	// Checked says that the route has already had the trusted core accept the Match. With a
	// Clash, it says that the core has itself refuted order or emptiness, unless SolverOnly is set.
	Checked, SolverOnly bool

	Violation  *witness.Violation
	Clash      *Clash
	Refutation *solver.Formula
	Aspects    []Aspect

	// Hint is for a route that ends with an error: it says how far the route came.
	Hint string
}

// Refuted returns the Claim of the first violation among aspects.
func Refuted(engine Engine, aspects []Aspect) Claim {
	c := Claim{Engine: engine, Aspects: aspects}
	for _, a := range aspects {
		c.Violation = cmp.Or(c.Violation, a.Example)
	}
	return c
}

// GaveUp is the error for a solver that answers "unknown", with its reason.
type GaveUp string

func (g GaveUp) Error() string { return "the solver gave up: " + string(g) }

// Rejected returns the error for evidence that the trusted core does not accept.
func Rejected(engine Engine, err error) error {
	return fmt.Errorf("the %s engine's answer failed validation, so there is no verdict: %w", engine, err)
}

// An Engine is a way to decide a history.
type Engine string

// The engines, as package obligations describes them.
const (
	Direct Engine = "direct"
	Search Engine = "search"
	SMT    Engine = "smt"
)

// A Status says what is known of one kind of violation in a history.
type Status string

// The statuses.
const (
	Clear    Status = "clear"
	Violated Status = "violated"
	Unjudged Status = "unjudged"
)

// An Aspect is the result for one kind of violation.
type Aspect struct {
	Kind    witness.Kind
	Status  Status
	Allowed bool

	// Count is the number of dequeues at fault. It is 0 for VOrd and VWit where
	// values repeat, since the blame then depends on the Match.
	Count int

	Example *witness.Violation // set if the Status is Violated
	Note    string             // why the aspect is unjudged, or what its status assumes
}

// NewAspects returns an Aspect for each of [witness.Kinds], all with one status.
func NewAspects(status Status) (aspects []Aspect) {
	for _, kind := range witness.Kinds() {
		aspects = append(aspects, Aspect{Kind: kind, Status: status})
	}
	return aspects
}

// A Clash explains a violation among repeated values.
type Clash struct {
	// Dequeue is one that the others leave no room for. If Guessed is set, it is only where the
	// search for a Match was stuck.
	Dequeue history.Index
	Guessed bool

	// Heads, unless nil, holds the only values that it could have taken. Could holds some values
	// that may be at the head then, and perhaps not all.
	Heads, Could []history.Value

	// Behind, unless nil, is an enqueue of its value. By counting, it or a dequeue before it took
	// that copy or a later one, while older values were still in the queue.
	Behind *history.Index
}
