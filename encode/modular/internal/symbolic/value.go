package symbolic

import (
	"fmt"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/modular/internal/linear"
)

// A Kind says what a symbolic value, a local or a shared cell holds.
type Kind uint8

// The kinds.
const (
	fixed   Kind = iota // the same in every run; for a cell, nothing but its nulls so far
	Numeric             // an integer or a bool
	Data                // a client's value, as a code
	boxed               // a pointer to a copy of one that never changes, or nil, as that code
	Link                // a pointer into a shared node, as the node's number, or nil as 0
	private             // a pointer into an object that is not yet shared
	element             // a pointer into an array, at the index expr
	sliced              // a slice of an array, from start up to expr
)

// Plain returns which of Numeric, Data and Link the expr of such a value is.
func (k Kind) Plain() Kind {
	switch k {
	case Data, boxed:
		return Data
	case Link:
		return Link
	}
	return Numeric
}

// The codes of data. Code that only moves values about cannot tell more apart
// than those that an obligation speaks of.
const (
	Null int64 = iota
	V1
	Other
	V2
)

// CodeLabels are the labels of the codes of data.
var CodeLabels = []string{Null: "NULL", V1: "v1", Other: "OTHER", V2: "v2"}

// Variables of a step, beside the cells and the locals of its point.
const (
	ArgumentVar = "v"   // of an enqueue
	CapacityVar = "cap" // the unknown that the capacity decides; see size
	IndexVar    = "k"   // in no step, but kept for the arbitrary index of an invariant
)

// A value is what a register holds along a symbolic path.
type value struct {
	kind   Kind
	fixed  ir.Value
	expr   linear.Expr
	array  *Array      // element
	object int         // private
	offset int32       // cells from the start of what is pointed into
	start  linear.Expr // sliced
	limit  linear.Expr // sliced: the length of the array
	in     *wrapper    // the interface that holds it, if it is not fixed
	name   string      // of a source variable that held expr
}

func constant(v ir.Value) value { return value{fixed: v} }

func truth(b bool) value { return constant(ir.Boolean(b)) }

func (v value) isZero() bool { return v.kind == fixed && v.fixed == ir.Value{} }

// isInexact reports whether v is a number that need not equal itself.
func (v value) isInexact() bool { return v.fixed.IsUnknown() || v.fixed.Form == ir.FormFloat }

// integer returns v as a number, if it is one.
func (v value) integer() (linear.Expr, bool) {
	if v.kind == fixed {
		return linear.Const(v.fixed.Bits), v.isZero() || v.fixed.Form == ir.FormInt && v.fixed.Dynamic == 0
	}
	return v.expr, v.kind == Numeric && v.in == nil
}

// nullable reports whether v is zero or nil exactly if its expr is Null.
func (v value) nullable() bool { return v.kind.Plain() != Numeric && v.in == nil }

func (v value) isNull() linear.Literal { return linear.Eq(v.expr, linear.Const(Null)) }

func integer(n linear.Expr) value {
	if n.IsConstant() {
		return constant(ir.Integer(n.Constant))
	}
	return value{kind: Numeric, expr: n}
}

func (v value) key() string {
	return fmt.Sprintf("%d %v %s %p %d %d %s %s %p;", v.kind, v.fixed, v.expr, v.array, v.object, v.offset, v.start, v.limit, v.in)
}
