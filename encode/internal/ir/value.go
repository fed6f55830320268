package ir

import "math"

// An Object identifies a block of cells. Zero is no object, positive ids are
// shared memory, and negative ids are private to one operation.
type Object int32

// Empty is the object that all zero-size allocations share. The globals follow
// it, in the order of Program.Globals.
const Empty Object = 1

// An Address identifies one cell.
type Address struct {
	Object Object
	Offset int32
}

// A Form says which fields of a Value are in use.
type Form uint8

// The forms of a Value.
const (
	FormZero    Form = iota // the zero of its type
	FormInt                 // Bits, extended from the type's width; true is 1
	FormString              // Bits numbers the string
	FormPointer             // Object and Offset
	FormSlice               // Object and Offset; Bits holds length and capacity
	FormFunc                // Bits numbers the function, Offset the tuple it captured
	FormTuple               // Offset numbers the cells of a struct or array in an interface
	FormForeign             // a cell behind a client's pointer that the queue has not written
	FormUnknown             // a number that may be any, or any from Offset to Bits if Bits is not 0
	FormFloat               // Bits, of a float64 even for a float32
)

// A Value is the contents of one cell or register. The zero Value is the zero
// of every type, so that memory can be sparse. Values are comparable.
type Value struct {
	Form Form
	// Data marks a client's value, or one computed from it.
	Data bool
	// Dynamic is the dynamic type if the value is in an interface, else zero.
	Dynamic TypeID
	Object  Object
	Offset  int32
	Bits    int64
}

// Integer returns the integer with the given bits.
func Integer(bits int64) Value {
	if bits == 0 {
		return Value{}
	}
	return Value{Form: FormInt, Bits: bits}
}

// Floating returns the float f. Only positive zero is the zero Value.
func Floating(f float64) Value {
	if math.Float64bits(f) == 0 {
		return Value{}
	}
	return Value{Form: FormFloat, Bits: int64(math.Float64bits(f))}
}

// Float returns the float in v.
func (v Value) Float() float64 { return math.Float64frombits(uint64(v.Bits)) }

// Unknown is an integer or a float of which nothing is known, such as a clock's reading.
// Each comparison with it is a free choice.
var Unknown = Value{Form: FormUnknown}

// UnknownCount is an integer from 1 to the greatest int32, such as the number of CPUs.
var UnknownCount = Value{Form: FormUnknown, Offset: 1, Bits: math.MaxInt32}

// UnknownUpTo returns an integer of which it is only known that it lies from 0 to most.
func UnknownUpTo(most int64) Value {
	if most == 0 {
		return Value{}
	}
	return Value{Form: FormUnknown, Bits: most}
}

// IsUnknown reports whether v is Unknown or UnknownCount, or comes from UnknownUpTo.
func (v Value) IsUnknown() bool { return v.Form == FormUnknown }

// Boolean returns true or false.
func Boolean(b bool) Value {
	if b {
		return Integer(1)
	}
	return Value{}
}

// StringAt returns the string with the given number. String 0 is empty.
func StringAt(id int) Value {
	if id == 0 {
		return Value{}
	}
	return Value{Form: FormString, Bits: int64(id)}
}

// PointerTo returns a pointer to the first cell of o.
func PointerTo(o Object) Value { return Value{Form: FormPointer, Object: o} }

// SliceAt returns a slice that starts where the pointer or slice p does.
func SliceAt(p Value, length, capacity int64) Value {
	return Value{Form: FormSlice, Data: p.Data, Object: p.Object, Offset: p.Offset, Bits: length<<32 | capacity}
}

// Len returns the length of a slice.
func (v Value) Len() int64 { return v.Bits >> 32 }

// Cap returns the capacity of a slice.
func (v Value) Cap() int64 { return v.Bits & (1<<32 - 1) }

// Address returns the cell at which a pointer or slice points.
func (v Value) Address() Address { return Address{v.Object, v.Offset} }

// Unboxed returns the value without its dynamic type.
func (v Value) Unboxed() Value {
	v.Dynamic = 0
	return v
}
