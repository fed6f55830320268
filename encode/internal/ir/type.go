package ir

import (
	"fmt"
	"go/types"
	"math"
)

// MaxCells is the size of the largest object.
const MaxCells = math.MaxInt32

// MaxFlat is the most cells that a value may spread over registers. A larger
// one is held as a pointer to a private copy that never changes.
const MaxFlat = 128

// A TypeID is an index into Program.Types. No type has the id zero.
type TypeID int32

// A Kind is a class of types. All but Struct and Array take one cell.
type Kind uint8

// The kinds. The types of sync/atomic have the kind of what they hold.
const (
	Bool Kind = iota
	Int
	String
	Pointer
	Slice
	Func
	Interface
	Mutex // 0 if free, -1 if locked, else the number of readers
	Float
	Opaque // a type that is not supported, such as a complex number, which can only ever be zero
	Struct
	Array
)

// A Type is a Go type with its layout in cells. Identical types share a Type.
type Type struct {
	ID   TypeID
	Kind Kind
	Name string // without packages or type arguments
	Go   types.Type

	Cells    int64 // more than MaxCells if the type is too large
	Bytes    int64 // the size in compiled Go
	Pointers bool  // whether compiled Go's collector scans it

	Bits   uint8 // Int and Float
	Signed bool  // Int

	Elem   *Type   // Array
	Len    int64   // Array
	Fields []Field // Struct; a blank field has no cells

	// Methods holds, by types.Func.Id, those called through an interface.
	Methods map[string]*Function
	// Wraps is set if errors.Is would look inside an error of this type.
	Wraps bool
}

// A Field is a field of a struct.
type Field struct {
	Name   string
	Type   *Type
	Offset int64
	Cells  int64
}

// Scalar reports whether t is neither a struct nor an array.
func (t *Type) Scalar() bool { return t.Kind < Struct }

// Wrap reduces bits to the range of the integer type t.
func (t *Type) Wrap(bits int64) int64 {
	spare := 64 - t.Bits
	if t.Signed {
		return bits << spare >> spare
	}
	return int64(uint64(bits) << spare >> spare)
}

// Range returns the least and greatest bits that a value of the integer or boolean
// type t can have. Those of a uint64 are those of an int64.
func (t *Type) Range() (least, greatest int64) {
	switch {
	case t.Kind == Bool:
		return 0, 1
	case t.Signed || t.Bits == 64:
		return math.MinInt64 >> (64 - t.Bits), math.MaxInt64 >> (64 - t.Bits)
	}
	return 0, 1<<t.Bits - 1
}

// Part returns the field or element of t that holds the cell at offset, and
// the cell's offset within it. It returns nil if there is none.
func (t *Type) Part(offset int64) (*Type, int64) {
	if t.Kind == Array && offset < t.Cells {
		return t.Elem, offset % t.Elem.Cells
	}
	if f := t.fieldAt(offset); f != nil {
		return f.Type, offset - f.Offset
	}
	return nil, 0
}

func (t *Type) fieldAt(offset int64) *Field {
	for i := range t.Fields {
		if f := &t.Fields[i]; f.Offset <= offset && offset < f.Offset+f.Cells {
			return f
		}
	}
	return nil
}

// Cell returns the type of the cell at offset, or nil if there is none.
func (t *Type) Cell(offset int64) *Type {
	if offset < 0 || offset >= t.Cells {
		return nil
	}
	for !t.Scalar() {
		t, offset = t.Part(offset)
	}
	return t
}

// Path returns the selectors that lead to the cell at offset: ".slots[2].seq".
func (t *Type) Path(offset int64) string {
	part, rest := t.Part(offset)
	switch {
	case part == nil:
		return ""
	case t.Kind == Array:
		return fmt.Sprintf("[%d]%s", offset/part.Cells, part.Path(rest))
	}
	return "." + t.fieldAt(offset).Name + part.Path(rest)
}

// SameLayout reports whether memory of type t can be used as type u without
// changing the meaning of any cell.
func (t *Type) SameLayout(u *Type) bool {
	if t == u {
		return true
	}
	if t.Kind != u.Kind || t.Cells != u.Cells || t.Bytes != u.Bytes || len(t.Fields) != len(u.Fields) {
		return false
	}
	switch t.Kind {
	case Int:
		// Narrower integers are extended, and so depend on the sign.
		return t.Signed == u.Signed || t.Bits == 64
	case Array:
		return t.Elem.SameLayout(u.Elem)
	case Slice, Func, Interface:
		return types.Identical(t.Go.Underlying(), u.Go.Underlying()) || t.holdsAny() && u.holdsAny()
	}
	for i, f := range t.Fields {
		if g := u.Fields[i]; f.Cells != g.Cells || !f.Type.SameLayout(g.Type) {
			return false
		}
	}
	return true
}

// holdsAny reports whether t is the empty interface or atomic.Value.
func (t *Type) holdsAny() bool {
	i, ok := t.Go.Underlying().(*types.Interface)
	return t.Kind == Interface && (!ok || i.Empty())
}
