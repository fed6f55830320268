package modular

import (
	"fmt"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A kind says what a symbolic value, a local or a shared cell holds.
type kind uint8

const (
	fixed   kind = iota // the same in every run; for a cell, nothing but blanks so far
	numeric             // an integer or a bool
	data                // a client's value, as a code
	boxed               // a pointer to a copy of one that never changes, or nil, as that code
	link                // a pointer into a shared node, as the node's number, or nil as 0
	private             // a pointer into an object that is not yet shared
	element             // a pointer into an array, at the index expr
	window              // a slice of an array, from start up to expr
)

// plain returns which of numeric, data and link the expr of such a value is.
func (k kind) plain() kind {
	switch k {
	case data, boxed:
		return data
	case link:
		return link
	}
	return numeric
}

// The codes of data. Code that only moves values about cannot tell more apart
// than those that an obligation speaks of.
const (
	null int64 = iota
	first
	other
	second
)

// Variables of a step, beside the cells and the locals of its point.
const (
	argument = "v"   // of an enqueue
	capacity = "cap" // given to the constructor
)

// A value is what a register holds along a symbolic path.
type value struct {
	kind   kind
	fixed  ir.Value
	expr   linear
	array  *array   // element
	object int      // private
	offset int32    // cells from the start of what is pointed into
	start  linear   // window
	limit  linear   // window: the length of the array
	in     *wrapper // the interface that holds it, if it is not fixed
	name   string   // of a source variable that held expr
}

func constant(v ir.Value) value { return value{fixed: v} }

func truth(b bool) value { return constant(ir.Boolean(b)) }

func (v value) isZero() bool { return v.kind == fixed && v.fixed == ir.Value{} }

// integer returns v as a number, if it is one.
func (v value) integer() (linear, bool) {
	if v.kind == fixed {
		return number(v.fixed.Bits), v.isZero() || v.fixed.Form == ir.FormInt && v.fixed.Dynamic == 0
	}
	return v.expr, v.kind == numeric && v.in == nil
}

// nullable reports whether v is zero or nil exactly if its expr is null.
func (v value) nullable() bool { return v.kind.plain() != numeric && v.in == nil }

func (v value) isNull() literal { return eq(v.expr, number(null)) }

func integer(n linear) value {
	if n.isConstant() {
		return constant(ir.Integer(n.constant))
	}
	return value{kind: numeric, expr: n}
}

func (v value) key() string {
	return fmt.Sprintf("%d %v %s %p %d %d %s %s %p;", v.kind, v.fixed, v.expr, v.array, v.object, v.offset, v.start, v.limit, v.in)
}

// A FragmentError says why code that verify supports is beyond the prover.
type FragmentError struct {
	Position ir.Position
	Cause    string
}

func (e *FragmentError) Error() string {
	return fmt.Sprintf("%s: the prover cannot follow %s", e.Position, e.Cause)
}
