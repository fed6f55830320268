package source

import (
	"go/token"
	"go/types"
	"slices"
)

// maxInstantiations bounds the search for type arguments.
const maxInstantiations = 4096

// instantiate finds type arguments for a generic type or signature, keeping
// those in fixed. Constraints may mention each other, so it tries whole lists.
// It returns nil if none fits.
func instantiate(generic types.Type, params *types.TypeParamList, fixed map[*types.TypeParam]types.Type) (types.Type, []types.Type) {
	if params.Len() == 0 {
		return generic, nil
	}
	args := make([]types.Type, params.Len())
	tries := 0
	var search func(i int) types.Type
	search = func(i int) types.Type {
		if i == len(args) {
			tries++
			if t, err := types.Instantiate(nil, generic, slices.Clone(args), true); err == nil {
				return t
			}
			return nil
		}
		options := argumentsFor(params.At(i))
		if t := fixed[params.At(i)]; t != nil {
			options = []types.Type{t}
		}
		for _, args[i] = range options {
			if t := search(i + 1); t != nil || tries >= maxInstantiations {
				return t
			}
		}
		return nil
	}
	return search(0), args
}

// argumentsFor lists the types to try for a parameter, best first.
func argumentsFor(param *types.TypeParam) []types.Type {
	var elements, others []types.Type
	for _, t := range terms(param.Constraint()) {
		if t = ground(t); isElement(t) {
			elements = append(elements, t)
		} else {
			others = append(others, t)
		}
	}
	all := slices.Concat([]types.Type{types.Typ[types.Int], types.Typ[types.String]}, elements, others)
	if c, ok := param.Constraint().Underlying().(*types.Interface); ok && c.NumMethods() > 0 {
		if c.IsMethodSet() {
			all = append(all, param.Constraint())
		}
		all = append(all, methodsAlone(param, c))
	}
	// A constraint such as interface{ ~int; Less(T) bool } needs a declared type.
	if pkg := param.Obj().Pkg(); pkg != nil {
		for _, obj := range members[*types.TypeName](pkg) {
			if named, ok := obj.Type().(*types.Named); ok && named.TypeParams().Len() == 0 && !types.IsInterface(named) {
				all = append(all, types.NewPointer(named), named)
			}
		}
	}
	return slices.DeleteFunc(all, isOpen)
}

// methodsAlone makes a type argument for a constraint c that cannot be one itself. For
// "T interface{ comparable; Less(T) bool }" it is "type Element interface{ Less(Element) bool }".
func methodsAlone(param *types.TypeParam, c *types.Interface) types.Type {
	name := "Element"
	if named := namedOf(param.Constraint()); named != nil {
		name = named.Obj().Name()
	}
	self := types.NewNamed(types.NewTypeName(token.NoPos, param.Obj().Pkg(), name, nil), nil, nil)
	closed := func(tuple *types.Tuple) *types.Tuple {
		var vars []*types.Var
		for _, t := range typesOf(tuple) {
			if t == param {
				t = self
			}
			vars = append(vars, types.NewParam(token.NoPos, nil, "", t))
		}
		return types.NewTuple(vars...)
	}
	var methods []*types.Func
	for m := range c.Methods() {
		sig := types.NewSignatureType(nil, nil, nil, closed(m.Signature().Params()), closed(m.Signature().Results()), m.Signature().Variadic())
		methods = append(methods, types.NewFunc(token.NoPos, m.Pkg(), m.Name(), sig))
	}
	self.SetUnderlying(types.NewInterfaceType(methods, nil).Complete())
	return self
}

func terms(t types.Type) (list []types.Type) {
	switch u := t.Underlying().(type) {
	case *types.Interface:
		for e := range u.EmbeddedTypes() {
			list = append(list, terms(e)...)
		}
	case *types.Union:
		for term := range u.Terms() {
			list = append(list, terms(term.Type())...)
		}
	default:
		list = append(list, t)
	}
	return list
}

// ground turns the terms *T and []T into *int and []int.
func ground(t types.Type) types.Type {
	switch t := t.(type) {
	case *types.TypeParam:
		return types.Typ[types.Int]
	case *types.Pointer:
		return types.NewPointer(ground(t.Elem()))
	case *types.Slice:
		return types.NewSlice(ground(t.Elem()))
	}
	return t
}

// isOpen reports whether t mentions a type parameter.
func isOpen(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.TypeParam:
		return true
	case *types.Named:
		return slices.ContainsFunc(typeArgs(t), isOpen)
	}
	return slices.ContainsFunc(parts(t), isOpen)
}

// parts returns the types that an unnamed type is written in terms of.
func parts(t types.Type) (list []types.Type) {
	switch t := types.Unalias(t).(type) {
	case *types.Map:
		return []types.Type{t.Key(), t.Elem()}
	case interface{ Elem() types.Type }:
		return []types.Type{t.Elem()}
	case *types.Struct:
		for field := range t.Fields() {
			list = append(list, field.Type())
		}
	case *types.Interface:
		// The methods of an embedded interface may mention this very type.
		for method := range t.ExplicitMethods() {
			list = append(list, method.Type())
		}
		list = slices.AppendSeq(list, t.EmbeddedTypes())
	case *types.Signature:
		return slices.Concat(typesOf(t.Params()), typesOf(t.Results()))
	}
	return list
}

func typeArgs(t *types.Named) []types.Type { return slices.Collect(t.TypeArgs().Types()) }
