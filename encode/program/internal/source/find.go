package source

import (
	"fmt"
	"go/types"
	"path/filepath"
	"slices"
	"strings"
)

// A queue is a type that may be the one to verify, with the ways to use it.
type queue struct {
	typ *types.Named
	new *constructor // nil for the zero value
	ops *pair
	err error // why it cannot be driven as it stands
}

func (q *queue) String() string { return q.typ.Obj().Name() }

// handle returns the type through which the drivers hold the queue: a pointer or an interface.
func (q *queue) handle() types.Type {
	if q.new != nil {
		return q.new.handle()
	}
	return handleOf(q.typ)
}

func (q *queue) choice(pkg *types.Package) Choice {
	c := Choice{
		Package: nameOf(pkg),
		Type:    show(q.typ, pkg),
		Enq:     q.ops.enq.Name(),
		Deq:     q.ops.deq.Name(),
		Element: show(q.ops.element, pkg),
	}
	if q.new != nil {
		c.New, c.TakesCapacity = q.new.fn.Name(), q.new.capacity != nil
	}
	return c
}

// looseFiles is the go command's name for a package given as a list of files.
const looseFiles = "command-line-arguments"

func nameOf(pkg *types.Package) string {
	if pkg.Path() == looseFiles {
		return pkg.Name()
	}
	return pkg.Path()
}

// find applies the overrides, and the conventions to whatever they leave open.
func (f *finder) find() (*queue, error) {
	if f.options.Type != "" {
		t, exact, err := f.namedType()
		if err != nil {
			return nil, err
		}
		q := f.consider(t, exact)
		return q, q.err
	}
	var all []*queue
	for _, t := range f.definedTypes() {
		if q := f.consider(t, false); f.isCandidate(q) {
			all = append(all, q)
		}
	}
	switch best := f.best(all); len(best) {
	case 0:
		return nil, f.nothingFound()
	case 1:
		return best[0], best[0].err
	default:
		return nil, fmt.Errorf("package %s has several queues: %s; choose one with --type", nameOf(f.pkg), list(best))
	}
}

// consider finds the constructor and methods of t. exact says that the user gave its type arguments.
func (f *finder) consider(t *types.Named, exact bool) *queue {
	q := &queue{typ: t}
	if t.TypeParams().Len() > t.TypeArgs().Len() {
		instance, _ := instantiate(t, t.TypeParams(), nil)
		if instance == nil {
			q.ops = first(f.pairs(handleOf(t)))
			q.err = f.errorf(t.Obj(), "found no type arguments that satisfy the constraints of %s; give them with --type '%s[...]'", show(t, f.pkg), q)
			return q
		}
		q.typ = instance.(*types.Named)
	}
	constructors := f.constructors(q.typ, exact)
	if q.new = first(constructors); q.new != nil {
		q.typ = q.new.queue
	}
	pairs := f.pairs(q.handle())
	q.ops = first(pairs)
	switch {
	case q.new == nil && (f.options.New != "" || types.IsInterface(t) || exact && f.hasConstructor(t)):
		q.err = f.noConstructor(q)
	case q.ops == nil:
		q.err = f.noMethods(q)
	case q.ops.err != nil:
		q.err = q.ops.err
	case len(pairs) > 1:
		q.err = f.errorf(t.Obj(), "%s has several pairs of methods: %s; choose with --enq and --deq", q, list(pairs))
	case q.new != nil && q.new.err != nil:
		q.err = q.new.err
	case len(constructors) > 1:
		q.err = f.errorf(t.Obj(), "%s has several constructors: %s; choose one with --new", q, list(constructors))
	case q.new == nil:
		q.err = f.checkZeroValue(q)
	}
	return q
}

// hasConstructor reports whether some instance of t has a constructor, in
// which case the zero value of another is unlikely to work.
func (f *finder) hasConstructor(t *types.Named) bool { return len(f.constructors(t, false)) > 0 }

// checkZeroValue refuses the zero value of q if "func New() SomeInterface" might make a q,
// and its body does not tell. The zero value would then skip the real set-up.
func (f *finder) checkZeroValue(q *queue) error {
	for _, t := range f.definedTypes() {
		if !types.IsInterface(t) {
			continue
		}
		outer := f.consider(t, false)
		if outer.new == nil || outer.ops == nil || !types.AssignableTo(q.handle(), outer.handle()) {
			continue
		}
		made := f.returned(outer.new.fn, map[*types.Func]bool{})
		mayBe := func(t *types.Named) bool { return t == q.typ.Origin() || types.IsInterface(t) }
		if len(made) == 0 || slices.ContainsFunc(made, mayBe) {
			return f.errorf(outer.new.fn, "cannot tell whether %s makes a %s; to verify what it makes, use --type %s", outer.new, q, outer)
		}
	}
	return nil
}

