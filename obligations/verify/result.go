package verify

import (
	"slices"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/verdict"
)

// A Verdict is the outcome of a verification.
type Verdict string

// The verdicts.
const (
	Verified Verdict = verdict.Verified // within the Bounds
	Violated Verdict = verdict.Violated
	Unknown  Verdict = verdict.Unknown
)

// A Result is a verdict with its bounds and its evidence.
type Result struct {
	Verdict Verdict
	Queue   program.Choice // what was verified
	Bounds  Bounds
	Scope   program.Scope // the values and methods that the verdict covers

	// Capacities lists the constructor's arguments that were considered, the largest
	// first. It has one entry if the capacity is pinned or the constructor takes none.
	Capacities []program.Capacity

	Obligations []Obligation

	// Counterexample is set if the verdict is Violated. No run has a violation with
	// fewer operations, unless an obligation is Undecided. It has the largest
	// capacity with a violation of that size, and then the first kind.
	Counterexample *Counterexample

	// Hints are sentences that may lead from the Counterexample to its cause, or to a worse fault.
	Hints []string

	// Allowed lists the kinds of fault that were allowed. Their Obligations say which occur.
	Allowed []Name

	// Waits lists the places where an operation may stay for ever without a Deadlock, and that
	// a reader of a pass would not expect. It has at most one of each kind.
	Waits []Wait

	// Races lists data races. If there are any, the verdict rests on memory being
	// sequentially consistent, which Go promises only without them.
	Races []bounded.Race

	// Build is set if the ordinary build of the queue is not at fault, but another that
	// the compiler may make is Violated or Unknown. See [program.Program.Build].
	Build string

	// Reorderings lists the reads that the compiler makes after a call, if evaluating
	// from left to right would give the opposite verdict.
	Reorderings []program.Reordering

	// Reason says why the verdict is Unknown.
	Reason string
}

// Bounds says which runs a Result speaks of.
type Bounds struct {
	Ops                  int // as asked for
	Cleared              int // runs of up to this many operations have no fault; but see the Obligations of Deadlock and VFull
	Capacity             int // that of the counterexample, or else the largest; 0 if the constructor takes none
	Producers, Consumers int // 0 for any number
}

// A Name identifies an obligation.
type Name string

// The obligations. The first seven are also the kinds of Counterexample. The last
// three may fail without changing the verdict.
const (
	VFresh                = Name(witness.VFresh)
	VRepet                = Name(witness.VRepet)
	VOrd                  = Name(witness.VOrd)
	VWit                  = Name(witness.VWit)
	Panic            Name = "Panic"
	Deadlock         Name = "Deadlock"
	VFull            Name = "VFull"
	Unwinding        Name = "Unwinding"
	NonVacuity       Name = "NonVacuity"
	PurelyBlocking   Name = "PurelyBlocking"
	DataIndependence Name = "DataIndependence"
	RaceFreedom      Name = "RaceFreedom"
)

// faults are the obligations whose failure is a violation, in order of precedence.
var faults = []Name{VFresh, VRepet, VOrd, VWit, Panic, Deadlock, VFull}

// searchOnly are those that formulas do not state. They may be cleared for fewer operations than
// the others, and the verdict line then says so.
var searchOnly = []Name{Deadlock, VFull}

// Kinds returns the kinds of Counterexample, in order of precedence.
func Kinds() []Name { return slices.Clone(faults) }

// A Status is what became of an obligation.
type Status string

// The statuses.
const (
	Holds     Status = "holds"
	Fails     Status = "fails"
	Undecided Status = "undecided"
)

// An Obligation is one thing that was to be shown.
type Obligation struct {
	Name   Name
	Status Status
	Ops    int    // the size at which it fails; otherwise the size up to which it holds
	Detail string // for a person to read
}
