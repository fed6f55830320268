package order

import (
	"go/ast"
	"go/types"
	"slices"
)

// converted is like value for an operand that goes to a variable of type target,
// which may be nil. Putting it in an interface may give it a step.
func (p *plan) converted(operand *ast.Expr, target types.Type) []read {
	reads, from := p.value(operand), p.Info.TypeOf(*operand)
	switch {
	case len(reads) == 0 || target == nil || !types.IsInterface(target) || isInterface(from):
		return reads
	case isTypeParam(target) && types.Identical(from, target):
		return reads
	case p.mayBeGeneric(from) && !is[*types.Pointer](from) || isTypeParam(target):
		if p.hasAddress(*operand) && !p.variables.onlyCaptured(*operand) {
			return reads
		}
		return p.perhapsAhead(operand, reads, false)
	case p.boxedByValue(types.Default(from)):
		return reads
	}
	return p.inMemory(operand, reads)
}

// inMemory plans an operand whose address the compiler passes to the runtime. If it
// has none, it gets a step. Inlining a closure can take the address away from a
// variable that the closure captured.
func (p *plan) inMemory(operand *ast.Expr, reads []read) []read {
	switch {
	case len(reads) == 0:
		return nil
	case !p.hasAddress(*operand):
		return p.ahead(operand, reads)
	case p.variables.onlyCaptured(*operand):
		return p.perhapsAhead(operand, reads, false)
	}
	return reads
}

// hasAddress reports whether e is a variable, or a part of one or of a temporary.
func (p *plan) hasAddress(e ast.Expr) bool {
	root := p.variables.root(e)
	return root == nil || p.variables.named(root) != nil || slices.ContainsFunc(p.steps, func(s step) bool { return *s.operand == root })
}

// boxedByValue reports whether the runtime takes a t by value to put it in an
// interface. It does so for most numbers, and for strings and slices.
func (r *rewriter) boxedByValue(t types.Type) bool {
	if size := r.Sizes.Sizeof(t); size > 1 && size == r.Sizes.Alignof(t) && !hasPointers(t) {
		return true
	}
	for {
		switch u := t.Underlying().(type) {
		case *types.Struct:
			if u.NumFields() != 1 {
				return false
			}
			t = u.Field(0).Type()
		case *types.Array:
			if u.Len() != 1 {
				return false
			}
			t = u.Elem()
		case *types.Basic:
			return u.Info()&types.IsString != 0
		default:
			return is[*types.Slice](u)
		}
	}
}

// isOnePointer reports whether an interface holds a t itself, not a pointer to a copy.
func (r *rewriter) isOnePointer(t types.Type) bool {
	return hasPointers(t) && r.Sizes.Sizeof(t) == r.Sizes.Sizeof(types.Typ[types.UnsafePointer])
}

func hasPointers(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Info()&(types.IsNumeric|types.IsBoolean) == 0
	case *types.Array:
		return t.Len() > 0 && hasPointers(t.Elem())
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(field *types.Var) bool { return hasPointers(field.Type()) })
	}
	return true
}

// mayBeGeneric reports whether t could depend on a type parameter.
func (r *rewriter) mayBeGeneric(t types.Type) bool {
	_, basic := types.Unalias(t).(*types.Basic)
	return r.generic && !basic
}

// elementType returns the type of the i-th element of a literal, which has the given key.
func (r *rewriter) elementType(e *ast.CompositeLit, i int, key ast.Expr) types.Type {
	t := underlying(r.Info.TypeOf(e))
	if pointer, ok := t.(*types.Pointer); ok { // an element of []*T{{...}}
		t = underlying(pointer.Elem())
	}
	switch t := t.(type) {
	case *types.Struct:
		if key != nil {
			return r.Info.TypeOf(key)
		}
		return t.Field(i).Type()
	case interface{ Elem() types.Type }:
		return t.Elem()
	}
	return nil
}

// embedsPointer reports whether a selection follows an embedded pointer.
func embedsPointer(sel *types.Selection) bool {
	t, path := sel.Recv(), sel.Index()
	if pointer, ok := underlying(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	for _, i := range path[:len(path)-1] {
		fields, ok := underlying(t).(*types.Struct)
		if !ok {
			return true
		}
		if t = fields.Field(i).Type(); is[*types.Pointer](t) {
			return true
		}
	}
	return false
}

// underlying returns the underlying type of t or, for a type parameter, of the first
// type that its constraint names.
func underlying(t types.Type) types.Type {
	if t == nil {
		return nil
	}
	if constraint, ok := t.Underlying().(*types.Interface); ok {
		for embedded := range constraint.EmbeddedTypes() {
			if union, ok := embedded.(*types.Union); ok {
				embedded = union.Term(0).Type()
			}
			if u := underlying(embedded); !types.IsInterface(u) {
				return u
			}
		}
	}
	return t.Underlying()
}

// is reports whether the underlying type of t is a T.
func is[T types.Type](t types.Type) bool {
	_, ok := underlying(t).(T)
	return ok
}

func isTypeParam(t types.Type) bool {
	_, ok := types.Unalias(t).(*types.TypeParam)
	return ok
}

func isInterface(t types.Type) bool { return types.IsInterface(t) && !isTypeParam(t) }

// isAggregate reports whether t is a struct or an array.
func isAggregate(t types.Type) bool { return is[*types.Struct](t) || is[*types.Array](t) }
