package modular

import (
	"go/types"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// handsOut reports whether the queue's package, or that of a sentinel's own type,
// exports anything from which a client might get the sentinel v, of type t. Code that
// the queue does not reach is not lowered, so this goes by types alone.
func (q *Queue) handsOut(t types.Type, v ir.Value) bool {
	s := &handout{sentinel: []types.Type{t}, dequeue: q.program.Choice().Deq, seen: map[string]bool{}}
	packages := q.ownPackages()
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
	choice := q.program.Choice()
	for _, known := range q.program.IR().Types {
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

// A handout is a search through types for a way to a sentinel.
type handout struct {
	sentinel []types.Type
	dequeue  string // the method whose first result is proved to be a client's value
	seen     map[string]bool
}

func (s *handout) exportedBy(p *types.Package) bool {
	return slices.ContainsFunc(p.Scope().Names(), func(name string) bool {
		o := p.Scope().Lookup(name)
		if _, isType := o.(*types.TypeName); isType {
			return o.Exported() && s.within(o.Type())
		}
		return o.Exported() && s.from(o.Type())
	})
}

// from reports whether a value of type t may be the sentinel or lead to it.
func (s *handout) from(t types.Type) bool {
	return slices.ContainsFunc(s.sentinel, func(sentinel types.Type) bool { return mayHold(t, sentinel) }) || s.within(t)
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

// within reports whether the parts, methods or results of t may lead to the sentinel.
func (s *handout) within(t types.Type) bool {
	if s.seen[t.String()] {
		return false
	}
	s.seen[t.String()] = true
	for _, receiver := range []types.Type{t, types.NewPointer(t)} {
		for m := range types.NewMethodSet(receiver).Methods() {
			if m.Obj().Exported() && s.fromCall(m.Type().(*types.Signature), m.Obj().Name() == s.dequeue) {
				return true
			}
		}
	}
	switch t := t.Underlying().(type) {
	case *types.Signature:
		return s.fromCall(t, false)
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool {
			return f.Exported() && s.from(f.Type()) || f.Embedded() && s.within(f.Type())
		})
	case *types.Map:
		return s.from(t.Key()) || s.from(t.Elem())
	case interface{ Elem() types.Type }:
		return s.from(t.Elem())
	}
	return false
}

// fromCall looks at a function's results, what it passes to callbacks, and what it
// can write through its parameters.
func (s *handout) fromCall(f *types.Signature, isDequeue bool) bool {
	results := slices.Collect(f.Results().Variables())
	if isDequeue && len(results) > 0 {
		results = results[1:]
	}
	for p := range f.Params().Variables() {
		switch t := p.Type().Underlying().(type) {
		case *types.Signature:
			results = slices.AppendSeq(results, t.Params().Variables())
		case interface{ Elem() types.Type }:
			if s.from(t.Elem()) {
				return true
			}
		}
	}
	return slices.ContainsFunc(results, func(v *types.Var) bool { return s.from(v.Type()) })
}
