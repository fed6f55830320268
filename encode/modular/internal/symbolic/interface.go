package symbolic

import (
	"errors"
	"go/types"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A wrapper is an interface that the queue has filled: its dynamic type, and all
// its cells but at most one, which varies. Equal wrappers are one pointer.
type wrapper struct {
	holds  *ir.Type
	cells  []ir.Value
	varies int // or -1
}

// wrap puts cells in an interface.
func (p *path) wrap(t *ir.Type, cells []value) (value, error) {
	w, v := &wrapper{t, make([]ir.Value, len(cells)), -1}, value{}
	for n, c := range cells {
		switch {
		case c.kind == fixed:
			w.cells[n] = c.fixed
		case c.nullable() && p.decide(c.isNull()):
		case w.varies >= 0 || c.in != nil:
			return v, errors.New("an interface that holds more than one variable")
		default:
			w.varies, v = n, c
		}
	}
	n := slices.IndexFunc(p.wrappers, func(old *wrapper) bool {
		return old.holds == t && old.varies == w.varies && slices.Equal(old.cells, w.cells)
	})
	if n < 0 {
		n, p.wrappers = len(p.wrappers), append(p.wrappers, w)
	}
	switch {
	case w.varies >= 0:
		v.in = p.wrappers[n]
	case t.Scalar():
		v.fixed = w.cells[0]
		v.fixed.Dynamic = t.ID
	default: // the interpreter's own tuples have no negative numbers
		v.fixed = ir.Value{Form: ir.FormTuple, Dynamic: t.ID, Offset: ^int32(n)}
	}
	return v, nil
}

// dynamic returns the type in an interface, or nil if it is nil.
func (p *path) dynamic(v value) *ir.Type {
	switch {
	case v.in != nil:
		return v.in.holds
	case v.kind == Data && !p.decide(v.isNull()):
		p.mayTestZero = true // nil has no dynamic type
		return p.Program.IR().Client
	}
	return p.Program.IR().Types[v.fixed.Dynamic]
}

// unwrap returns the cells in an interface that the queue has filled.
func (p *path) unwrap(v value) (cells []value) {
	w := v.in
	switch {
	case w != nil:
	case v.fixed.Form != ir.FormTuple:
		return []value{constant(v.fixed.Unboxed())}
	case v.fixed.Offset < 0:
		w = p.wrappers[^v.fixed.Offset]
	default:
		w = &wrapper{cells: p.heap.Tuples[v.fixed.Offset], varies: -1}
	}
	for _, c := range w.cells {
		cells = append(cells, constant(c))
	}
	if v.in = nil; w.varies >= 0 {
		cells[w.varies] = v
	}
	return cells
}

func (v value) wrapped() bool { return v.in != nil || v.fixed.Dynamic != 0 }

// assert returns the cells of v.(t), then whether the assertion holds.
func (p *path) assert(in *ir.Instr, v value) ([]value, error) {
	has, toInterface := p.dynamic(v), types.IsInterface(in.Type.Go)
	switch {
	case has == nil:
	case !v.wrapped() && (!toInterface || !types.AssignableTo(p.Program.IR().Element.Go, in.Type.Go)):
		return nil, errComputes
	case !v.wrapped() || toInterface && types.AssignableTo(has.Go, in.Type.Go):
		return []value{v, truth(true)}, nil
	case has == in.Type:
		return append(p.unwrap(v), truth(true)), nil
	}
	return make([]value, len(in.Dst)), nil
}

// equalInterfaces compares two interfaces, of which the queue has filled a.
func (p *path) equalInterfaces(in *ir.Instr, a, b value) (bool, error) {
	t := p.dynamic(a)
	switch {
	case !b.wrapped() && b.kind == Data && a.kind != fixed:
		return false, errComputes
	case !b.wrapped() && b.kind == Data:
		return false, p.requireOwn(t, a.fixed)
	case !b.wrapped() || t != p.dynamic(b):
		return false, nil
	case !types.Comparable(t.Go):
		return false, errors.New("a comparison that panics")
	}
	others := p.unwrap(b)
	for n, cell := range p.unwrap(a) {
		if same, err := p.equal(in, cell, others[n]); err != nil || !same {
			return false, err
		}
	}
	return true, nil
}

// fitsAtomicValue reports whether v is not nil, and has the type of the others that are not.
func (p *path) fitsAtomicValue(v value, others ...value) bool {
	t := p.dynamic(v)
	p.oneType = p.oneType || t == p.Program.IR().Client && v.in == nil && v.kind == Data
	return t != nil && !slices.ContainsFunc(others, func(o value) bool { return p.dynamic(o) != nil && p.dynamic(o) != t })
}
