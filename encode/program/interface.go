package program

import (
	"cmp"
	"go/types"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
)

// dynamicType returns the type in an interface, or nil.
func (r *runner) dynamicType(v Value) *ir.Type {
	if v.Dynamic == 0 {
		r.use(v)
	}
	if v.Data && r.code.Element.Kind == ir.Interface {
		r.zero.doubted = true // nil has no dynamic type
	}
	t := r.code.Types[v.Dynamic]
	if r.isCompound() && r.isClientType(t) {
		r.inspect(Computation)
	}
	return t
}

func (r *runner) box(t *ir.Type, cells []Value) Value {
	if !t.Scalar() {
		return Value{Form: ir.FormTuple, Dynamic: t.ID, Offset: r.newTuple(cells)}
	}
	v := cells[0]
	v.Dynamic = t.ID
	return v
}

func (r *runner) unbox(v Value, t *ir.Type) []Value {
	if t.Scalar() {
		return []Value{v.Unboxed()}
	}
	return slices.Clone(r.tuples[v.Offset].cells)
}

func isInterface(t *ir.Type) bool { return types.IsInterface(t.Go) }

// assert returns the cells of v.(t), then whether the assertion holds.
func (r *runner) assert(v Value, t *ir.Type) []Value {
	has := r.dynamicType(v)
	if has != nil && has == r.code.RuntimeError && !isInterface(t) && strings.HasPrefix(strings.TrimPrefix(t.Go.String(), "*"), "runtime.") {
		r.refuseRuntimeError()
	}
	switch {
	case !r.isClientType(has) || r.isCompound():
	case !isInterface(t):
		r.meetType(t)
	case !types.AssignableTo(r.code.Element.Go, t.Go):
		r.inspect(Computation)
		r.meetImplementations(t)
	}
	switch {
	case has == t:
		return append(r.unbox(v, t), ir.Boolean(true))
	case has != nil && isInterface(t) && types.AssignableTo(has.Go, t.Go):
		return []Value{v, ir.Boolean(true)}
	}
	return make([]Value, len(r.top().instr().Dst))
}

// equal compares two cells as == does, whatever their data marks.
func (r *runner) equal(x, y Value) bool {
	var doubt bool
	return r.mayEqual(x, y, &doubt) && (!doubt || r.anyBelow(2) == 1)
}

// mayEqual takes an unknown number to equal any other, and sets doubt if it has done so.
func (r *runner) mayEqual(x, y Value, doubt *bool) bool {
	if x.IsUnknown() || y.IsUnknown() {
		if x.Data || y.Data {
			r.inspect(Computation) // a client's interface may hold a number
		}
		*doubt = true
		return x.Dynamic == y.Dynamic && !isBelow(x, y) && !isBelow(y, x)
	}
	x, y = r.use(x), r.use(y)
	if r.isZeroTest(x, y) || r.isZeroTest(y, x) {
		r.testsZero()
	}
	r.comparedWith(x, y)
	r.comparedWith(y, x)
	if x.Dynamic != y.Dynamic {
		return false
	}
	if t := r.code.Types[x.Dynamic]; t != nil && t == r.code.RuntimeError {
		r.refuseRuntimeError()
	} else if t != nil && !types.Comparable(t.Go) {
		if *doubt { // the comparison might not get this far
			r.refuse("comparison of an uncomparable value beside a clock's reading or a random number")
		}
		r.panicf("comparing uncomparable type %s", t.Name)
		return false
	}
	if x.Form == ir.FormTuple && y.Form == ir.FormTuple {
		return slices.EqualFunc(r.tuples[x.Offset].cells, r.tuples[y.Offset].cells, func(x, y Value) bool { return r.mayEqual(x, y, doubt) })
	}
	// Zero is no client's value, and comparedWith has dealt with the queue's own pointers.
	if x.Data && y.Data || (x.Data || y.Data) && x.Form == y.Form && x.Form != ir.FormPointer {
		r.compared(Equality, x, y)
	}
	if x.Form == ir.FormFloat || y.Form == ir.FormFloat {
		return x.Float() == y.Float()
	}
	return marked(x, false) == marked(y, false)
}

// is evaluates errors.Is for an error that wraps nothing, as a client's is taken to.
func (r *runner) is(err, target Value) Value {
	t, wanted := r.dynamicType(err), r.dynamicType(target)
	switch {
	case t == nil || wanted == nil:
		return ir.Boolean(t == wanted)
	case types.Comparable(wanted.Go) && r.equal(err, target):
		return ir.Boolean(true)
	case r.isClientType(t):
		// A client's error may wrap the target, which no finite set of values covers.
		if target.Data || r.meetMarker(err, target) {
			r.inspect(Computation)
		} else {
			r.marker = cmp.Or(r.marker, r.position(true)) // its Is method may claim to match
		}
	case t.Wraps:
		return r.refuse("errors.Is on an error that may wrap another")
	}
	return Value{}
}
