package program

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// An InspectionKind is a way in which code looks at a client's value.
type InspectionKind uint8

// The kinds of inspection. Copying a value is none, and neither is testing
// whether it is zero or nil, or one of the queue's own pointers.
const (
	Equality    InspectionKind = iota // == or != with a client's value or a constant
	Ordering                          // <, <=, > or >= with anything
	Computation                       // any other use
)

// String returns the name of k in lower case.
func (k InspectionKind) String() string {
	return [...]string{"equality", "ordering", "computation"}[k]
}

// An Inspection is a place where the queue's behaviour may depend on the
// values that it holds.
type Inspection struct {
	Position Position
	Kind     InspectionKind
}

// Inspections returns those that the Machine has executed so far, in order of
// their first execution.
func (m *Machine) Inspections() []Inspection { return slices.Clone(m.inspections) }

func (m *Machine) inspected(kind InspectionKind) bool {
	return slices.ContainsFunc(m.inspections, func(i Inspection) bool { return i.Kind == kind })
}

func (r *run) inspect(kind InspectionKind) {
	if i := (Inspection{r.position(true), kind}); !slices.Contains(r.inspections, i) {
		r.inspections = append(r.inspections, i)
	}
}

// marked sets the data mark of v. Zero never has one, so that there is one zero.
func marked(v Value, data bool) Value {
	v.Data = data && v.Form != ir.FormZero
	return v
}

// use returns v for anything but copying. That is an inspection if v is
// something that a client left behind its pointer.
func (r *run) use(v Value) Value {
	if v.Form != ir.FormForeign {
		return v
	}
	r.inspect(Computation)
	plain := marked(ir.Integer(v.Bits), true)
	plain.Dynamic = v.Dynamic
	return plain
}

// compute returns v for a use that depends on all of it.
func (r *run) compute(v Value) Value {
	if v.Data {
		r.inspect(Computation)
	}
	return r.use(v)
}

// compared records a comparison in which x or y is a client's value.
func (r *run) compared(kind InspectionKind, x, y Value) {
	r.inspect(kind)
	if r.isZeroTest(x, y) || r.isZeroTest(y, x) {
		r.testsZero()
	}
	for _, v := range []Value{x, y} {
		switch e := r.code.Element; {
		case v.Data:
		case e.Kind == ir.Int && v.Form == ir.FormInt:
			r.noteConstant(ir.Integer(e.Wrap(v.Bits)))
		case e.Kind == ir.String && v.Form == ir.FormString:
			r.noteConstant(v.Unboxed())
		}
	}
}

// comparedAcrossTypes records a comparison of interfaces of different dynamic
// types. If x is a client's, then another client's might have equalled y.
func (r *run) comparedAcrossTypes(x, y Value) {
	t := r.code.Types[y.Dynamic]
	if t == nil || !r.isClientType(r.code.Types[x.Dynamic]) {
		return
	}
	if y.Data {
		r.inspect(Equality)
	} else if t.Kind <= ir.String {
		r.inspect(Computation)
		if r.clientCanMake(t) {
			r.noteConstant(y)
		}
	}
}

// noteClientType records that clients' values were tested for type t.
func (r *run) noteClientType(t *ir.Type) {
	if r.clientCanMake(t) {
		r.noteConstant(r.basicSample(t, 1))
	}
}

func (m *Machine) noteConstant(v Value) {
	if v != (Value{}) && !slices.Contains(m.constants, v) {
		m.constants = append(m.constants, v)
	}
}

// isClientType reports whether t stands for the unknown type in a client's interface.
func (m *Machine) isClientType(t *ir.Type) bool {
	return t == m.code.Client && m.code.Element.Kind == ir.Interface
}

// clientCanMake reports whether t is a boolean, integer or string type that a
// client can name and enqueue.
func (m *Machine) clientCanMake(t *ir.Type) bool {
	if _, basic := t.Go.Underlying().(*types.Basic); !basic || t.Kind > ir.String {
		return false
	}
	_, predeclared := t.Go.(*types.Basic)
	return (predeclared || token.IsExported(t.Name)) && types.AssignableTo(t.Go, m.code.Element.Go)
}
