package term

import (
	"errors"
	"slices"
	"sync"
)

// A Logic says what a formula may contain, and so how it is best solved.
type Logic uint8

// The supported logics.
const (
	// Boolean has no integers. Z3 gives it to its SAT solver.
	Boolean Logic = iota
	// Difference compares one integer with another, or with zero, up to a
	// constant offset. Other linear terms are allowed, but slow the solver.
	Difference
	// DenseDifference is Difference for few integers and many comparisons
	// between them. Z3 tries its all-pairs solver first.
	DenseDifference
	// Linear is linear integer arithmetic.
	Linear
)

// LogicName returns the SMT-LIB logic that every solver knows. QF_IDL is never
// used: Z3 4.8.12 can rewrite a formula out of it and then answer unknown.
func LogicName(l Logic) string {
	if l == Boolean {
		return "QF_UF"
	}
	return "QF_LIA"
}

// A Formula is a store of terms and a list of assertions about them.
//
// Misuse, such as an integer where a Boolean belongs, does not panic: the
// formula remembers it, and then refuses to be printed or solved.
//
// Several goroutines may print or solve one formula, provided none changes it.
type Formula struct {
	logic Logic
	err   error

	nodes  []node
	args   []Term
	names  []string
	consts []int64

	table      []int32 // open addressing over compound nodes; 0 is free
	compounds  int
	constTerms map[int64]Term
	scratch    []Term

	clauses  []Term // the literals of each assertion, followed by endOfClause
	comments []comment
	pops     int // lets a Stream see that another has dropped assertions

	deferred func() *Formula // unless nil, what is printed or solved in its place
}

var (
	errNotBool = errors.New("solver: ill-formed formula: a term is used as a Boolean and is not one")
	errNotInt  = errors.New("solver: ill-formed formula: a term is used as an integer and is not one")
	errNoInts  = errors.New("solver: ill-formed formula: the Boolean logic has no integer variables")
)

// NewFormula returns a formula with no assertions.
func NewFormula(logic Logic) *Formula {
	return &Formula{
		logic:      logic,
		nodes:      []node{{op: opFalse}},
		names:      []string{""},
		table:      make([]int32, 64),
		constTerms: make(map[int64]Term),
	}
}

// Deferred returns a formula that is built only if it is printed or solved. Nothing may be added to it.
func Deferred(build func() *Formula) *Formula {
	f := NewFormula(Boolean)
	f.deferred = sync.OnceValue(build)
	return f
}

func (f *Formula) built() *Formula {
	if f.deferred != nil {
		return f.deferred()
	}
	return f
}

// Bool returns a fresh Boolean variable. The name is only a hint for readers
// of the script, and may be empty or used before.
func (f *Formula) Bool(name string) Term { return f.variable(name, false) }

// Int returns a fresh integer variable. The name is a hint, as for Bool.
func (f *Formula) Int(name string) Term {
	if f.logic == Boolean {
		f.err = errNoInts
	}
	return f.variable(name, true)
}

func (f *Formula) variable(name string, integer bool) Term {
	n := node{op: opVar, integer: integer}
	if name != "" {
		n.at = int32(len(f.names))
		f.names = append(f.names, name)
	}
	return f.add(n)
}

func (f *Formula) add(n node) Term {
	f.nodes = append(reserve(f.nodes, 1), n)
	return termOf(len(f.nodes) - 1)
}

// reserve makes room for n more elements by doubling. Large slices grow by
// only a quarter under append, which copies a big formula five times over.
func reserve[T node | Term](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return slices.Grow(s, len(s)+n)
}

func (f *Formula) node(t Term) node { return f.nodes[t.id()] }

func (f *Formula) operands(n node) []Term { return f.args[n.at : n.at+n.arity] }

func (f *Formula) use(t Term) {
	if n := &f.nodes[t.id()]; n.uses < 2 {
		n.uses++
	}
}

func (f *Formula) has(t Term) bool    { return t >= 0 && t.id() < len(f.nodes) }
func (f *Formula) isBool(t Term) bool { return f.has(t) && !f.node(t).integer }
func (f *Formula) isInt(t Term) bool  { return f.has(t) && f.node(t).integer && !t.negated() }

// wantBool reports whether all terms are Boolean, and records misuse if not.
func (f *Formula) wantBool(terms ...Term) bool {
	for _, t := range terms {
		if !f.isBool(t) {
			f.err = errNotBool
			return false
		}
	}
	return true
}

// wantInt reports whether all terms are integers, and records misuse if not.
func (f *Formula) wantInt(terms ...Term) bool {
	for _, t := range terms {
		if !f.isInt(t) {
			f.err = errNotInt
			return false
		}
	}
	return true
}
