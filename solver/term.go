package solver

import "github.com/qproof/qproof/solver/term"

type (
	// A Term is a Boolean or integer expression.
	Term = term.Term
	// A Formula is a store of terms and a list of assertions about them.
	Formula = term.Formula
	// A Logic says what a formula may contain, and so how it is best solved.
	Logic = term.Logic
	// A Model gives a value to every term of a formula.
	Model = term.Model
)

// The Boolean constants, and the supported logics, as package [term] describes them.
const (
	False           = term.False
	True            = term.True
	Boolean         = term.Boolean
	Difference      = term.Difference
	DenseDifference = term.DenseDifference
	Linear          = term.Linear
)

// NewFormula returns a formula with no assertions.
func NewFormula(logic Logic) *Formula { return term.NewFormula(logic) }
