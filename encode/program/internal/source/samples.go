package source

import (
	"encoding/json"
	"fmt"
	"go/types"
	"strconv"
	"strings"
)

// A Sample is a value for a Harness to make. Just one of the first four fields is set.
type Sample struct {
	Text     string          // Go source
	JSON     json.RawMessage // numbers, strings and bools as they are to be; a reference is made new
	Variable types.Object    // a package-level variable
	Item     int             // from 1: a pointer or interface value that differs from the other items

	Address bool // the Variable's address is meant
	Filled  bool // the Item points at a struct whose integers are all Item
}

func (g *generator) writeValues(samples []Sample) {
	g.linef("// %sValues returns the values for one queue.", g.prefix)
	g.linef("func %sValues() []%s {\nreturn []%[2]s{", g.prefix, g.spell(g.ops.element))
	for i, s := range samples {
		g.linef("%s,", g.sample(s, i+1))
	}
	g.linef("}\n}")
}

// sample writes the k-th sample.
func (g *generator) sample(s Sample, k int) string {
	switch t := g.ops.element; {
	case s.Text != "":
		return s.Text
	case s.JSON != nil:
		return g.fromJSON(t, s.JSON, k)
	case s.Address:
		return "&" + g.member(s.Variable)
	case s.Variable != nil:
		return g.member(s.Variable)
	case s.Filled:
		return g.filled(pointee(t), s.Item)
	default:
		return g.reference(t, s.Item)
	}
}

// fromJSON writes a part of the k-th sample. Text that does not fit t is left for the
// type checker to refuse.
func (g *generator) fromJSON(t types.Type, text json.RawMessage, k int) string {
	var parts []string
	switch u := t.Underlying().(type) {
	case *types.Struct:
		var fields map[string]json.RawMessage
		_ = json.Unmarshal(text, &fields)
		for field := range u.Fields() {
			if value, ok := fields[field.Name()]; ok && field.Name() != "_" {
				parts = append(parts, field.Name()+": "+g.fromJSON(field.Type(), value, k))
			}
		}
	case *types.Array:
		var items []json.RawMessage
		_ = json.Unmarshal(text, &items)
		for _, item := range items {
			parts = append(parts, g.fromJSON(u.Elem(), item, k))
		}
	default:
		var s string
		var binary struct{ Bytes string } // a string that is not UTF-8, already quoted for Go
		switch {
		case hasInfo(t, types.IsNumeric|types.IsBoolean):
			return string(text)
		case !hasInfo(t, types.IsString):
			return g.reference(t, k)
		case json.Unmarshal(text, &binary) == nil:
			return binary.Bytes
		case json.Unmarshal(text, &s) == nil:
			return strconv.Quote(s)
		}
		return string(text)
	}
	return g.spell(t) + "{" + strings.Join(parts, ", ") + "}"
}

// reference writes a new pointer, slice, map, channel or func, or the k-th interface value.
func (g *generator) reference(t types.Type, k int) string {
	switch u := t.Underlying().(type) {
	case *types.Interface:
		if u.Empty() {
			return fmt.Sprintf("struct{ item int }{%d}", k)
		}
		return fmt.Sprintf("struct{ %s; item int }{item: %d}", g.spell(t), k)
	case *types.Pointer:
		return "new(" + g.spell(u.Elem()) + ")"
	case *types.Slice:
		return "make(" + g.spell(t) + ", 1)"
	case *types.Map, *types.Chan:
		return "make(" + g.spell(t) + ")"
	case *types.Signature:
		return "func" + g.idleBody(u)
	}
	return g.spell(t) + "(new([16]uintptr))" // an unsafe.Pointer
}

// filled returns a pointer to a t whose integers are k, and whose bools say whether k is odd.
func (g *generator) filled(t types.Type, k int) string {
	var sets strings.Builder
	set := func(place string, t types.Type) {
		if isInteger(t) {
			fmt.Fprintf(&sets, "%s = %d; ", place, k)
		} else if hasInfo(t, types.IsBoolean) {
			fmt.Fprintf(&sets, "%s = %t; ", place, k%2 == 1)
		}
	}
	set("*p", t)
	for _, field := range fieldsOf(t, g.pkg) {
		if field.Name() != "_" {
			set("p."+field.Name(), field.Type())
		}
	}
	return fmt.Sprintf("func() *%s { p := new(%[1]s); %sreturn p }()", g.spell(t), &sets)
}
