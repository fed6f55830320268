package symbolic

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/modular/internal/linear"
)

// memory is what the prover knows of shared memory: which cells operations write,
// and what they put there. It is learnt by exploring the code until nothing changes.
type memory struct {
	*construction

	Cells  []*Cell // those that are written
	arrays []*Array
	nodes  *nodes // nil unless operations link objects together

	box      *ir.Instr       // the one allocation whose objects are shared as boxes
	contents map[int32]value // what is in them: the value, and constants
	wrappers []*wrapper

	inspections
	changed bool
}

// A Cell is a shared variable that is written, or one field of every element of an array.
type Cell struct {
	Name, Label string // for the solver, and for people; that of a field has [k] in it
	address     ir.Address
	Array       *Array // nil for a variable
	Kind        Kind
	in          *wrapper
	Initial     int64
	Constants   []int64 // the numbers but 0 that it starts as or is set to

	// nulls are the constants that Null stands for here, such as nil and a sentinel.
	// A read finds any of them, which only adds runs.
	nulls []ir.Value

	ghost   bool       // whether it is only in the proof
	mutable bool       // false for a field of a node that is only set before it is shared
	lock    ir.Address // of the mutex that is held at every access so far
	exposed bool       // whether some access is made without that mutex
}

// An Array is elements that all start alike.
type Array struct {
	start  ir.Address
	stride int64
	length linear.Expr
}

func (a *Array) contains(at ir.Address) bool {
	n := int64(at.Offset - a.start.Offset)
	return at.Object == a.start.Object && 0 <= n && (!a.length.IsConstant() || n < a.stride*a.length.Constant)
}

// IndexKind returns Link for the nodes, and otherwise Numeric.
func (a *Array) IndexKind() Kind {
	if a.start.Object < 0 {
		return Link
	}
	return Numeric
}

// field returns an address in the first element.
func (a *Array) field(offset int32) ir.Address {
	return ir.Address{Object: a.start.Object, Offset: a.start.Offset + offset}
}

// setting returns what the constructor left in a cell.
func (m *memory) setting(at ir.Address) (value, error) {
	v, err := m.generalise(func(h *ir.Heap) ir.Value { return h.Cells[at] })
	if err != nil {
		return v, fmt.Errorf("%s, %w", m.machine.Name(at), err)
	}
	if m.nodes != nil && v.fixed == ir.PointerTo(m.nodes.dummy) {
		return value{kind: Link, expr: linear.Const(1)}, nil
	}
	return v, nil
}

// arrayOf returns the array that a slice looks into, with elements of the given size.
func (m *memory) arrayOf(w value, stride int64) (*Array, error) {
	found := &Array{w.fixed.Address(), stride, w.limit}
	for _, a := range m.arrays {
		if a.start == found.start && a.stride == stride && a.length.Same(found.length) {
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
func (m *memory) cellAt(at ir.Address, in *Array, writes bool) (*Cell, error) {
	if n := slices.IndexFunc(m.Cells, func(c *Cell) bool { return c.address == at && c.Array == in }); n >= 0 {
		return m.Cells[n], nil
	}
	if !writes {
		return nil, nil
	}
	c := &Cell{address: at, Array: in, Label: m.label(at, in)}
	start, err := m.setting(at)
	if err != nil {
		return nil, err
	}
	changed := m.changed
	initial, err := m.admit(c, start)
	if err != nil || !initial.IsConstant() {
		m.changed = changed // what was learnt of c goes with it
		return nil, fmt.Errorf("a change to %s, which does not start as a small constant", c.Label)
	}
	c.Initial = initial.Constant
	return m.add(c), nil
}

func (m *memory) add(c *Cell) *Cell {
	c.Name = Symbol(fmt.Sprint("m", len(m.Cells)), c.Label)
	m.Cells, m.changed = append(m.Cells, c), true
	return c
}

func (m *memory) label(at ir.Address, in *Array) string {
	if in != nil && in.IndexKind() == Link {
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
func (m *memory) admit(c *Cell, v value) (linear.Expr, error) {
	held, expr := v.kind, v.expr
	if n, ok := v.integer(); ok && !v.isZero() {
		held, expr = Numeric, n
	}
	switch {
	case held == fixed:
		m.addNull(c, v.fixed)
	case held == Numeric && !expr.SafeIn32Bits():
		return expr, fmt.Errorf("a very large number in %s", c.Label)
	case held > Link || v.offset != 0 || v.in != nil && held.Plain() != Data:
		return expr, fmt.Errorf("what is stored in %s, such as a slice or a pointer into an object", c.Label)
	case c.Kind == fixed:
		c.Kind, c.in, m.changed = held, v.in, true
	case c.Kind != held || c.in != v.in:
		return expr, fmt.Errorf("things of different kinds in %s, such as numbers and enqueued values", c.Label)
	}
	if held.Plain() != Data && expr.IsConstant() && expr.Constant != 0 && !slices.Contains(c.Constants, expr.Constant) {
		c.Constants = append(c.Constants, expr.Constant)
	}
	if (c.Kind == Numeric || c.Kind == Link) && c.hasSentinels() {
		return expr, fmt.Errorf("a sentinel in %s", c.Label)
	}
	return expr, nil
}

func (m *memory) addNull(c *Cell, v ir.Value) {
	if !slices.Contains(c.nulls, v) {
		c.nulls, m.changed = append(c.nulls, v), true
	}
}

func (c *Cell) hasSentinels() bool {
	return slices.ContainsFunc(c.nulls, func(v ir.Value) bool { return v != ir.Value{} })
}

// Old is the variable for what a step finds in c, at one of its indices.
func (c *Cell) Old(slot int) string {
	if c.Array != nil {
		return fmt.Sprint("read", slot, "_", c.Name)
	}
	return c.Name
}

// Symbol returns a name that any solver accepts: a unique prefix, and what is
// plain in a label.
func Symbol(prefix, label string) string {
	words := strings.FieldsFunc(label, func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9')
	})
	return strings.Join(append([]string{prefix}, words...), "_")
}

// Landmarks returns the constants that may bound an index which stops before the end of
// a fixed array: the array's length, and those that a number is tested for being equal to.
func (q *Queue) Landmarks() (all []int64) {
	const most = 3
	for _, a := range q.arrays {
		if a.length.IsConstant() && !slices.Contains(all, a.length.Constant) {
			all = append(all, a.length.Constant)
		}
	}
	if len(all) == 0 || !q.handlesFull {
		return nil
	}
	for _, step := range q.Enq.Steps {
		for _, l := range step.Guard {
			if n := -l.Constant; l.Relation == linear.Equal && len(l.Addends) == 1 && n > 1 && !slices.Contains(all, n) {
				all = append(all, n)
			}
		}
	}
	return all[:min(len(all), most)]
}
