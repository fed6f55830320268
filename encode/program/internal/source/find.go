package source

import (
	"cmp"
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// A queue is a type that may be the one to verify, with the ways to use it.
type queue struct {
	typ *types.Named
	new *constructor // nil for the zero value
	ops *pair
	err error // why it cannot be driven as it stands

	others []string // for the one that is chosen, the flags that select the other candidates
}

func (q *queue) String() string { return q.typ.Obj().Name() }

// handle returns the type through which the drivers hold the queue: a pointer or an interface.
func (q *queue) handle() types.Type {
	if q.new != nil {
		return q.new.handle()
	}
	return handleOf(q.typ)
}

// choice describes q, as made by the given call of its constructor.
func (q *queue) choice(made *call, pkg *types.Package) Choice {
	c := Choice{
		Package: nameOf(pkg),
		Type:    show(q.typ, pkg),
		Enq:     q.ops.enq.Name(),
		Deq:     q.ops.deq.Name(),
		Element: show(q.ops.element, pkg),
		EnqCall: q.ops.enq.enqueueText(pkg),
		DeqCall: q.ops.deq.dequeueText(pkg),
	}
	if made == nil {
		return c
	}
	c.TakesCapacity = made.takesCapacity
	if made.supplied || q.new.fn == nil {
		c.Call = shown(made.text, pkg)
	}
	if c.New = c.Call; q.new.fn != nil {
		c.New = q.new.fn.Name()
	}
	return c
}

// call returns the usual call of the constructor, or nil for the zero value.
func (q *queue) call() *call {
	if q.new == nil {
		return nil
	}
	return &q.new.call
}

// looseFiles is the go command's name for a package given as a list of files.
const looseFiles = "command-line-arguments"

func nameOf(pkg *types.Package) string {
	if pkg.Path() == looseFiles {
		return pkg.Name()
	}
	return pkg.Path()
}

// find applies the overrides, and the conventions to whatever they leave open. A queue of
// a plain shape is preferred to any other, since less is assumed in driving it.
func (f *finder) find() (*queue, error) {
	if isExpression(f.options.New) {
		return f.fromExpression()
	}
	if f.options.Type != "" {
		t, exact, err := f.namedType()
		if err != nil {
			return nil, err
		}
		q := f.plainest(t, exact)
		return q, q.err
	}
	all, plain := f.candidates(), f.plainOnly()
	best := plain.best(plain.candidates())
	if len(best) != 1 || best[0].err != nil {
		best = f.likeliest(f.best(all))
	}
	switch {
	case len(best) == 0:
		return nil, f.nothingFound()
	case len(best) > 1:
		return nil, f.several(best)
	}
	q := best[0]
	if f.isStack(q) && f.options.New+f.options.Enq+f.options.Deq == "" {
		q = cmp.Or(f.insteadOfStack(all), q)
	}
	q.others = f.others(q, all)
	return q, q.err
}

func (f *finder) plainOnly() *finder {
	plain := *f
	plain.plain = true
	return &plain
}

// candidates returns the types that may be the queue.
func (f *finder) candidates() (all []*queue) {
	for _, t := range f.definedTypes() {
		if q := f.plainest(t, false); f.isCandidate(q) {
			all = append(all, q)
		}
	}
	for _, t := range f.importedTypes() {
		if q := f.plainest(t, false); !f.plain && q.new != nil && f.isCandidate(q) {
			all = append(all, q)
		}
	}
	return all
}

// plainest considers t in a plain shape, and failing that in any that is allowed.
func (f *finder) plainest(t *types.Named, exact bool) *queue {
	if q := f.plainOnly().consider(t, exact); q.err == nil || f.plain {
		return q
	}
	return f.consider(t, exact)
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
	unusable := f.findOperations(q)
	switch {
	case q.new == nil && (f.options.New != "" || types.IsInterface(t) || exact && f.hasConstructor(t)):
		q.err = f.noConstructor(q)
	case unusable != nil:
		q.err = unusable
	case q.new != nil && q.new.err != nil:
		q.err = q.new.err
	case len(constructors) > 1:
		q.err = f.errorf(t.Obj(), "%s has several constructors: %s; choose one with --new", q, list(constructors))
	case q.new == nil:
		q.err = f.checkZeroValue(q)
	}
	return q
}

// findOperations sets q.ops, and says why they will not do.
func (f *finder) findOperations(q *queue) error {
	pairs := f.pairs(q.handle())
	switch q.ops = first(pairs); {
	case q.ops == nil:
		return f.noMethods(q)
	case q.ops.err == nil && len(pairs) > 1:
		return f.errorf(q.typ.Obj(), "%s has several pairs of methods: %s; choose with --enq and --deq", q, list(pairs))
	}
	return q.ops.err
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
	distinctive := q.ops.family < len(plainFamilies) && plainFamilies[q.ops.family].distinctive
	return q.ops.element != nil || distinctive || f.options.Enq != "" || f.options.Deq != ""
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
