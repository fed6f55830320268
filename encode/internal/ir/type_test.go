package ir

import (
	"math"
	"testing"
)

func TestIntegersWrapWithinTheirRange(t *testing.T) {
	for _, c := range []struct {
		typ             Type
		least, greatest int64
	}{
		{Type{Kind: Int, Bits: 8, Signed: true}, -128, 127},
		{Type{Kind: Int, Bits: 8}, 0, 255},
		{Type{Kind: Int, Bits: 32}, 0, math.MaxUint32},
		{Type{Kind: Int, Bits: 64}, math.MinInt64, math.MaxInt64},
	} {
		if least, greatest := c.typ.Range(); least != c.least || greatest != c.greatest {
			t.Errorf("%+v has the range %d..%d", c, least, greatest)
		}
		if above, below := c.typ.Wrap(c.greatest+1), c.typ.Wrap(c.least-1); above != c.least || below != c.greatest {
			t.Errorf("%+v wraps to %d and %d", c, above, below)
		}
	}
}

// ring is struct{ head int; _ int; slots [3]pair }.
func (s sample) ring() *Type {
	slots := s.newType(Type{Kind: Array, Elem: s.pair, Len: 3, Cells: 6})
	return s.newType(Type{Kind: Struct, Cells: 7, Fields: []Field{{"head", s.integer, 0, 1}, {"_", s.integer, 1, 0}, {"slots", slots, 1, 6}}})
}

func TestCellsOfAFlattenedType(t *testing.T) {
	s := newSample()
	ring := s.ring()
	for offset, want := range map[int64]Variable{
		0: {".head", s.integer}, 1: {".slots[0].a", s.integer}, 6: {".slots[2].b", s.boolean}, 7: {},
	} {
		if got := (Variable{ring.Path(offset), ring.Cell(offset)}); got != want {
			t.Errorf("cell %d is %+v, want %+v", offset, got, want)
		}
	}
	if two := (Layout{ring, 2}); two.Cell(13) != s.boolean || two.Cell(14) != nil || two.Cell(-1) != nil {
		t.Error("the cells of two rings are not those of one, twice")
	}
}

func TestWhatALayoutHolds(t *testing.T) {
	s := newSample()
	ring, unsigned := s.ring(), &Type{Kind: Int, Cells: 1, Bits: 64}
	for _, c := range []struct {
		why    string
		offset int64
		typ    *Type
		want   bool
	}{
		{"the second ring", 7, ring, true},
		{"a first field", 0, s.integer, true},
		{"an int as a uint", 0, unsigned, true},
		{"an element of a field", 3, s.pair, true},
		{"the halves of two elements", 2, s.pair, false},
		{"an int as a pointer", 0, s.pointer, false},
		{"past the end", 14, s.integer, false},
	} {
		if got := (Layout{ring, 2}).Holds(c.offset, c.typ); got != c.want {
			t.Errorf("%s: got %t", c.why, got)
		}
	}
	if signed := (&Type{Kind: Int, Cells: 1, Bits: 8, Signed: true}); signed.SameLayout(s.small) {
		t.Error("an int8 can be read as a uint8, though one is sign-extended")
	}
}

// Memory is sparse, and states are compared with ==, so zero must have one form.
func TestZeroHasOneForm(t *testing.T) {
	for _, v := range []Value{Integer(0), Boolean(false), StringAt(0)} {
		if v != (Value{}) {
			t.Errorf("%+v is not the zero Value", v)
		}
	}
}

func TestSliceKeepsLengthAndCapacityApart(t *testing.T) {
	if s := SliceAt(PointerTo(5), MaxCells-1, MaxCells); s.Len() != MaxCells-1 || s.Cap() != MaxCells || s.Address() != (Address{5, 0}) {
		t.Errorf("got length %d and capacity %d at %v", s.Len(), s.Cap(), s.Address())
	}
}
