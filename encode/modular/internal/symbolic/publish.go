package symbolic

import (
	"errors"
	"go/types"
	"maps"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/modular/internal/linear"
)

// An object is private memory.
type object struct {
	made  *ir.Instr
	cells map[int32]value
}

func cloneObjects(objects []object) []object {
	objects = slices.Clone(objects)
	for n := range objects {
		objects[n].cells = maps.Clone(objects[n].cells)
	}
	return objects
}

// used returns the offsets of the cells that are not zero, in order.
func (o object) used() []int32 {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(o.cells)), func(n int32) bool { return o.cells[n].isZero() })
}

// nodes are the shared objects of a linked queue, seen as an array. They are
// numbered from 1 in the order in which they are shared, so that the links of a
// list become arithmetic.
type nodes struct {
	Array
	layout *ir.Type
	dummy  ir.Object // the one that the constructor made, if any
	count  *Cell
}

// share returns v as it is once other threads can see it. A private object then
// becomes a box, which holds the enqueued value and constants, or a node.
func (p *path) share(v value) (value, error) {
	if v.kind != private {
		return v, nil
	}
	o := p.objects[v.object]
	if v.limit.Constant != 0 {
		return v, errors.New("a slice that an operation makes and shares")
	}
	for n := range int32(min(o.made.Type.Cells, mostFields)) {
		if o.made.Type.Cell(int64(n)).Kind == ir.Pointer && o.cells[n].kind != Data {
			return p.shareNode(v, o)
		}
	}
	contents, copies := map[int32]value{}, 0
	for _, n := range o.used() {
		switch contents[n] = o.cells[n]; {
		case o.cells[n].key() == (value{kind: Data, expr: linear.Var(ArgumentVar)}).key():
			copies++
		case o.cells[n].kind != fixed:
			return v, errObject
		}
	}
	// With one box for each value, pointers are equal when their values are.
	alike := func(a, b value) bool { return a.key() == b.key() }
	switch {
	case copies == 0:
		return v, errObject
	case p.box != nil && (p.box != o.made || !maps.EqualFunc(p.contents, contents, alike)) || p.method.body.repeats(o.made):
		return v, errors.New("more than one shared copy of a value")
	}
	p.box, p.contents = o.made, contents
	return p.forward(v, boxed, linear.Var(ArgumentVar)), nil
}

// boxIsClients reports whether the box is the pointer that the client passes to an enqueue
// that takes a *T and gives back a T. A client may pass the same one twice.
func (q *Queue) boxIsClients() bool {
	pointer := types.NewPointer(q.Program.IR().Element.Go)
	return slices.ContainsFunc(q.Program.IR().Types, func(t *ir.Type) bool {
		if t == nil {
			return false
		}
		for m := range types.NewMethodSet(t.Go).Methods() {
			for param := range m.Type().(*types.Signature).Params().Variables() {
				given := param.Type()
				if variadic, ok := given.(*types.Slice); ok {
					given = variadic.Elem()
				}
				if m.Obj().Name() == q.Program.Choice().Enq && types.AssignableTo(pointer, given) && !types.IsInterface(given) {
					return true
				}
			}
		}
		return false
	})
}

var errObject = errors.New("a shared object that is neither a node nor a constant copy of the enqueued value")

// mostFields is how far into an object a link is looked for.
const mostFields = 256

// forward turns every pointer to v's object into a shared one, and returns v so.
func (p *path) forward(v value, to Kind, expr linear.Expr) value {
	turn := func(w value) value {
		if w.kind == private && w.object == v.object {
			w.kind, w.expr, w.object = to, expr, 0
		}
		return w
	}
	for n, w := range p.registers {
		p.registers[n] = turn(w)
	}
	for _, o := range p.objects {
		for n, w := range o.cells {
			o.cells[n] = turn(w)
		}
	}
	return turn(v)
}

func (p *path) shareNode(v value, o object) (value, error) {
	if p.nodes == nil {
		return v, p.startNodes(o.made.Type)
	}
	if p.nodes.layout != o.made.Type {
		return v, errors.New("nodes of two types")
	}
	index := p.current(p.nodes.count, 0).Plus(linear.Const(1))
	p.set(p.nodes.count, 0, index)
	for _, older := range p.Indices {
		p.Guard = append(slices.Clip(p.Guard), linear.Ne(older, index))
	}
	slot := len(p.Indices)
	p.Indices, v = append(slices.Clip(p.Indices), index), p.forward(v, Link, index)
	for _, offset := range o.used() {
		if _, err := p.cellAt(p.nodes.field(offset), &p.nodes.Array, true); err != nil {
			return v, err
		}
	}
	for _, c := range p.Cells {
		if c.Array == nil {
			continue
		}
		if err := p.store(c, slot, o.cells[c.address.Offset]); err != nil {
			return v, err
		}
	}
	return v, nil
}

// startNodes forgets what was learnt while the constructor's node passed for an
// ordinary object. It always returns an error, to end that exploration.
func (m *memory) startNodes(layout *ir.Type) error {
	found := &nodes{Array: Array{start: ir.Address{Object: -1}}, layout: layout, count: &Cell{Label: "nodes", Kind: Link}}
	for n, o := range m.heap.Objects {
		if o.Type == layout && o.Count == 1 && ir.Object(n) > ir.Empty {
			found.dummy = ir.Object(n)
			found.count.Initial++
		}
	}
	if m.common.Changing[found.dummy] {
		return errors.New("a first node that other queues share through a package variable, and may change")
	}
	for _, machine := range m.machines {
		for at := range machine.Heap().Cells {
			if at.Object == found.dummy {
				return errors.New("a first node that is not all zero")
			}
		}
	}
	if len(m.arrays) > 0 || found.count.Initial > 1 {
		return errors.New("nodes beside an array, or a constructor that makes several")
	}
	m.nodes, m.Cells = found, nil
	m.add(found.count)
	return errors.New("a linked structure")
}
