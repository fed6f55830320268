package symbolic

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
	if !own || q.mayExport(t.Go, v) {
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
	namesakes := slices.DeleteFunc(slices.Clone(q.Program.IR().Globals), func(other ir.Global) bool { return other.Name != g.Name })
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
	for n, g := range q.Program.IR().Globals {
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

// mayExport reports whether the queue's package, or that of a sentinel's own type,
// exports anything from which a client might get the sentinel v, of type t. Code that
// the queue does not reach is not lowered, so this goes by types alone.
func (q *Queue) mayExport(t types.Type, v ir.Value) bool {
	s := &exportSearch{sentinel: []types.Type{t}, dequeue: q.Program.Choice().Deq, seen: map[string]bool{}}
	packages := q.ownPackages()
	for _, handle := range q.heap.Queue { // a constructor may return another package's queue
		if handle.Object > 0 {
			if home := packageOf(q.heap.Objects[handle.Object].Type.Go); home != nil {
				packages = append(packages, home)
			}
		}
	}
	if v.Form == ir.FormPointer && v.Object != ir.Empty {
		if v.Offset == 0 && isUnsafe(t) && !slices.Contains(q.heap.Queue, v) {
			s.sentinel = append(s.sentinel, types.NewPointer(q.heap.Objects[v.Object].Type.Go))
		}
	} else if own := packageOf(t); own != nil {
		packages = append(packages, own)
	}
	return slices.ContainsFunc(packages, s.exportedBy)
}

// ownPackages returns the queue's package, and any other that goes by the same name.
func (q *Queue) ownPackages() (packages []*types.Package) {
	choice := q.Program.Choice()
	for _, known := range q.Program.IR().Types {
		if known == nil {
			continue
		}
		// A package that is given as a file goes by its name.
		if p := packageOf(known.Go); p != nil && (p.Path() == choice.Package || p.Name() == choice.Package) && !slices.Contains(packages, p) {
			packages = append(packages, p)
		}
	}
	return packages
}

// packageOf returns the package of a named type or a pointer to one, or nil.
func packageOf(t types.Type) *types.Package {
	switch t := types.Unalias(t).(type) {
	case *types.Pointer:
		return packageOf(t.Elem())
	case *types.Named:
		return t.Obj().Pkg()
	}
	return nil
}

func isUnsafe(t types.Type) bool { return t.Underlying() == types.Typ[types.UnsafePointer] }

// An exportSearch looks through exported types for a way by which a client can get a sentinel.
type exportSearch struct {
	sentinel []types.Type
	dequeue  string // the method whose first result is proved to be a client's value
	seen     map[string]bool
}

func (s *exportSearch) exportedBy(p *types.Package) bool {
	return slices.ContainsFunc(p.Scope().Names(), func(name string) bool {
		o := p.Scope().Lookup(name)
		if _, isType := o.(*types.TypeName); isType {
			return o.Exported() && s.leadsTo(o.Type())
		}
		return o.Exported() && s.yields(o.Type())
	})
}

// yields reports whether a value of type t may be the sentinel or lead to it.
func (s *exportSearch) yields(t types.Type) bool {
	return slices.ContainsFunc(s.sentinel, func(sentinel types.Type) bool { return mayHold(t, sentinel) }) || s.leadsTo(t)
}

func mayHold(t, sentinel types.Type) bool {
	if _, isPointer := sentinel.Underlying().(*types.Pointer); isPointer {
		if p, ok := t.Underlying().(*types.Pointer); ok {
			_, generic := p.Elem().(*types.TypeParam)
			return generic || types.ConvertibleTo(sentinel, t)
		}
		if isUnsafe(t) {
			return true
		}
	}
	return types.AssignableTo(sentinel, t)
}

// leadsTo reports whether the parts, methods or results of t may lead to the sentinel.
func (s *exportSearch) leadsTo(t types.Type) bool {
	if s.seen[t.String()] {
		return false
	}
	s.seen[t.String()] = true
	for _, receiver := range []types.Type{t, types.NewPointer(t)} {
		for m := range types.NewMethodSet(receiver).Methods() {
			if m.Obj().Exported() && s.callYields(m.Type().(*types.Signature), m.Obj().Name() == s.dequeue) {
				return true
			}
		}
	}
	switch t := t.Underlying().(type) {
	case *types.Signature:
		return s.callYields(t, false)
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool {
			return f.Exported() && s.yields(f.Type()) || f.Embedded() && s.leadsTo(f.Type())
		})
	case *types.Map:
		return s.yields(t.Key()) || s.yields(t.Elem())
	case interface{ Elem() types.Type }:
		return s.yields(t.Elem())
	}
	return false
}

// callYields looks at a function's results, what it passes to callbacks, and what it
// can write through its parameters.
func (s *exportSearch) callYields(f *types.Signature, isDequeue bool) bool {
	results := slices.Collect(f.Results().Variables())
	if isDequeue && len(results) > 0 {
		results = results[1:]
	}
	for p := range f.Params().Variables() {
		switch t := p.Type().Underlying().(type) {
		case *types.Signature:
			results = slices.AppendSeq(results, t.Params().Variables())
		case interface{ Elem() types.Type }:
			if s.yields(t.Elem()) {
				return true
			}
		}
	}
	return slices.ContainsFunc(results, func(v *types.Var) bool { return s.yields(v.Type()) })
}
