package solver

// A Status is a solver's verdict on a query.
type Status uint8

// The verdicts. The zero value claims nothing.
const (
	Unknown Status = iota
	Sat
	Unsat
)

// String returns the SMT-LIB word for s.
func (s Status) String() string {
	switch s {
	case Sat:
		return "sat"
	case Unsat:
		return "unsat"
	default:
		return "unknown"
	}
}

// An Answer is a verdict with its evidence.
type Answer struct {
	Status Status
	// Model is set on Sat. It has been checked against every assertion and
	// assumption.
	Model *Model
	// Core is set when [Session.Core] answers Unsat. It holds assumptions that
	// suffice for that answer, and need not be minimal.
	Core []Term
	// Reason says why the Status is Unknown.
	Reason string
}
