package modular

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
)

// memory is what the prover knows of shared memory: which cells operations write,
// and what they put there. It is learnt by exploring the code until nothing changes.
type memory struct {
	*construction

	cells  []*cell // those that are written
	arrays []*array
	nodes  *nodes // nil unless operations link objects together

	box      *ir.Instr       // the one allocation whose objects are shared as boxes
	contents map[int32]value // what is in them: the value, and constants
	wrappers []*wrapper

	inspections
	changed bool
}

// A cell is a shared variable that is written, or one field of every element of an array.
type cell struct {
	name, label string // for the solver, and for people; that of a field has [k] in it
	address     ir.Address
	array       *array // nil for a variable
	kind        kind
	in          *wrapper
	initial     int64
	constants   []int64 // the numbers but 0 that it starts as or is set to

	// blanks are the constants that null stands for here, such as nil and a sentinel.
	// A read finds any of them, which only adds runs.
	blanks []ir.Value

	ghost   bool       // whether it is only in the proof
	mutable bool       // false for a field of a node that is only set before it is shared
	lock    ir.Address // of the mutex that is held at every access so far
	exposed bool       // whether there is none
}

// An array is elements that all start alike.
type array struct {
	start  ir.Address
	stride int64
	length linear
}

func (a *array) contains(at ir.Address) bool {
	n := int64(at.Offset - a.start.Offset)
	return at.Object == a.start.Object && 0 <= n && (!a.length.isConstant() || n < a.stride*a.length.constant)
}

func (a *array) indexKind() kind {
	if a.start.Object < 0 {
		return link
	}
	return numeric
}

// field returns an address in the first element.
func (a *array) field(offset int32) ir.Address {
	return ir.Address{Object: a.start.Object, Offset: a.start.Offset + offset}
}

// setting returns what the constructor left in a cell.
func (m *memory) setting(at ir.Address) (value, error) {
	if unknown := m.heap.Unknown; at.Object > 0 && unknown[at.Object] != "" {
		return value{}, errors.New(unknown[at.Object])
	}
	v, err := m.fit(func(h *ir.Heap) ir.Value { return h.Cells[at] })
	if err != nil {
		return v, fmt.Errorf("%s, %w", m.machine.Name(at), err)
	}
	if m.nodes != nil && v.fixed == ir.PointerTo(m.nodes.dummy) {
		return value{kind: link, expr: number(1)}, nil
	}
	return v, nil
}

// arrayOf returns the array that a window looks into, with elements of the given size.
func (m *memory) arrayOf(w value, stride int64) (*array, error) {
	found := &array{w.fixed.Address(), stride, w.limit}
	for _, a := range m.arrays {
		if a.start == found.start && a.stride == stride && a.length.same(found.length) {
			return a, nil
		}
		if a.contains(found.start) || found.contains(a.start) {
			return nil, errors.New("two views of one array")
		}
	}
	switch {
	case m.nodes != nil:
		return nil, errors.New("a queue with both arrays and nodes")
	case stride == 0:
		return nil, errors.New("an array with nothing in it")
	case !m.uniform(found):
		return nil, errors.New("an array whose elements do not all start alike")
	}
	m.arrays, m.changed = append(m.arrays, found), true
	return found, nil
}

// cellAt returns the cell at an address, which for a field is in the first
// element. It returns nil if that is not known to be written, unless writes is set.
func (m *memory) cellAt(at ir.Address, in *array, writes bool) (*cell, error) {
	if n := slices.IndexFunc(m.cells, func(c *cell) bool { return c.address == at && c.array == in }); n >= 0 {
		return m.cells[n], nil
	}
	if !writes {
		return nil, nil
	}
	c := &cell{address: at, array: in, label: m.label(at, in)}
	start, err := m.setting(at)
	if err != nil {
		return nil, err
	}
	changed := m.changed
	initial, err := m.admit(c, start)
	if err != nil || !initial.isConstant() {
		m.changed = changed // what was learnt of c goes with it
		return nil, fmt.Errorf("a change to %s, which does not start as a small constant", c.label)
	}
	c.initial = initial.constant
	return m.add(c), nil
}

func (m *memory) add(c *cell) *cell {
	c.name = symbol(fmt.Sprint("m", len(m.cells)), c.label)
	m.cells, m.changed = append(m.cells, c), true
	return c
}

func (m *memory) label(at ir.Address, in *array) string {
	if in != nil && in.indexKind() == link {
		return m.nodes.layout.Name + "[k]" + m.nodes.layout.Path(int64(at.Offset))
	}
	label := m.machine.Name(at)
	if last := strings.LastIndex(label, "[0]"); in != nil && last >= 0 {
		return label[:last] + "[k]" + label[last+len("[0]"):]
	} else if in != nil {
		return label + "[k]"
	}
	return label
}

// admit notes that c can hold v, and returns v as an integer.
func (m *memory) admit(c *cell, v value) (linear, error) {
	held, expr := v.kind, v.expr
	if n, ok := v.integer(); ok && !v.isZero() {
		held, expr = numeric, n
	}
	switch {
	case held == fixed:
		m.addBlank(c, v.fixed)
	case held == numeric && !expr.modest():
		return expr, fmt.Errorf("a very large number in %s", c.label)
	case held > link || v.offset != 0 || v.in != nil && held.plain() != data:
		return expr, fmt.Errorf("what is stored in %s, such as a slice or a pointer into an object", c.label)
	case c.kind == fixed:
		c.kind, c.in, m.changed = held, v.in, true
	case c.kind != held || c.in != v.in:
		return expr, fmt.Errorf("things of different kinds in %s, such as numbers and enqueued values", c.label)
	}
	if held.plain() != data && expr.isConstant() && expr.constant != 0 && !slices.Contains(c.constants, expr.constant) {
		c.constants = append(c.constants, expr.constant)
	}
	if (c.kind == numeric || c.kind == link) && c.hasSentinels() {
		return expr, fmt.Errorf("a sentinel in %s", c.label)
	}
	return expr, nil
}

func (m *memory) addBlank(c *cell, v ir.Value) {
	if !slices.Contains(c.blanks, v) {
		c.blanks, m.changed = append(c.blanks, v), true
	}
}

func (c *cell) hasSentinels() bool {
	return slices.ContainsFunc(c.blanks, func(v ir.Value) bool { return v != ir.Value{} })
}

// old is the variable for what a step finds in c, at one of its indices.
func (c *cell) old(slot int) string {
	if c.array != nil {
		return fmt.Sprint("read", slot, "_", c.name)
	}
	return c.name
}

// symbol returns a name that any solver accepts: a unique prefix, and what is
// plain in a label.
func symbol(prefix, label string) string {
	words := strings.FieldsFunc(label, func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9')
	})
	return strings.Join(append([]string{prefix}, words...), "_")
}
