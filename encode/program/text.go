package program

import (
	"encoding/json"
	"fmt"
	"go/types"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/qproof/qproof/encode/internal/ir"
)

// Text returns a value of the element type as JSON, never null. Integers and
// strings from a client appear as such, and its pointers and interfaces as
// strings such as "item2". A struct is an object, and an array a list.
//
// A value that the queue made up differs in text from every client value, even
// if it happens to equal one, unless the queue may have learnt it from an
// inspection. So compare results by their text rather than with ==.
func (m *Machine) Text(v Value) string {
	if m.isCompound() {
		return m.compoundText(v)
	}
	return m.cellText(m.code.Element, v)
}

// cellText is Text for an element, or a part of one, that is a cell of type t.
func (m *Machine) cellText(t *ir.Type, v Value) string {
	shown := m.show(t, v)
	learnt := m.inspected(Computation) || slices.Contains(m.constants, v)
	switch {
	case v.IsUnknown(), !v.Data && !learnt && v != (Value{}) && (t.Kind <= ir.String || t.Kind == ir.Float):
		return fmt.Sprintf(`{"constant":%s}`, quote(shown))
	case t.Kind == ir.Int, t.Kind == ir.Bool, t.Kind == ir.Float && json.Valid([]byte(shown)):
		return shown
	case t.Kind == ir.String && utf8.ValidString(m.stringOf(v)):
		return quote(m.stringOf(v))
	case t.Kind == ir.String:
		return fmt.Sprintf(`{"bytes":%s}`, quote(shown))
	case v.Object > clientObjects && m.isCompound() && v.Dynamic == 0:
		return quote(shown)
	case v.Object > clientObjects && v.Offset == 0 && v.Dynamic == 0:
		return quote(m.objectName(v.Object))
	case t.Kind == ir.Pointer && v.Object != 0:
		return quote("&" + m.Name(v.Address()))
	case v.Dynamic != 0 && !m.isClientType(m.code.Types[v.Dynamic]):
		return quote(fmt.Sprintf("%s(%s)", m.code.Types[v.Dynamic].Name, shown))
	}
	return quote(shown)
}

func quote(s string) string {
	var text strings.Builder
	e := json.NewEncoder(&text)
	e.SetEscapeHTML(false)
	_ = e.Encode(s) // a string can always be encoded
	return strings.TrimSpace(text.String())
}

// Show describes v, as held by the cell at a, for a person: 3, true, nil,
// &node#1, locked. A pointer to a copy of a client's value appears as &3.
func (m *Machine) Show(a Address, v Value) string {
	t := m.cellType(a)
	if t == nil {
		return "?"
	}
	return m.show(t, v)
}

func (m *Machine) show(t *ir.Type, v Value) string {
	switch {
	case v.IsUnknown():
		return "some number"
	case t.Kind == ir.Float:
		return strconv.FormatFloat(v.Float(), 'g', -1, int(t.Bits))
	case t.Kind == ir.Bool:
		return strconv.FormatBool(v.Bits != 0)
	case t.Kind == ir.Int && t.Signed:
		return strconv.FormatInt(v.Bits, 10)
	case t.Kind == ir.Int:
		return strconv.FormatUint(uint64(v.Bits), 10)
	case t.Kind == ir.String:
		return strconv.Quote(m.stringOf(v))
	case t.Kind == ir.Mutex:
		return showMutex(v.Bits)
	case t.Kind == ir.Interface && v.Dynamic != 0:
		return m.showDynamic(m.code.Types[v.Dynamic], v.Unboxed())
	case v.Object > clientObjects && m.isCompound():
		return m.showReference(v)
	case v.Form == ir.FormPointer:
		return m.showPointer(t, v)
	case v.Form == ir.FormSlice:
		size := max(m.elementType(v.Object).Cells, 1)
		start := int64(v.Offset) / size
		return fmt.Sprintf("%s[%d:%d]", m.objectName(v.Object), start, start+v.Len())
	case v.Form == ir.FormFunc:
		return "func " + m.code.Functions[v.Bits].Name
	case t.Kind == ir.Opaque:
		return "zero"
	}
	return "nil"
}

// elementType returns the type of the elements of an array object.
func (m *Machine) elementType(o Object) *ir.Type {
	l := m.sharedLayout(o)
	if l.Count == 1 && l.Type.Kind == ir.Array {
		return l.Type.Elem
	}
	return l.Type
}

func showMutex(n int64) string {
	switch n {
	case 0:
		return "unlocked"
	case writeLocked:
		return "locked"
	}
	return fmt.Sprintf("read-locked by %d", n%writerWaits)
}

func (m *Machine) showDynamic(t *ir.Type, v Value) string {
	if m.isClientType(t) {
		if part := slices.Index(m.code.Parts, t); part >= 0 {
			return m.tagName(int32(part<<partShift + int(v.Bits)))
		}
		return fmt.Sprint("item", v.Bits)
	}
	if t.Scalar() {
		return m.show(t, v)
	}
	var parts []string
	for i, c := range m.tuples[v.Offset].cells {
		parts = append(parts, m.show(t.Cell(int64(i)), c))
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

func (m *Machine) showPointer(t *ir.Type, p Value) string {
	if p.Object < clientObjects {
		if o := m.objects[p.Object]; o.boxed.Data && o.layout.Type.Scalar() {
			return "&" + m.show(o.layout.Type, o.boxed)
		}
	}
	switch l := m.sharedLayout(p.Object); {
	case p.Offset == 0 && p.Object > clientObjects:
		return m.objectName(p.Object)
	case p.Offset == 0 && l.Count <= 1:
		return "&" + m.objectName(p.Object)
	case l.Count > 1 && l.Type.Cells > 0 && int64(p.Offset)%l.Type.Cells == 0:
		return fmt.Sprintf("&%s[%d]", m.objectName(p.Object), int64(p.Offset)/l.Type.Cells)
	}
	return "&" + strings.TrimSuffix(m.Name(p.Address()), m.firstCell(pointee(t)))
}

// firstCell returns the selectors that lead from a t to its first cell, which
// has the same address.
func (m *Machine) firstCell(t types.Type) string {
	for _, known := range m.code.Types {
		if t != nil && known != nil && known.Cells > 0 && types.Identical(known.Go, t) {
			return known.Path(0)
		}
	}
	return ""
}
