package source

import (
	"go/types"
	"slices"
	"strings"
)

// otherMethods returns the names of the methods that a client can call and the
// drivers do not: those that may put values in or take them out, and the rest.
func (q *queue) otherMethods(pkg *types.Package) (operations, rest []string) {
	internal := !q.ops.enq.Exported() || !q.ops.deq.Exported()
	for _, m := range methodsOf(q.handle(), pkg) {
		switch {
		case m.Name() == q.ops.enq.Name() || m.Name() == q.ops.deq.Name() || q.ops.deq.then != nil && m.Name() == q.ops.deq.then.Name():
		case m.Pkg() != nil && m.Pkg().Path() == "sync": // those of an embedded mutex
		case !m.Exported() && (!internal || !isNamedAsOperation(m)):
		case isNamedAsOperation(m) || q.passesElement(m):
			operations = append(operations, m.Name())
		default:
			rest = append(rest, m.Name())
		}
	}
	return operations, rest
}

// operationsThat returns the names of those of the two operations that have a property.
func (q *queue) operationsThat(have func(*operation) bool) (names []string) {
	for _, o := range []*operation{q.ops.enq, q.ops.deq} {
		if have(o) {
			names = append(names, o.Name())
		}
	}
	return names
}

// settings returns the exported fields of the queue, which a client could set.
func (q *queue) settings() (names []string) {
	if s, ok := q.typ.Underlying().(*types.Struct); ok {
		for field := range s.Fields() {
			if field.Exported() && !field.Embedded() {
				names = append(names, field.Name())
			}
		}
	}
	return names
}

// isAboutSize reports whether the name of m suggests that its integers are sizes.
func isAboutSize(m *types.Func) bool {
	return hasWord(m.Name(), "len", "length", "size", "count", "cap", "capacity", "quantity", "free", "grow", "resize", "reserve")
}

func isNamedAsOperation(m *types.Func) bool {
	verbs := []string{"append", "prepend", "unshift", "drain"}
	for _, f := range plainFamilies {
		verbs = append(verbs, f.enq, f.deq)
	}
	return slices.Contains(verbs, strings.ToLower(m.Name())) || hasWord(m.Name(), verbs...) && !isAboutSize(m)
}

// passesElement reports whether m takes or gives elements, going by its signature.
func (q *queue) passesElement(m *types.Func) bool {
	if isInteger(q.ops.element) && isAboutSize(m) || m.Name() == "String" {
		return false
	}
	var mentions func(t types.Type) bool
	mentions = func(t types.Type) bool {
		if named, ok := types.Unalias(t).(*types.Named); ok && named.Origin() != q.typ.Origin() && slices.ContainsFunc(typeArgs(named), mentions) {
			return true
		}
		return types.Identical(t, q.ops.element) || types.Identical(t, q.ops.deq.carries) || !types.IsInterface(t) && slices.ContainsFunc(parts(t), mentions)
	}
	return mentions(m.Signature())
}

// isGeneric reports whether the element type comes from a type argument.
func (q *queue) isGeneric() bool {
	instantiated := q.typ.TypeArgs().Len() > 0 || q.new != nil && len(q.new.args) > 0
	return instantiated && (isOpen(q.ops.enq.origin().Type()) || isOpen(q.ops.deq.origin().Type()))
}
