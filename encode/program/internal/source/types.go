package source

import "go/types"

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

func takesContext(sig *types.Signature) bool {
	return sig.Params().Len() > 0 && types.TypeString(types.Unalias(sig.Params().At(0).Type()), nil) == "context.Context"
}

// required returns the parameters that a call cannot leave out, other than a
// leading context.
func required(sig *types.Signature) []types.Type {
	params := typesOf(sig.Params())
	if sig.Variadic() {
		params = params[:len(params)-1]
	}
	if takesContext(sig) {
		params = params[1:]
	}
	return params
}

// methodsOf includes promoted methods, if pkg can call them.
func methodsOf(t types.Type, pkg *types.Package) (list []*types.Func) {
	for sel := range types.NewMethodSet(t).Methods() {
		if m := sel.Obj().(*types.Func); m.Exported() || m.Pkg() == pkg {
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
