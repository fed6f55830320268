package history

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"sync"

	"github.com/qproof/qproof/history/internal/jsontext"
)

// ValueOf returns the Value of a Go value, adding it to values if it is new.
// It is never Null, and different values of one type T have different Values:
//
//   - Structs are compared by all their fields, exported or not, and arrays,
//     slices and maps by their contents. Nil differs from empty.
//   - Pointers and channels are compared by address. Keep them reachable while
//     values is being filled, or an address may be used again.
//   - Floats are compared by their bits, so a NaN equals itself.
//   - Interfaces are compared by dynamic type and value.
//
// It is an error if v holds a function, which Go cannot compare, or is nested
// more than 200 deep, as a slice or map that contains itself is.
func ValueOf[T any](values *Values, v T) (Value, error) {
	switch p := any(&v).(type) {
	case *int:
		return values.Int(int64(*p)), nil
	case *int64:
		return values.Int(*p), nil
	case *string:
		return values.String(*p), nil
	}
	text, err := spell(nil, reflect.ValueOf(&v).Elem(), 0)
	if err != nil {
		return Null, err
	}
	return values.JSON(text)
}

// deepestGoValue keeps a value's JSON within the nesting that the readers take.
const deepestGoValue = 200

// spell appends v as JSON. Package json would not do: it drops unexported
// fields, follows pointers, refuses NaN and replaces invalid UTF-8.
func spell(dst []byte, v reflect.Value, depth int) ([]byte, error) {
	if depth > deepestGoValue {
		return nil, fmt.Errorf("the value contains itself, or is nested more than %d deep", deepestGoValue)
	}
	switch v.Kind() {
	case reflect.Struct:
		return spellStruct(dst, v, depth+1)
	case reflect.Array:
		return spellList(dst, v.Len(), v.Index, depth+1)
	case reflect.Slice, reflect.Map, reflect.Interface, reflect.Func, reflect.Pointer, reflect.UnsafePointer, reflect.Chan:
		return spellReference(dst, v, depth+1)
	}
	return spellScalar(dst, v), nil
}

func spellScalar(dst []byte, v reflect.Value) []byte {
	switch {
	case v.CanInt():
		return strconv.AppendInt(dst, v.Int(), 10)
	case v.CanUint():
		return strconv.AppendUint(dst, v.Uint(), 10)
	case v.CanFloat():
		return spellFloat(dst, v.Float(), v.Type().Bits())
	case v.CanComplex():
		c, bits := v.Complex(), v.Type().Bits()/2
		return fmt.Appendf(dst, "[%s,%s]", spellFloat(nil, real(c), bits), spellFloat(nil, imag(c), bits))
	case v.Kind() == reflect.Bool:
		return strconv.AppendBool(dst, v.Bool())
	}
	return jsontext.AppendString(dst, v.String())
}

// spellFloat uses strings for the floats that JSON's numbers cannot tell apart.
func spellFloat(dst []byte, f float64, bits int) []byte {
	switch {
	case math.IsNaN(f):
		return fmt.Appendf(dst, `"NaN(%#x)"`, math.Float64bits(f))
	case math.IsInf(f, 0), f == 0 && math.Signbit(f):
		return fmt.Appendf(dst, `"%g"`, f)
	}
	return strconv.AppendFloat(dst, f, 'g', -1, bits)
}

func spellReference(dst []byte, v reflect.Value, depth int) ([]byte, error) {
	if v.IsNil() {
		return append(dst, `{"nil":true}`...), nil
	}
	switch v.Kind() {
	case reflect.Func:
		return nil, errors.New("functions cannot be compared: record a number or a pointer in their place")
	case reflect.Interface:
		return spellDynamic(dst, v.Elem(), depth)
	case reflect.Map:
		return spellMap(dst, v, depth)
	case reflect.Slice:
		if v.Type().Elem().Kind() == reflect.Uint8 {
			return jsontext.AppendString(dst, string(v.Bytes())), nil
		}
		return spellList(dst, v.Len(), v.Index, depth)
	}
	return fmt.Appendf(dst, `"%#x"`, v.Pointer()), nil
}

func spellList(dst []byte, n int, element func(int) reflect.Value, depth int) (_ []byte, err error) {
	dst = append(dst, '[')
	for i := range n {
		if dst, err = spell(dst, element(i), depth); err != nil {
			return nil, err
		}
		dst = append(dst, ',')
	}
	return append(bytes.TrimSuffix(dst, []byte(",")), ']'), nil
}

func spellStruct(dst []byte, v reflect.Value, depth int) (_ []byte, err error) {
	dst = append(dst, '{')
	for i := range v.NumField() {
		name := v.Type().Field(i).Name
		if name == "_" {
			continue
		}
		dst = append(jsontext.AppendString(dst, name), ':')
		if dst, err = spell(dst, v.Field(i), depth); err != nil {
			return nil, err
		}
		dst = append(dst, ',')
	}
	return append(bytes.TrimSuffix(dst, []byte(",")), '}'), nil
}

// spellMap writes sorted pairs, since a key need not be a string.
func spellMap(dst []byte, v reflect.Value, depth int) ([]byte, error) {
	var pairs [][]byte
	for key, element := range v.Seq2() {
		pair, err := spellList(nil, 2, func(i int) reflect.Value { return [...]reflect.Value{key, element}[i] }, depth)
		if err != nil {
			return nil, err
		}
		pairs = append(pairs, pair)
	}
	slices.SortFunc(pairs, bytes.Compare)
	return fmt.Appendf(dst, "[%s]", bytes.Join(pairs, []byte(","))), nil
}

// spellDynamic names the type of a value in an interface, unless JSON implies it.
func spellDynamic(dst []byte, v reflect.Value, depth int) ([]byte, error) {
	switch v.Type() {
	case reflect.TypeFor[int](), reflect.TypeFor[string](), reflect.TypeFor[bool]():
		return spellScalar(dst, v), nil
	}
	dst = jsontext.AppendString(append(dst, `{"type":`...), typeName(v.Type()))
	dst, err := spell(append(dst, `,"value":`...), v, depth)
	return append(dst, '}'), err
}

// namesakes holds the types seen so far under each name. Types from different
// packages or functions can print alike.
var namesakes = struct {
	sync.Mutex
	types map[string][]reflect.Type
}{types: map[string][]reflect.Type{}}

func typeName(t reflect.Type) string {
	namesakes.Lock()
	defer namesakes.Unlock()
	name := t.String()
	if !slices.Contains(namesakes.types[name], t) {
		namesakes.types[name] = append(namesakes.types[name], t)
	}
	if i := slices.Index(namesakes.types[name], t); i > 0 {
		return fmt.Sprintf("%s#%d", name, i+1)
	}
	return name
}