func (f *finder) isCandidate(q *queue) bool {
	if q.ops == nil || q.new == nil && (f.options.New != "" || types.IsInterface(q.typ)) {
		return false
	}
	i := q.ops.family()
	distinctive := i < len(families) && families[i].distinctive
	return q.ops.element != nil || distinctive || f.options.Enq != "" || f.options.Deq != ""
}

// best drops the candidates that only serve others, such as a queue's pool of nodes. Whether
// one can be driven counts last: an error about the queue is better than a verdict on its pool.
func (f *finder) best(all []*queue) []*queue {
	all = prefer(all, func(q *queue) bool {
		return filepath.Base(f.fset.Position(q.typ.Obj().Pos()).Filename) == f.focus
	})
	all = prefer(all, func(q *queue) bool { return !f.isDeprecated(q.typ.Obj()) })
	all = prefer(all, func(q *queue) bool { return !f.isFacade(q, all) })
	all = prefer(all, func(q *queue) bool {
		return q.typ.Obj().Exported() || q.new != nil && !q.new.isMethod() && q.new.fn.Exported()
	})
	all = prefer(all, func(q *queue) bool {
		return !slices.ContainsFunc(all, func(outer *queue) bool { return holds(outer.typ, q.typ) && !holds(q.typ, outer.typ) })
	})
	all = prefer(all, func(q *queue) bool { return !strings.HasSuffix(strings.ToLower(q.String()), "stack") })
	return prefer(all, func(q *queue) bool { return q.ops.err == nil })
}

// isFacade reports whether q is an interface whose constructor is already that
// of a concrete candidate.
func (f *finder) isFacade(q *queue, all []*queue) bool {
	return types.IsInterface(q.typ) && slices.ContainsFunc(all, func(other *queue) bool {
		return other != q && other.new != nil && other.new.fn == q.new.fn
	})
}

// holds reports whether an inner can be reached through the fields of outer.
func holds(outer, inner *types.Named) bool {
	seen := map[*types.Named]bool{}
	var reaches func(t types.Type) bool
	reaches = func(t types.Type) bool {
		switch t := types.Unalias(t).(type) {
		case *types.Interface, *types.Signature:
			return false
		case *types.Named:
			if t.Origin() == inner.Origin() || slices.ContainsFunc(typeArgs(t), reaches) {
				return true
			}
			visited := seen[t.Origin()]
			seen[t.Origin()] = true
			return !visited && reaches(t.Origin().Underlying())
		}
		return slices.ContainsFunc(parts(t), reaches)
	}
	return reaches(outer.Underlying())
}

// namedType resolves --type. The text is evaluated by the type checker, and
// never becomes part of the generated source.
func (f *finder) namedType() (t *types.Named, exact bool, err error) {
	text := strings.TrimPrefix(strings.TrimSpace(f.options.Type), "*")
	name, _, hasArgs := strings.Cut(text, "[")
	obj, ok := f.pkg.Scope().Lookup(name).(*types.TypeName)
	if !ok {
		return nil, false, fmt.Errorf("--type %q: package %s has no such type; it has: %s", text, nameOf(f.pkg), names(f.typeNames()))
	}
	typ := obj.Type()
	if hasArgs {
		tv, err := types.Eval(f.fset, f.pkg, obj.Pos(), text)
		if err != nil {
			return nil, false, fmt.Errorf("--type %q: %w", text, err)
		}
		if !tv.IsType() || isOpen(tv.Type) {
			return nil, false, fmt.Errorf("--type %q is not a type with concrete arguments", text)
		}
		typ = tv.Type
	}
	if t = namedOf(typ); t == nil {
		return nil, false, f.errorf(obj, "--type %q is not a defined type", text)
	}
	if isOpen(t) { // a generic alias
		t = t.Origin()
	}
	return t, t.TypeArgs().Len() > 0, nil
}

// prefer keeps the items that are good, unless none is.
func prefer[T any](items []T, good func(T) bool) []T {
	if kept := slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !good(item) }); len(kept) > 0 {
		return kept
	}
	return items
}

func first[T any](items []*T) *T {
	if len(items) == 0 {
		return nil
	}
	return items[0]
}
