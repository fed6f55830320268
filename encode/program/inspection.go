package program

import (
	"go/types"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// An InspectionKind is a way in which code looks at a client's value.
type InspectionKind uint8

// The kinds of inspection. Copying a value is none, and neither is testing
// whether it is zero or nil, or a marker that no client can get.
const (
	Equality    InspectionKind = iota // == or != with a client's value or a constant
	Ordering                          // <, <=, > or >= with anything
	Computation                       // any other use
	Mutation                          // a write to the object behind a client's pointer, other than a link
)

// String returns the name of k in lower case.
func (k InspectionKind) String() string {
	return [...]string{"equality", "ordering", "computation", "mutation"}[k]
}

// An Inspection is a place where the queue's behaviour may depend on the
// values that it holds.
type Inspection struct {
	Position Position
	Kind     InspectionKind
}

// Inspections returns those that the Machine has executed so far, in order of
// their first execution. A Mutation does not count if the queue is Intrusive, as no
// node is then enqueued twice.
func (m *Machine) Inspections() []Inspection {
	return slices.DeleteFunc(slices.Clone(m.inspections), func(i Inspection) bool { return m.intrusive && i.Kind == Mutation })
}

func (m *Machine) inspected(kind InspectionKind) bool {
	return slices.ContainsFunc(m.inspections, func(i Inspection) bool { return i.Kind == kind })
}

func (r *runner) inspect(kind InspectionKind) {
	if r.isCompound() {
		kind = Computation // no set of samples has the parts relate in every way
	}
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
// something that a client left behind its pointer. It refuses an unknown number, so
// code that can deal with one must do that first.
func (r *runner) use(v Value) Value {
	if v.IsUnknown() {
		return r.refuse("a clock's reading or a random number as an index or a size")
	}
	if v.Form != ir.FormForeign {
		return v
	}
	r.inspect(Computation)
	plain := marked(ir.Integer(v.Bits), true)
	plain.Dynamic = v.Dynamic
	return plain
}

// compute returns v for a use that depends on all of it.
func (r *runner) compute(v Value) Value {
	if v.Data {
		r.inspect(Computation)
	}
	return r.use(v)
}

// compared records a comparison in which x or y is a client's value.
func (r *runner) compared(kind InspectionKind, x, y Value) {
	r.inspect(kind)
	if r.isZeroTest(x, y) || r.isZeroTest(y, x) {
		r.testsZero()
	}
	for _, v := range []Value{x, y} {
		switch e := r.code.Element; {
		case v.Data:
		case r.isCompound():
			r.notePart(v)
		case e.Kind == ir.Int && v.Form == ir.FormInt:
			r.noteConstant(ir.Integer(e.Wrap(v.Bits)))
		case e.Kind == ir.String && v.Form == ir.FormString:
			r.noteConstant(v.Unboxed())
		}
	}
}

// comparedWith records that x, if it is a client's pointer or interface value, was
// compared with y. Another client's might have been equal.
func (r *runner) comparedWith(x, y Value) {
	switch t := r.code.Types[y.Dynamic]; {
	case !x.Data || r.settingUp:
	case r.isCompound() && !r.isZeroTest(x, y):
		r.inspect(Computation)
	case r.isCompound():
	case y.Data:
		if r.code.Element.Kind == ir.Interface {
			r.oneType = true
			r.inspect(Equality)
		}
	case r.isClientType(r.code.Types[x.Dynamic]) && t != nil && t.Kind <= ir.String && r.canName(t.Go):
		r.inspect(Computation) // the queue has a notion of numbers or strings in its values
		if types.AssignableTo(t.Go, r.code.Element.Go) {
			r.noteConstant(y)
		}
	default:
		r.meetMarker(x, y)
	}
}

func (m *Machine) noteConstant(v Value) {
	if v != (Value{}) && !slices.Contains(m.constants, v) {
		m.constants = append(m.constants, v)
	}
}

// isClientType reports whether t stands for the unknown type in a client's interface.
func (m *Machine) isClientType(t *ir.Type) bool {
	if m.isCompound() { // a part has a type of its own only where the cell is an interface
		i := slices.Index(m.code.Parts, t)
		return i >= 0 && m.code.Element.Cell(int64(i)) != t
	}
	return t == m.code.Client && m.code.Element.Kind == ir.Interface
}
