package lower

import (
	"go/types"
	"regexp"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// large reports whether a value of type t is held as a pointer, not in registers.
func large(t *ir.Type) bool { return t.Cells > ir.MaxFlat }

// typeOf returns the IR's type for g, and flattens it when it is first met.
func (l *lowerer) typeOf(g types.Type) *ir.Type {
	g = types.Default(types.Unalias(g))
	if t, ok := l.types.At(g).(*ir.Type); ok {
		return t
	}
	t := &ir.Type{ID: ir.TypeID(len(l.out.Types)), Kind: ir.Opaque, Name: shortName(g), Go: g, Cells: 1}
	l.types.Set(g, t)
	l.out.Types = append(l.out.Types, t)
	if b, ok := g.(*types.Basic); ok && (b.Kind() == types.UntypedNil || b.Kind() == types.Invalid) {
		return t
	}
	t.Bytes = l.driver.Sizes.Sizeof(g)
	l.flatten(t)
	for m := range l.driver.Prog.MethodSets.MethodSet(g).Methods() {
		t.Wraps = t.Wraps || m.Obj().Name() == "Is" || m.Obj().Name() == "Unwrap"
	}
	return t
}

var typeArguments = regexp.MustCompile(`(\w)\[.*\]$`)

func shortName(g types.Type) string {
	return typeArguments.ReplaceAllString(types.TypeString(g, func(*types.Package) string { return "" }), "$1")
}

func (l *lowerer) flatten(t *ir.Type) {
	if t.Pointers = true; l.flattenModelled(t) {
		return
	}
	switch u := t.Go.Underlying().(type) {
	case *types.Basic:
		flattenBasic(t, u)
	case *types.Pointer:
		t.Kind = ir.Pointer
	case *types.Slice:
		t.Kind = ir.Slice
	case *types.Signature:
		t.Kind = ir.Func
	case *types.Interface:
		t.Kind = ir.Interface
	case *types.Array:
		t.Kind, t.Elem, t.Len = ir.Array, l.typeOf(u.Elem()), u.Len()
		t.Cells = min(min(t.Len, ir.MaxCells+1)*t.Elem.Cells, ir.MaxCells+1)
		t.Pointers = t.Len > 0 && t.Elem.Pointers
	case *types.Struct:
		l.flattenStruct(t, u)
	}
}

func flattenBasic(t *ir.Type, b *types.Basic) {
	switch info := b.Info(); {
	case info&types.IsBoolean != 0:
		t.Kind = ir.Bool
	case info&types.IsInteger != 0:
		t.Kind, t.Bits, t.Signed = ir.Int, uint8(8*t.Bytes), info&types.IsUnsigned == 0
	case info&types.IsFloat != 0:
		t.Kind, t.Bits = ir.Float, uint8(8*t.Bytes)
	case info&types.IsString != 0:
		t.Kind = ir.String
	case b.Kind() == types.UnsafePointer:
		t.Kind = ir.Pointer
	}
	t.Pointers = t.Kind == ir.String || t.Kind == ir.Pointer
}

func (l *lowerer) flattenStruct(t *ir.Type, s *types.Struct) {
	switch {
	case declaredAs(s, "sync", "Mutex", "RWMutex"):
		t.Kind, t.Pointers = ir.Mutex, false
		return
	case declaredAs(s, "sync/atomic", "Bool"):
		t.Kind, t.Pointers = ir.Bool, false
		return
	case declaredAs(s, "sync/atomic", "Int32", "Int64", "Uint32", "Uint64", "Uintptr", "Pointer", "Value"):
		v := l.typeOf(s.Field(s.NumFields() - 1).Type())
		t.Kind, t.Bits, t.Signed, t.Pointers = v.Kind, v.Bits, v.Signed, v.Pointers
		return
	}
	t.Kind, t.Cells, t.Pointers = ir.Struct, 0, false
	for v := range s.Fields() {
		f := ir.Field{Name: v.Name(), Type: l.typeOf(v.Type()), Offset: t.Cells}
		if f.Name != "_" {
			f.Cells = f.Type.Cells
		}
		t.Fields = append(t.Fields, f)
		t.Cells = min(t.Cells+f.Cells, ir.MaxCells+1)
		t.Pointers = t.Pointers || f.Type.Pointers
	}
}

// declaredAs reports whether s underlies one of the named types of a package.
// Going by the struct also catches "type lock sync.Mutex".
func declaredAs(s *types.Struct, path string, names ...string) bool {
	if s.NumFields() == 0 {
		return false
	}
	first := s.Field(0).Origin()
	return first.Pkg() != nil && first.Pkg().Path() == path && slices.ContainsFunc(names, func(name string) bool {
		named := first.Pkg().Scope().Lookup(name)
		return named != nil && named.Type().Underlying().(*types.Struct).Field(0) == first
	})
}

// pointee returns what a pointer points at, or the element of a slice.
func (l *lowerer) pointee(g types.Type) *ir.Type {
	return l.typeOf(g.Underlying().(interface{ Elem() types.Type }).Elem())
}

// registerTypes lists the registers that hold a value, or a tuple, of type g.
func (l *lowerer) registerTypes(g types.Type) (all []*ir.Type) {
	if tuple, ok := g.(*types.Tuple); ok {
		for v := range tuple.Variables() {
			all = append(all, l.registerTypes(v.Type())...)
		}
		return all
	}
	t := l.typeOf(g)
	if large(t) {
		return []*ir.Type{l.pointer}
	}
	for i := range t.Cells {
		all = append(all, t.Cell(i))
	}
	return all
}
