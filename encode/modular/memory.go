package modular

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program"
)

// The constructor is run at these two capacities, to see what depends on it.
const smallCapacity, largeCapacity = 8, 16

// memory is what the prover knows of shared memory: which cells operations write,
// and what they put there. It is learnt by exploring the code until nothing changes.
type memory struct {
	machine      *program.Machine
	small, large *ir.Heap

	cells  []*cell // those that are written
	arrays []*array

	box       *ir.Instr // the one allocation whose objects are shared
	boxOffset int32     // where in them the value is

	changed bool
}

// A cell is a shared variable that is written, or one field of every element of an array.
type cell struct {
	name, label string // for the solver, and for people; that of a field has [k] in it
	address     ir.Address
	array       *array // nil for a variable
	kind        kind
	initial     int64
}

// An array is elements that all start alike. It is taken to have no end.
type array struct {
	start          ir.Address
	stride, length int64
}

func (a *array) contains(at ir.Address) bool {
	n := int64(at.Offset - a.start.Offset)
	return at.Object == a.start.Object && 0 <= n && n < a.stride*a.length
}

func newMemory(p *program.Program) (*memory, error) {
	small, err := p.Start(smallCapacity)
	if err != nil {
		return nil, err
	}
	large, err := p.Start(largeCapacity)
	if err != nil {
		return nil, err
	}
	m := &memory{machine: small, small: small.Heap(), large: large.Heap()}
	if len(m.small.Objects) != len(m.large.Objects) || !slices.Equal(m.small.Queue, m.large.Queue) {
		return nil, &FragmentError{p.IR().New.Code[0].Position, "a constructor that makes more objects for a greater capacity"}
	}
	return m, nil
}

// setting returns what the constructor left in a cell that is never written.
func (m *memory) setting(at ir.Address) (value, error) {
	const more = largeCapacity - smallCapacity
	switch a, b := m.small.Cells[at], m.large.Cells[at]; {
	case a.Form == ir.FormSlice && a.Address() == b.Address() && b.Len()-a.Len() == more:
		return value{kind: prefix, fixed: a, whole: true, expr: variable(capacity).plus(number(a.Len() - smallCapacity))}, nil
	case a == b:
		return constant(a), nil
	case a.Form == ir.FormInt && b.Form == ir.FormInt && b.Bits-a.Bits == more:
		return integer(variable(capacity).plus(number(a.Bits - smallCapacity))), nil
	}
	return value{}, fmt.Errorf("how %s depends on the capacity", m.machine.Name(at))
}

// arrayAt returns the array that a slice of elements of the given size starts.
func (m *memory) arrayAt(slice ir.Value, stride int64) (*array, error) {
	found := &array{slice.Address(), stride, slice.Cap()}
	for _, a := range m.arrays {
		if *a == *found {
			return a, nil
		}
		if a.contains(found.start) || found.contains(a.start) {
			return nil, errors.New("two views of one array")
		}
	}
	if stride == 0 || found.length == 0 {
		return nil, errors.New("an array with nothing in it")
	}
	for _, h := range []*ir.Heap{m.small, m.large} {
		length := found.length
		if grown := h.Objects[found.start.Object].Cells() - m.small.Objects[found.start.Object].Cells(); grown > 0 {
			length += grown / stride
		}
		if !m.uniform(h, array{found.start, stride, length}) {
			return nil, errors.New("an array whose elements do not all start alike")
		}
	}
	m.arrays, m.changed = append(m.arrays, found), true
	return found, nil
}

func (m *memory) uniform(h *ir.Heap, a array) bool {
	set := map[int64]int64{} // by field: how many elements have it non-zero
	for at, v := range h.Cells {
		if a.contains(at) {
			field := int64(at.Offset-a.start.Offset) % a.stride
			if set[field]++; v != m.small.Cells[ir.Address{Object: at.Object, Offset: a.start.Offset + int32(field)}] {
				return false
			}
		}
	}
	for _, n := range set {
		if n != a.length {
			return false
		}
	}
	return true
}

// cellAt returns the cell at an address, which for a field is in the first
// element. It returns nil if that is not known to be written, unless writes is set.
func (m *memory) cellAt(at ir.Address, in *array, writes bool) (*cell, error) {
	if in == nil && slices.ContainsFunc(m.arrays, func(a *array) bool { return a.contains(at) }) {
		return nil, errors.New("a stored pointer into an array")
	}
	if n := slices.IndexFunc(m.cells, func(c *cell) bool { return c.address == at && c.array == in }); n >= 0 {
		return m.cells[n], nil
	}
	if !writes {
		return nil, nil
	}
	c := &cell{address: at, array: in, label: m.machine.Name(at)}
	start, err := m.setting(at)
	initial, ok := start.integer()
	if err != nil || !ok || !initial.isConstant() || !initial.small() {
		return nil, fmt.Errorf("a change to %s, which starts as neither nil nor a plain number", c.label)
	}
	if c.initial = initial.constant; c.initial != 0 {
		c.kind = numeric
	}
	if last := strings.LastIndex(c.label, "[0]"); in != nil && last >= 0 {
		c.label = c.label[:last] + "[k]" + c.label[last+len("[0]"):]
	} else if in != nil {
		c.label += "[k]"
	}
	c.name = symbol(fmt.Sprint("m", len(m.cells)), c.label)
	m.cells, m.changed = append(m.cells, c), true
	return c, nil
}

// admit notes that c can hold v, and returns v as an integer.
func (m *memory) admit(c *cell, v value) (linear, error) {
	if v.isZero() {
		return number(0), nil
	}
	held, expr := v.kind, v.expr
	if n, ok := v.integer(); ok && n.small() {
		held, expr = numeric, n
	}
	switch {
	case held != numeric && !v.holdsData():
		return expr, fmt.Errorf("a pointer or slice stored in %s, as in a linked or growing structure", c.label)
	case c.kind == fixed:
		c.kind, m.changed = held, true
	case c.kind != held:
		return expr, fmt.Errorf("both numbers and enqueued values in %s", c.label)
	}
	return expr, nil
}

// old is the variable for what an access finds in c.
func (c *cell) old() string {
	if c.array != nil {
		return "read_" + c.name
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
