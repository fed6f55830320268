package modular

import (
	"errors"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
)

// requireOwn fails if a client could enqueue something equal to the sentinel v, of type t.
func (q *Queue) requireOwn(t *ir.Type, v ir.Value) error {
	objects, dynamic := q.exported()
	pointer, typed := t.Go.Underlying().(*types.Pointer)
	var own bool
	switch {
	case v.Form != ir.FormPointer:
		own = isHidden(t.Go) && !dynamic[v.Dynamic]
	case v.Object == ir.Empty: // all such pointers may be equal
		own = typed && isHidden(pointer.Elem()) && v.Dynamic != 0 && !dynamic[v.Dynamic]
	case slices.Contains(q.heap.Queue, ir.PointerTo(v.Object)):
		whole := v.Offset == 0 && (!typed || types.Identical(pointer.Elem(), q.heap.Objects[v.Object].Type.Go))
		own = !whole && !q.isExportedField(v.Address())
	default:
		own = !objects[v.Object]
	}
	if !own || q.handsOut(t.Go, v) {
		return errors.New("a comparison with a mark that a client could enqueue, which is not data independent")
	}
	return nil
}

// isHidden reports whether t is a named type that its package does not export, nor
// any constant, variable or alias of it.
func isHidden(t types.Type) bool {
	named, ok := types.Unalias(t).(*types.Named)
	if !ok || named.Obj().Exported() || named.Obj().Pkg() == nil {
		return false
	}
	scope := named.Obj().Pkg().Scope()
	return !slices.ContainsFunc(scope.Names(), func(name string) bool {
		return token.IsExported(name) && types.Identical(scope.Lookup(name).Type(), named)
	})
}

// isExportedField reports whether the innermost field that holds a cell is exported.
func (q *Queue) isExportedField(at ir.Address) bool {
	name := q.machine.Name(at)
	return token.IsExported(name[strings.LastIndex(name, ".")+1:])
}

// isPrivate reports whether g is an unexported variable of the queue's own package.
func (q *Queue) isPrivate(g ir.Global) bool {
	namesakes := slices.DeleteFunc(slices.Clone(q.program.IR().Globals), func(other ir.Global) bool { return other.Name != g.Name })
	return !token.IsExported(g.Name) && len(namesakes) == 1 && slices.ContainsFunc(q.ownPackages(), func(p *types.Package) bool {
		v, ok := p.Scope().Lookup(g.Name).(*types.Var)
		return ok && types.Identical(v.Type(), g.Type.Go)
	})
}

// exported returns the objects that exported variables, those of other packages and the
// queue's exported fields lead to, and the types of the interfaces on the way.
func (q *Queue) exported() (objects map[ir.Object]bool, dynamic map[ir.TypeID]bool) {
	h := q.heap
	objects, dynamic = map[ir.Object]bool{}, map[ir.TypeID]bool{}
	for n, g := range q.program.IR().Globals {
		if !q.isPrivate(g) {
			objects[ir.GlobalObject(n)] = true
		}
	}
	var reach func(ir.Value)
	reach = func(v ir.Value) {
		if objects[v.Object], dynamic[v.Dynamic] = true, true; v.Form == ir.FormTuple {
			for _, cell := range h.Tuples[v.Offset] {
				reach(cell)
			}
		}
	}
	for before := -1; before < len(objects); {
		before = len(objects)
		for at, v := range h.Cells {
			if objects[at.Object] || slices.Contains(h.Queue, ir.PointerTo(at.Object)) && q.isExportedField(at) {
				reach(v)
			}
		}
	}
	return objects, dynamic
}
