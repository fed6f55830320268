package program

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
)

// An element of a compound type, such as a struct, has a value of its own in every part, and
// each carries the data mark. A result is a client's only if all its parts are that client's,
// so a copy that is torn or incomplete is a value that nobody enqueued. A part may be copied
// and tested for zero. Any other use is a Computation, and what it points at is out of reach.

// partShift places the number of a part above that of its element, in the Object that it
// points at or in the Offset of a boolean.
const partShift = 20

// clientsMemory is the refusal of a look behind a part.
const clientsMemory = "use of what a client's slice or func, or a field of its struct, refers to"

func (m *Machine) isCompound() bool { return m.code.Parts != nil }

// compound returns the element whose parts are as given.
func (m *Machine) compound(part func(i int) Value) Value {
	parts := make([]Value, len(m.code.Parts))
	for i := range parts {
		parts[i] = marked(part(i), true)
	}
	if t := m.code.Element; !t.Scalar() {
		return Value{Form: ir.FormTuple, Data: true, Dynamic: t.ID, Offset: m.newTuple(parts)}
	}
	return parts[0]
}

// part returns the i-th part of the k-th element. It differs from the other parts of its kind,
// so that fields which change places are noticed.
func (m *Machine) part(k, i int) Value {
	t, tag := m.code.Parts[i], int32(i<<partShift+k)
	rank := 0 // among the parts of its kind
	for _, other := range m.code.Parts[:i] {
		if other.Kind == t.Kind {
			rank++
		}
	}
	switch object := ir.PointerTo(clientObjects + Object(tag)); {
	case m.isClientType(t):
		return m.basicSample(t, k)
	case t.Kind == ir.Bool: // true, and still this element's own
		return Value{Form: ir.FormForeign, Offset: tag, Bits: 1}
	case t.Kind == ir.Int && t.Bits == 8:
		return ir.Integer(t.Wrap(int64(1 + (k-1+16*rank)%math.MaxUint8)))
	case t.Kind == ir.Int:
		return ir.Integer(int64(k + 100*rank))
	case t.Kind == ir.Float:
		return ir.Floating(float64(k+100*rank) + 0.5)
	case t.Kind == ir.String && rank == 0:
		return m.newString(letters(k))
	case t.Kind == ir.String:
		return m.newString(fmt.Sprint(letters(k), rank+1))
	case t.Kind == ir.Slice:
		return ir.SliceAt(object, 1, 1)
	default:
		return object
	}
}

// variant returns the first element with v in each part of the given kind, and no true in any.
func (m *Machine) variant(kind ir.Kind, v Value) Value {
	return m.compound(func(i int) Value {
		switch t := m.code.Parts[i]; {
		case t.Kind == ir.Bool:
			return Value{}
		case t.Kind != kind || m.isClientType(t):
			return m.part(1, i)
		case kind == ir.Int:
			return ir.Integer(t.Wrap(v.Bits))
		case kind == ir.Float:
			return rounded(t, v.Float())
		}
		return v
	})
}

// notePart keeps an element to try whose parts equal the constant that one was compared with.
func (m *Machine) notePart(constant Value) {
	kinds := map[ir.Form]ir.Kind{ir.FormInt: ir.Int, ir.FormString: ir.String, ir.FormFloat: ir.Float}
	if kind, ok := kinds[constant.Form]; ok {
		m.noteConstant(marked(m.variant(kind, constant.Unboxed()), false))
	}
}

func (m *Machine) compoundExtremes() (values []Value) {
	add := func(kind ir.Kind, v Value) {
		if slices.ContainsFunc(m.code.Parts, func(t *ir.Type) bool { return t.Kind == kind && !m.isClientType(t) }) {
			values = append(values, m.variant(kind, v))
		}
	}
	add(ir.Bool, Value{})
	add(ir.Int, ir.Integer(-1))
	add(ir.Float, ir.Floating(-1))
	add(ir.String, m.newString(strings.Repeat("z", 300)))
	return values
}

// asResult marks a struct or array that a dequeue returns, if it is all made of clients' parts.
func (m *Machine) asResult(v Value) Value {
	if m.isCompound() && !m.code.Element.Scalar() {
		v.Data = !slices.ContainsFunc(m.tuples[v.Offset].cells, func(part Value) bool { return !part.Data })
	}
	return v
}

// compoundText is Text for a compound element.
func (m *Machine) compoundText(v Value) string {
	parts := []Value{v}
	if v.Form == ir.FormTuple {
		parts = m.tuples[v.Offset].cells
	} else if !m.code.Element.Scalar() {
		parts = make([]Value, len(m.code.Parts))
	}
	texts := make([]string, len(parts))
	for i, part := range parts {
		if texts[i] = m.cellText(m.code.Element.Cell(int64(i)), part); part.Form == ir.FormForeign && !m.isInPlace(parts, i) {
			texts[i] = quote("true, from " + m.tagName(part.Offset))
		}
	}
	return nested(m.code.Element, texts)
}

// isInPlace reports whether the boolean parts[i] is in its own field, and beside the first
// part of its own element that is not a boolean.
func (m *Machine) isInPlace(parts []Value, i int) bool {
	key := slices.IndexFunc(m.code.Parts, func(t *ir.Type) bool { return t.Kind != ir.Bool })
	from, k := untag(parts[i].Offset)
	return from == i && parts[key] == marked(m.part(k, key), true)
}

func untag(tag int32) (part, k int) { return int(tag >> partShift), int(tag & (1<<partShift - 1)) }

// tagName names a part of an element: "item2.Done".
func (m *Machine) tagName(tag int32) string {
	part, k := untag(tag)
	return fmt.Sprint("item", k, m.code.Element.Path(int64(part)))
}

// showReference names a part that is a pointer, a func or a slice, which the queue may have cut.
func (m *Machine) showReference(v Value) string {
	name := m.tagName(int32(v.Object - clientObjects))
	if v.Form == ir.FormSlice && v.Len() != 1 {
		return name + "[:0]"
	}
	return name
}

// nested returns a value of type t as JSON, given its cells as JSON.
func nested(t *ir.Type, cells []string) string {
	var members []string
	switch t.Kind {
	case ir.Array:
		for i := range t.Cells / max(t.Elem.Cells, 1) {
			members = append(members, nested(t.Elem, cells[i*t.Elem.Cells:]))
		}
		return "[" + strings.Join(members, ",") + "]"
	case ir.Struct:
		for _, f := range t.Fields {
			if f.Cells > 0 {
				members = append(members, quote(f.Name)+":"+nested(f.Type, cells[f.Offset:]))
			}
		}
		return "{" + strings.Join(members, ",") + "}"
	}
	return cells[0]
}
