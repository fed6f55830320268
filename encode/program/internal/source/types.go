package source

import (
	"go/types"
	"slices"
)

func hasInfo(t types.Type, info types.BasicInfo) bool {
	b, ok := t.Underlying().(*types.Basic)
	return ok && b.Info()&info != 0
}

func isInteger(t types.Type) bool { return hasInfo(t, types.IsInteger) }

func isError(t types.Type) bool {
	want := types.Universe.Lookup("error").Type().Underlying().(*types.Interface)
	return (types.IsInterface(t) || pointee(t) != nil) && types.Implements(t, want)
}

// isStatus reports whether a result of type t tells success from failure.
func isStatus(t types.Type) bool { return hasInfo(t, types.IsBoolean) || isError(t) }

func isElement(t types.Type) bool {
	return hasInfo(t, types.IsInteger|types.IsString) || types.IsInterface(t) ||
		pointee(t) != nil || t.Underlying() == types.Typ[types.UnsafePointer]
}

func isAggregate(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Struct, *types.Array:
		return true
	}
	return false
}

// hasManyValues reports whether each enqueue can be given a t of its own.
func hasManyValues(t types.Type) bool {
	switch u := t.Underlying().(type) {
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(u.Fields()), func(f *types.Var) bool { return f.Name() != "_" && hasManyValues(f.Type()) })
	case *types.Array:
		return u.Len() > 0 && hasManyValues(u.Elem())
	}
	return !hasInfo(t, types.IsBoolean|types.IsComplex)
}

// pointee returns T for *T, and otherwise nil.
func pointee(t types.Type) types.Type {
	if p, ok := t.Underlying().(*types.Pointer); ok {
		return p.Elem()
	}
	return nil
}

func pointsTo(p, t types.Type) bool { return pointee(p) != nil && types.Identical(pointee(p), t) }

// namedOf returns the defined type T for T and *T, and otherwise nil.
func namedOf(t types.Type) *types.Named {
	if p, ok := types.Unalias(t).(*types.Pointer); ok {
		t = p.Elem()
	}
	n, _ := types.Unalias(t).(*types.Named)
	return n
}

// handleOf returns the type through which a queue of type t is shared.
func handleOf(t types.Type) types.Type {
	if types.IsInterface(t) {
		return t
	}
	return types.NewPointer(t)
}

func typesOf(tuple *types.Tuple) (list []types.Type) {
	for v := range tuple.Variables() {
		list = append(list, v.Type())
	}
	return list
}

// sliceElement returns T for []T, and otherwise nil.
func sliceElement(t types.Type) types.Type {
	if s, ok := t.Underlying().(*types.Slice); ok {
		return s.Elem()
	}
	return nil
}

func isSliceOf(s, t types.Type) bool {
	return sliceElement(s) != nil && types.Identical(sliceElement(s), t)
}

// isNamed reports whether t has a name such as time.Duration, with the full import path.
func isNamed(t types.Type, name string) bool { return types.TypeString(types.Unalias(t), nil) == name }

func isDuration(t types.Type) bool { return isNamed(t, "time.Duration") }

func takesContext(sig *types.Signature) bool {
	return sig.Params().Len() > 0 && isNamed(sig.Params().At(0).Type(), "context.Context")
}

func lastParameter(sig *types.Signature) *types.Var { return sig.Params().At(sig.Params().Len() - 1) }

// requiredVars returns the parameters that a call cannot leave out, other than a
// leading context.
func requiredVars(sig *types.Signature) []*types.Var {
	params := slices.Collect(sig.Params().Variables())
	if sig.Variadic() {
		params = params[:len(params)-1]
	}
	if takesContext(sig) {
		params = params[1:]
	}
	return params
}

// required returns the types of requiredVars.
func required(sig *types.Signature) []types.Type {
	return typesOf(types.NewTuple(requiredVars(sig)...))
}

func isVisible(obj types.Object, pkg *types.Package) bool { return obj.Exported() || obj.Pkg() == pkg }

// fieldsOf returns the fields that pkg can select from a struct or a pointer to one,
// with those of the structs that it embeds.
func fieldsOf(t types.Type, pkg *types.Package) (list []*types.Var) {
	var visit func(inner types.Type)
	visit = func(inner types.Type) {
		if pointee(inner) != nil {
			inner = pointee(inner)
		}
		s, ok := inner.Underlying().(*types.Struct)
		for i := 0; ok && i < s.NumFields(); i++ {
			field := s.Field(i)
			if found, _, _ := types.LookupFieldOrMethod(t, true, field.Pkg(), field.Name()); found != field || slices.Contains(list, field) {
				continue
			}
			if list = append(list, field); field.Embedded() {
				visit(field.Type())
			}
		}
	}
	visit(t)
	return slices.DeleteFunc(list, func(field *types.Var) bool { return !isVisible(field, pkg) })
}

func methodNamed(t types.Type, name string, pkg *types.Package) *types.Func {
	return first(slices.DeleteFunc(methodsOf(t, pkg), func(m *types.Func) bool { return m.Name() != name }))
}

// methodsOf includes promoted methods, if pkg can call them.
func methodsOf(t types.Type, pkg *types.Package) (list []*types.Func) {
	for sel := range types.NewMethodSet(t).Methods() {
		if m := sel.Obj().(*types.Func); isVisible(m, pkg) {
			list = append(list, m)
		}
	}
	return list
}

// show writes t as code in pkg would.
func show(t types.Type, pkg *types.Package) string {
	return types.TypeString(t, func(other *types.Package) string {
		if other == pkg {
			return ""
		}
		return other.Name()
	})
}
