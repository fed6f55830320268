package source

import (
	"cmp"
	"fmt"
	"go/types"
	"slices"
	"strings"
)

func (f *finder) errorf(at types.Object, format string, args ...any) error {
	return fmt.Errorf("%s: %s", f.fset.Position(at.Pos()), fmt.Sprintf(format, args...))
}

func (f *finder) nothingFound() error {
	var all []types.Object
	var have []string
	var nearMiss error // a pair with the usual names, of which only the dequeue's parameters do not fit
	for _, t := range slices.Concat(f.definedTypes(), f.importedTypes()) {
		if methods := f.usable(handleOf(t)); len(methods) > 0 {
			all = append(all, methods...)
			have = append(have, fmt.Sprintf("%s (%s)", t.Obj().Name(), names(methods)))
		}
		if p := first(f.pairs(handleOf(t))); p != nil && nearMiss == nil && len(f.asEnqueue(p.enq.Object)) > 0 &&
			f.asDequeue(p.deq.Object) == nil && f.blameParameters(p.deq.Object) != "" {
			nearMiss = p.err
		}
	}
	if name := f.options.New; name != "" && !hasName(all, name) && !hasName(f.functions(), name) {
		return fmt.Errorf("--new %q: package %s has no such function; it has: %s", name, nameOf(f.pkg), names(f.functions()))
	}
	cause := f.missingMethods(all)
	if nearMiss != nil {
		cause = nearMiss.Error()
	}
	if f.options.New != "" {
		cause = fmt.Sprintf("nothing that --new %q makes will do: %s", f.options.New, cause)
	}
	return fmt.Errorf("no queue in package %s: %s; types with methods: %s", nameOf(f.pkg), cause, cmp.Or(strings.Join(have, ", "), "none"))
}

func (f *finder) several(queues []*queue) error {
	if slices.ContainsFunc(queues, func(q *queue) bool { return !strings.HasPrefix(f.flagFor(q), "--type") }) {
		return fmt.Errorf("package %s has several queues; choose one: %s", nameOf(f.pkg), join(queues, f.flagFor))
	}
	return fmt.Errorf("package %s has several queues: %s; choose one with --type", nameOf(f.pkg), list(queues))
}

func (f *finder) noMethods(q *queue) error {
	methods := f.usable(q.handle())
	return f.errorf(q.typ.Obj(), "%s: %s; it has: %s", show(q.handle(), f.pkg), f.missingMethods(methods), names(methods))
}

func (f *finder) missingMethods(methods []types.Object) string {
	switch o := f.options; {
	case o.Enq != "" && !hasName(methods, o.Enq):
		return fmt.Sprintf("--enq %q: no such method", o.Enq)
	case o.Deq != "" && !hasName(methods, o.dequeue()):
		return fmt.Sprintf("--deq %q: no such method", o.Deq)
	}
	return "found no methods that fit, such as Enqueue(v) and Dequeue() (v, bool); name them with --enq and --deq"
}

func (f *finder) noConstructor(q *queue) error {
	typ, have := show(q.typ, f.pkg), names(f.functions())
	if f.options.New != "" {
		return fmt.Errorf("--new %q is not a function that makes a %s; the package has: %s", f.options.New, typ, have)
	}
	return f.errorf(q.typ.Obj(), "found no constructor for %s; name one with --new; the package has: %s", typ, have)
}

func hasName[T types.Object](objects []T, name string) bool {
	return slices.ContainsFunc(objects, func(obj T) bool { return obj.Name() == name })
}

func names[T types.Object](objects []T) string { return join(objects, T.Name) }

func list[T fmt.Stringer](items []T) string { return join(items, T.String) }

func join[T any](items []T, word func(T) string) string {
	var words []string
	for _, item := range items {
		words = append(words, word(item))
	}
	return cmp.Or(strings.Join(words, ", "), "none")
}
