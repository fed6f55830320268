package program

import (
	"go/types"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A marker is a pointer or interface value of the queue's own that it compares with its
// clients' values, such as io.EOF for a used slot. If a client can get hold of it, it is
// among the values to enqueue. This file decides whether a client can.

// meetMarker records that a client's value x was compared with y, which is not one. It
// reports whether a client could enqueue y.
func (r *runner) meetMarker(x, y Value) bool {
	element, t := r.code.Element, r.code.Types[y.Dynamic]
	switch {
	case element.Kind == ir.Interface && t != nil && !r.isClientType(t) && types.AssignableTo(t.Go, element.Go):
	case element.Kind == ir.Pointer && x.Dynamic == y.Dynamic && y.Form == ir.FormPointer && y.Object > 0 && r.fitsClient(y):
		y, t = y.Unboxed(), element
	default:
		return false
	}
	if !r.canGet(t, y.Unboxed()) {
		r.doubtMarker(t, y)
		return false
	}
	r.inspect(Equality)
	r.noteConstant(y)
	return true
}

// fitsClient reports whether a pointer of the element type can point where p does.
func (m *Machine) fitsClient(p Value) bool {
	if p.Object == ir.Empty {
		return m.code.Client.Bytes == 0
	}
	return m.sharedLayout(p.Object).Holds(int64(p.Offset), m.code.Client)
}

// doubtMarker records a marker of type t that no client is known to get, if one might.
func (r *runner) doubtMarker(t *ir.Type, v Value) {
	if r.isPrivate(v) {
		return
	}
	mayBe := func(given types.Type) bool {
		_, open := given.(*types.TypeParam)
		return !open && types.AssignableTo(t.Go, given)
	}
	// A pointer that is not traced to the marker is new, but any other value may equal it.
	if r.marker == (Position{}) && (slices.ContainsFunc(r.exports.Untraced, mayBe) || t.Kind != ir.Pointer && r.isBoxed(t)) {
		r.marker = r.position(true)
	}
}

// isBoxed reports whether a client is given interface values of the dynamic type t.
func (m *Machine) isBoxed(t *ir.Type) bool {
	return slices.ContainsFunc(m.exports.Boxed, func(given types.Type) bool {
		// A generic function gives out its own instance of the type.
		return shortName(given) == shortName(t.Go)
	})
}

// shortName returns the name of t without its type arguments.
func shortName(t types.Type) string {
	name, _, generic := strings.Cut(t.String(), "[")
	if !generic || name == "" || name == "*" {
		return t.String()
	}
	return name
}

// meetType records that a client's interface value was tested for the concrete type t.
func (r *runner) meetType(t *ir.Type) {
	if !types.AssignableTo(t.Go, r.code.Element.Go) {
		return
	}
	if t.Cells > mostMarkerCells {
		r.inspect(Computation)
		return
	}
	samples := r.valuesOf(t)
	switch {
	case len(samples) == 0 && !r.isBoxed(t):
		r.doubtMarker(t, Value{})
	case len(samples) > 0 && t.Cells == 0: // the type has one value
		r.inspect(Equality)
	default:
		r.inspect(Computation)
	}
	for _, v := range samples {
		r.noteConstant(v)
	}
}

// meetImplementations records that a client's interface value was tested for the
// interface t. The marker may be of any type in the code that implements it.
func (r *runner) meetImplementations(t *ir.Type) {
	for _, u := range r.code.Types {
		if u != nil && !isInterface(u) && !r.isClientType(u) && types.AssignableTo(u.Go, t.Go) {
			r.meetType(u)
		}
	}
}

// valuesOf returns some values of type t that a client can get, in interfaces.
func (r *runner) valuesOf(t *ir.Type) (values []Value) {
	switch nameable := r.canName(t.Go); {
	case nameable && t.Kind <= ir.String && isBasic(t):
		return []Value{r.basicSample(t, 1)}
	case nameable && t.Kind == ir.Pointer:
		return []Value{r.box(t, []Value{r.newTarget(t)})}
	case nameable:
		return []Value{r.box(t, make([]Value, t.Cells))}
	}
	for _, o := range r.findObtainable() {
		if o.typ == t {
			values = append(values, r.box(t, o.cells))
		}
	}
	return values
}

func isBasic(t *ir.Type) bool {
	_, basic := t.Go.Underlying().(*types.Basic)
	return basic
}

// newTarget returns what a client gets from new for the pointer type t. That is nil if
// the code never looks behind such a pointer.
func (m *Machine) newTarget(t *ir.Type) Value {
	target := pointee(t)
	k := slices.IndexFunc(m.code.Types, func(u *ir.Type) bool { return u != nil && target != nil && types.Identical(u.Go, target) })
	if k < 0 {
		return Value{}
	}
	o := origin{thread: clientThread, layout: ir.Layout{Type: m.code.Types[k], Count: 1}}
	if m.published[o] == 0 {
		m.published[o] = m.newObject(o)
		m.objects[m.published[o]].name = m.code.Types[k].Name + "#client"
	}
	return ir.PointerTo(m.published[o])
}

// clientThread stands for the client in the origin of an object.
const clientThread = -1

// canGet reports whether a client can name or build the value v of type t.
func (r *runner) canGet(t *ir.Type, v Value) bool {
	if t.Scalar() {
		return r.canBuild(t, []Value{v})
	}
	return r.canBuild(t, r.tuples[v.Offset].cells)
}

func (r *runner) canBuild(t *ir.Type, cells []Value) bool {
	isZero := func(cells []Value) bool {
		return !slices.ContainsFunc(cells, func(v Value) bool { return v != Value{} })
	}
	switch {
	case slices.ContainsFunc(r.findObtainable(), func(o obtainable) bool { return o.gives(t, cells) }):
		return true
	case t.Kind == ir.Interface && !isZero(cells):
		return cells[0].Dynamic != 0 && r.canGet(r.code.Types[cells[0].Dynamic], cells[0].Unboxed())
	case !r.canName(t.Go):
		return false
	case isZero(cells) || t.Kind <= ir.String:
		return true
	case t.Kind == ir.Pointer: // all pointers to nothing may be equal
		return cells[0].Object > 0 && r.sharedLayout(cells[0].Object).Type.Bytes == 0 || cells[0].Object == ir.Empty
	case t.Kind == ir.Array:
		for part := range slices.Chunk(cells, int(t.Elem.Cells)) {
			if !r.canBuild(t.Elem, part) {
				return false
			}
		}
		return true
	}
	for i, f := range t.Fields {
		if part := cells[f.Offset:][:f.Cells]; !isZero(part) && (!fieldOf(t, i).Exported() || !r.canBuild(f.Type, part)) {
			return false
		}
	}
	return t.Kind == ir.Struct
}

func fieldOf(t *ir.Type, i int) *types.Var {
	return t.Go.Underlying().(*types.Struct).Field(i).Origin()
}

// canName reports whether a client can declare a variable of type t.
func (m *Machine) canName(t types.Type) bool {
	switch u := types.Unalias(t).(type) {
	case *types.Basic, *types.Interface, *types.Signature:
		return true
	case *types.Named:
		if (u.Obj().Exported() || u.Obj().Parent() == types.Universe) && isTopLevel(u.Obj()) &&
			!slices.ContainsFunc(slices.Collect(u.TypeArgs().Types()), func(arg types.Type) bool { return !m.canName(arg) }) {
			return true
		}
	case *types.Struct:
		if !slices.ContainsFunc(slices.Collect(u.Fields()), func(f *types.Var) bool { return !f.Exported() || !m.canName(f.Type()) }) {
			return true
		}
	case interface{ Elem() types.Type }:
		if m.canName(u.Elem()) {
			return true
		}
	}
	return slices.ContainsFunc(m.exports.Types, func(given types.Type) bool { return types.Identical(given, t) })
}

func isTopLevel(obj types.Object) bool { return obj.Pkg() == nil || obj.Parent() == obj.Pkg().Scope() }
