package source

import (
	"go/types"
	"path/filepath"
	"slices"
	"strings"
)

// best drops the candidates that only serve others, such as a queue's pool of nodes. Whether
// one can be driven counts last: an error about the queue is better than a verdict on its pool.
func (f *finder) best(all []*queue) []*queue {
	all = prefer(all, f.isInFocus)
	all = prefer(all, func(q *queue) bool { return !f.isDeprecated(q.typ.Obj()) })
	all = prefer(all, func(q *queue) bool { return !f.isFacade(q, all) })
	all = prefer(all, (*queue).isPublic)
	all = prefer(all, func(q *queue) bool {
		return !slices.ContainsFunc(all, func(outer *queue) bool { return holds(outer.typ, q.typ) && !holds(q.typ, outer.typ) })
	})
	all = prefer(all, func(q *queue) bool { return !strings.HasSuffix(strings.ToLower(q.String()), "stack") })
	return prefer(all, func(q *queue) bool { return q.ops.err == nil })
}

// likeliest breaks a tie between queues, by their names and documentation.
func (f *finder) likeliest(all []*queue) []*queue {
	all = prefer(all, func(q *queue) bool { return !f.isStack(q) })
	all = prefer(all, func(q *queue) bool { return q.err == nil })
	all = prefer(all, func(q *queue) bool { return q.typ.Obj().Exported() })
	all = prefer(all, func(q *queue) bool { return !hasPart(q.String(), "prio", "heap", "delay", "sorted", "pool", "cache") })
	all = prefer(all, func(q *queue) bool { return isAnyOf(q.String(), "queue", "fifo", f.pkg.Name()) })
	all = prefer(all, func(q *queue) bool { return q.new != nil && q.new.fn.Name() == "New" })
	all = prefer(all, func(q *queue) bool { return hasWord(q.String(), "queue") || hasPart(q.String(), "fifo") })
	all = prefer(all, isNamedAsQueue)
	// These need --producers or --consumers.
	return prefer(all, func(q *queue) bool { return !hasPart(q.String(), "spsc", "mpsc", "spmc") })
}

func (f *finder) isStack(q *queue) bool {
	doc := f.doc(q.typ.Obj())
	return hasPart(q.String(), "stack", "lifo") && !isNamedAsQueue(q) || hasPart(doc, "lifo", "last-in", "last in,") && !hasPart(doc, "fifo", "first-in", "first in,")
}

func isNamedAsQueue(q *queue) bool {
	return hasPart(q.String(), "queue", "fifo", "deque") || hasWord(q.String(), "ring", "buffer", "chan", "channel")
}

// isInFocus reports whether q is in the file that the user named.
func (f *finder) isInFocus(q *queue) bool {
	return filepath.Base(f.fset.Position(q.typ.Obj().Pos()).Filename) == f.focus
}

// isPublic reports whether another package can make a q.
func (q *queue) isPublic() bool {
	return q.typ.Obj().Exported() || q.new != nil && !q.new.isMethod() && q.new.fn.Exported()
}

// insteadOfStack returns the queue to take in place of a stack, or nil if none stands out.
func (f *finder) insteadOfStack(all []*queue) *queue {
	all = slices.DeleteFunc(slices.Clone(all), func(q *queue) bool {
		return q.err != nil || f.isStack(q) || !isNamedAsQueue(q) || !q.isPublic() || f.focus != "" && !f.isInFocus(q)
	})
	if all = f.likeliest(f.best(all)); len(all) != 1 {
		return nil
	}
	return all[0]
}

// others returns the flag that selects each candidate that a user might have meant instead.
func (f *finder) others(chosen *queue, all []*queue) (flags []string) {
	for _, q := range all {
		same := q.typ.Origin() == chosen.typ.Origin() || q.new != nil && chosen.new != nil && q.new.fn == chosen.new.fn
		if !same && q.ops.err == nil && !f.isFacade(q, all) && (q.isPublic() || !chosen.isPublic()) {
			flags = append(flags, f.flagFor(q))
		}
	}
	return flags
}

func (f *finder) flagFor(q *queue) string {
	for _, name := range f.typeNames() {
		if t := namedOf(name.Type()); t != nil && t.Origin() == q.typ.Origin() && (name == q.typ.Obj() || t.Obj().Pkg() != f.pkg) {
			return "--type " + name.Name()
		}
	}
	return "--new " + q.new.fn.Name()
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
