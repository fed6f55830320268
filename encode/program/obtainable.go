package program

import (
	"go/constant"
	"go/types"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program/internal/source"
)

// An obtainable is a value that a client can read or is given. An address that it can
// take has no type, as the client may convert it.
type obtainable struct {
	typ   *ir.Type
	cells []Value
}

func (o obtainable) gives(t *ir.Type, cells []Value) bool {
	return (o.typ == t || t.Kind == ir.Pointer && (o.typ == nil || o.typ.Kind == ir.Pointer) && cells[0] != Value{}) && slices.Equal(o.cells, cells)
}

// mostMarkerCells bounds the cells of a value that can be a marker, and the elements of
// an array that are searched for one.
const mostMarkerCells = 128

// findObtainable returns what a client can get from the new queue and from package-level
// declarations.
func (r *runner) findObtainable() []obtainable {
	if r.obtainable != nil {
		return r.obtainable
	}
	s := &memoryWalk{runner: r, seen: map[place]bool{}, found: []obtainable{}}
	for i, g := range r.code.Globals {
		if g.Declared != nil {
			s.variable(g.Declared, place{g.Type, Address{Object: ir.GlobalObject(i)}})
		}
	}
	for _, v := range r.heap.Queue {
		s.cell(r.code.Enqueue.Registers[0].Type, v)
	}
	for _, c := range r.exports.Constants {
		s.constant(c)
	}
	r.obtainable = s.found
	return r.obtainable
}

// A place is a value of some type in initial memory.
type place struct {
	typ *ir.Type
	at  Address
}

// A memoryWalk goes through the initial memory that a client can reach.
type memoryWalk struct {
	*runner
	seen  map[place]bool
	found []obtainable
}

// variable looks at a package-level variable or a field, if a client can.
func (s *memoryWalk) variable(v types.Object, p place) {
	addressable := v.Exported() || s.exports.Addresses[v]
	if addressable {
		s.address(p.at)
	}
	if field, ok := v.(*types.Var); addressable || s.exports.Contents[v] {
		s.read(p)
	} else if ok && field.Embedded() {
		s.parts(p)
	}
}

func (s *memoryWalk) address(a Address) {
	s.found = append(s.found, obtainable{cells: []Value{{Form: ir.FormPointer, Object: a.Object, Offset: a.Offset}}})
}

func (p place) part(t *ir.Type, offset int64) place {
	return place{t, Address{Object: p.at.Object, Offset: p.at.Offset + int32(offset)}}
}

func (s *memoryWalk) read(p place) {
	if s.seen[p] {
		return
	}
	if s.seen[p] = true; p.typ.Scalar() {
		s.cell(p.typ, s.heap.Cells[p.at])
		return
	}
	if p.typ.Cells <= mostMarkerCells {
		cells := make([]Value, p.typ.Cells)
		for i := range cells {
			cells[i] = s.heap.Cells[p.part(nil, int64(i)).at]
		}
		s.found = append(s.found, obtainable{p.typ, cells})
	}
	s.parts(p)
}

func (s *memoryWalk) parts(p place) {
	for i, f := range p.typ.Fields {
		s.variable(fieldOf(p.typ, i), p.part(f.Type, f.Offset))
	}
	s.elements(place{p.typ.Elem, p.at}, p.typ.Len)
}

func (s *memoryWalk) elements(first place, n int64) {
	for i := range min(n, mostMarkerCells) {
		p := first.part(first.typ, i*first.typ.Cells)
		s.address(p.at)
		s.read(p)
	}
}

// cell records a value of a scalar type, and goes on to what it leads to.
func (s *memoryWalk) cell(t *ir.Type, v Value) {
	if v.Dynamic != 0 {
		t = s.code.Types[v.Dynamic]
		s.found = append(s.found, obtainable{t, s.unbox(v, t)})
	} else {
		s.found = append(s.found, obtainable{t, []Value{v}})
	}
	switch {
	case v.Object <= ir.Empty:
	case v.Form == ir.FormSlice:
		s.elements(place{s.elementType(v.Object), v.Address()}, v.Len())
	case v.Offset == 0 && s.objects[v.Object].layout.Count == 1:
		// The pointer may be to the object's first field, and then gives only that.
		whole := s.objects[v.Object].layout.Type
		if target := pointee(t); target != nil && types.Identical(target, whole.Go) {
			s.read(place{whole, v.Address()})
		}
	}
}

func (s *memoryWalk) constant(c source.Constant) {
	for _, t := range s.code.Types {
		if t == nil || t.Kind == ir.Interface || t.Cells > mostMarkerCells || !types.Identical(t.Go, c.Type) {
			continue
		}
		cells := make([]Value, t.Cells)
		for i, value := range c.Values {
			switch {
			case value == nil:
			case t.Kind != ir.Struct:
				cells[0] = s.valueOf(t, value)
			case t.Fields[i].Cells == 1:
				cells[t.Fields[i].Offset] = s.valueOf(t.Fields[i].Type, value)
			}
		}
		s.found = append(s.found, obtainable{t, cells})
	}
}

// valueOf returns the constant c of type t. A float is zero, as it always is here.
func (m *Machine) valueOf(t *ir.Type, c constant.Value) Value {
	switch {
	case t.Kind == ir.Bool:
		return ir.Boolean(constant.BoolVal(c))
	case t.Kind == ir.String:
		return m.newString(constant.StringVal(c))
	case t.Kind == ir.Int && t.Signed:
		n, _ := constant.Int64Val(c)
		return ir.Integer(n)
	case t.Kind == ir.Int:
		n, _ := constant.Uint64Val(c)
		return ir.Integer(int64(n))
	}
	return Value{}
}
