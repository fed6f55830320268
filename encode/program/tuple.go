package program

import (
	"encoding/binary"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A tuple is what a closure captured, or a struct or array in an interface. It
// never changes, so it is part of a Value rather than of memory, and equal
// tuples have one number.
type tuple struct {
	cells   []Value
	private bool // whether it leads to a private object
}

func hasTuple(v Value) bool { return v.Form == ir.FormFunc || v.Form == ir.FormTuple }

func (m *Machine) newTuple(cells []Value) int32 {
	key := appendValues(nil, cells)
	id, ok := m.tupleIDs[string(key)]
	if !ok {
		id = int32(len(m.tuples))
		m.tupleIDs[string(key)] = id
		m.tuples = append(m.tuples, tuple{slices.Clone(cells), slices.ContainsFunc(cells, m.isPrivate)})
	}
	return id
}

// isPrivate reports whether v refers to a private object.
func (m *Machine) isPrivate(v Value) bool {
	return v.Object < 0 || hasTuple(v) && m.tuples[v.Offset].private
}

// eachObject visits the objects that v refers to directly.
func (m *Machine) eachObject(v Value, visit func(Object)) {
	seen := map[int32]bool{} // tuples can share their parts
	for work := []Value{v}; len(work) > 0; work = work[1:] {
		if v := work[0]; hasTuple(v) && !seen[v.Offset] {
			seen[v.Offset], work = true, append(work, m.tuples[v.Offset].cells...)
		} else if v.Object != 0 {
			visit(v.Object)
		}
	}
}

// rename replaces the private objects that v refers to directly.
func (m *Machine) rename(v Value, to func(Object) Object) Value {
	if v.Object < 0 {
		v.Object = to(v.Object)
	} else if m.isPrivate(v) {
		cells := slices.Clone(m.tuples[v.Offset].cells)
		for i, c := range cells {
			cells[i] = m.rename(c, to)
		}
		v.Offset = m.newTuple(cells)
	}
	return v
}

func appendInts(key []byte, numbers ...int64) []byte {
	for _, n := range numbers {
		key = binary.AppendVarint(key, n)
	}
	return key
}

func appendValue(key []byte, v Value) []byte {
	return appendInts(key, int64(v.Form), ir.Boolean(v.Data).Bits, int64(v.Dynamic), int64(v.Object), int64(v.Offset), v.Bits)
}

func appendValues(key []byte, values []Value) []byte {
	for _, v := range values {
		key = appendValue(key, v)
	}
	return key
}
