package term

// A Term is a Boolean or integer expression. Apart from [False] and [True], it
// has meaning only in the [Formula] that made it. Equal expressions are the
// same Term, so terms can be compared with == and used as map keys.
type Term int32

// The Boolean constants, valid in every formula.
const (
	False Term = iota
	True
)

// Not returns the negation of a Boolean term. It only flips a sign bit.
func (t Term) Not() Term { return t ^ 1 }

func (t Term) negated() bool  { return t&1 != 0 }
func (t Term) positive() Term { return t &^ 1 }
func (t Term) id() int        { return int(t >> 1) }

func termOf(id int) Term { return Term(id << 1) }

type op uint8

const (
	opFalse op = iota
	opVar
	opConst
	opAnd // a disjunction is a negated conjunction
	opLe
	opEq
	opApply // only in a Script; the predicate comes first
	opAdd   // a constant operand comes second
	opScale // the constant factor comes first
)

// A node is the unsigned part of a term. Its operands always have lower ids,
// so one pass in order of id evaluates a whole formula.
type node struct {
	op      op
	integer bool
	depth   uint8 // nesting when printed in place; 0 if it never nests
	uses    uint8 // references from nodes and clauses, counted up to 2
	at      int32 // index into args, or into names or consts for a leaf
	arity   int32
}

func (n node) arithmetic() bool { return n.op >= opAdd }
