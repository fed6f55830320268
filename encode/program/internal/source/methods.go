package source

import (
	"cmp"
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// A family is a conventional pair of names. Each may also begin with Try.
type family struct {
	enq, deq string
	// A type with a distinctive pair is a queue even if the signatures do not fit, which is
	// then an error. One with Put(k, v) and Get(k) is more likely a cache, and is passed over.
	distinctive bool
}

// plainFamilies are in order of preference.
var plainFamilies = []family{
	{"enqueue", "dequeue", true},
	{"enq", "deq", true},
	{"pushback", "popfront", true},
	{"offer", "poll", true},
	{"push", "shift", false},
	{"push", "pop", true},
	{"put", "take", false},
	{"put", "get", false},
	{"produce", "consume", false},
	{"send", "recv", false},
	{"send", "receive", false},
	{"add", "remove", false},
	{"insert", "remove", false},
	{"write", "read", false},
}

// allFamilies adds the names of deques and of channels.
var allFamilies = slices.Concat(plainFamilies, []family{
	{enq: "append", deq: "shift"},
	{enq: "append", deq: "popleft"},
	{enq: "pushright", deq: "popleft"},
	{enq: "pushtail", deq: "pophead"},
	{enq: "addlast", deq: "removefirst"},
	{enq: "offerlast", deq: "pollfirst"},
	{enq: "in", deq: "out"},
	{enq: "input", deq: "output"},
})

func (f *finder) families() []family {
	if f.plain {
		return plainFamilies
	}
	return allFamilies
}

// suffixes may follow a conventional name, as in PopMany and ReadChan.
var suffixes = []string{"one", "many", "multi", "multiple", "batch", "bulk", "slice", "into", "all", "n", "s", "channel", "chan", "ch", "c"}

// stem returns the conventional name in that of a method or field.
func (f *finder) stem(member types.Object) string {
	name := strings.TrimPrefix(strings.ToLower(member.Name()), "try")
	for _, family := range f.families() {
		for _, stem := range []string{family.enq, family.deq} {
			if rest, ok := strings.CutPrefix(name, stem); ok && !f.plain && slices.Contains(suffixes, rest) {
				return stem
			}
		}
	}
	if !f.plain && channelOf(member) != nil && isAnyOf(name, "c", "ch", "chan", "channel") {
		return "out"
	}
	return name
}

func isTry(member types.Object) bool { return strings.HasPrefix(strings.ToLower(member.Name()), "try") }

// A conversion says how the element relates to what a method takes or gives.
type conversion int

const (
	direct    conversion = iota // it is assignable
	byPointer                   // the method deals in pointers to it
	boxed                       // the dequeue returns it in an interface
)

// A pair is an enqueue and a dequeue.
type pair struct {
	enq, deq *operation
	family   int   // the index in families, or its length for mixed names
	err      error // why the two cannot be driven

	element types.Type // nil if the signatures do not fit
	in, out conversion
}

func (p *pair) String() string { return p.enq.Name() + "/" + p.deq.Name() }

// pairs returns the best pairs among the methods of handle: none, one, or a tie.
func (f *finder) pairs(handle types.Type) []*pair {
	families := f.families()
	deqName := f.options.dequeue()
	var enqs, deqs []types.Object
	for _, m := range f.usable(handle) {
		stem := f.stem(m)
		if m.Name() == f.options.Enq || f.options.Enq == "" && slices.ContainsFunc(families, func(f family) bool { return f.enq == stem }) {
			enqs = append(enqs, m)
		}
		if m.Name() == deqName || deqName == "" && slices.ContainsFunc(families, func(f family) bool { return f.deq == stem }) {
			deqs = append(deqs, m)
		}
	}
	var all []*pair
	for _, enq := range enqs {
		for _, deq := range deqs {
			p := f.fit(enq, deq)
			if p.family = slices.IndexFunc(families, func(c family) bool { return c.enq == f.stem(enq) && c.deq == f.stem(deq) }); p.family < 0 {
				p.family = len(families)
			}
			if p.err == nil {
				p.err = f.findFollowUp(p.deq, handle)
			}
			all = append(all, p)
		}
	}
	all = prefer(all, func(p *pair) bool { return p.element != nil })
	all = prefer(all, func(p *pair) bool { return p.enq.Exported() })
	all = prefer(all, func(p *pair) bool { return p.deq.Exported() })
	all = prefer(all, func(p *pair) bool { return !f.isDeprecated(p.enq.Object) && !f.isDeprecated(p.deq.Object) })
	all = prefer(all, func(p *pair) bool { return p.err == nil })
	all = prefer(all, func(p *pair) bool { return p.enq.isPlain() })
	all = prefer(all, func(p *pair) bool { return p.deq.isPlain() })
	all = prefer(all, func(p *pair) bool { return p.family < len(families) })
	// Take TryPop over Pop: a blocking Pop is usually a loop around TryPop, which
	// can also report empty and so has more to get wrong.
	all = prefer(all, func(p *pair) bool { return isTry(p.deq) })
	all = prefer(all, func(p *pair) bool { return isTry(p.enq) == isTry(p.deq) })
	slices.SortStableFunc(all, func(a, b *pair) int { return cmp.Compare(a.family, b.family) })
	all = prefer(all, func(p *pair) bool { return p.family == all[0].family })
	all = prefer(all, func(p *pair) bool { return f.hasNoSuffix(p.enq) })
	return prefer(all, func(p *pair) bool { return f.hasNoSuffix(p.deq) })
}

func (f *finder) hasNoSuffix(o *operation) bool {
	return isAnyOf(o.Name(), f.stem(o.Object), "try"+f.stem(o.Object))
}

// usable returns the methods of handle, and its fields that hold channels. A field that
// is not exported is the queue's own affair, unless the user names it.
func (f *finder) usable(handle types.Type) (all []types.Object) {
	for _, m := range methodsOf(handle, f.pkg) {
		all = append(all, m)
	}
	for _, field := range fieldsOf(handle, f.pkg) {
		named := field.Name() == f.options.Enq || field.Name() == f.options.dequeue()
		if !f.plain && channelOf(field) != nil && (field.Exported() || named) {
			all = append(all, field)
		}
	}
	return all
}

// findFollowUp sets the method to call after deq: the second of "--deq Get,Load", or one
// that the documentation of a channel asks for.
func (f *finder) findFollowUp(deq *operation, handle types.Type) error {
	_, name, given := strings.Cut(f.options.Deq, ",")
	if !given {
		if deq.shape == channel {
			deq.then = f.followUp(deq, handle)
		}
		return nil
	}
	if deq.then = methodNamed(handle, strings.TrimSpace(name), f.pkg); deq.then == nil {
		return fmt.Errorf("--deq %q: %s has no method %q", f.options.Deq, show(handle, f.pkg), name)
	}
	if params := required(deq.then.Signature()); len(params) > 1 || len(params) == 1 && !types.AssignableTo(deq.carries, params[0]) {
		return f.errorf(deq.then, "%s cannot follow the dequeue: it must take nothing, or the value", f.describe(deq.then))
	}
	return nil
}

// fit works out from their types how to use two members.
func (f *finder) fit(enq, deq types.Object) *pair {
	ways, out := f.asEnqueue(enq), f.asDequeue(deq)
	misfit := &pair{enq: &operation{Object: enq}, deq: &operation{Object: deq}}
	if len(ways) == 0 {
		misfit.err = f.errorf(enq, "%s cannot be the enqueue: it must take one value or a batch, or be a channel to send on", f.describe(enq))
		return misfit
	}
	if out == nil {
		misfit.err = f.errorf(deq, "%s cannot be the dequeue%s: it must take nothing and return v, (v, bool) or (v, error), take *T and return bool or error, "+
			"take a count and return a slice, take a slice and return a count, or be a channel to receive from", f.describe(deq), f.blameParameters(deq))
		return misfit
	}
	var all []*pair
	for _, in := range ways {
		p := &pair{enq: in, deq: out}
		p.err = f.match(p)
		all = append(all, p)
	}
	return prefer(all, func(p *pair) bool { return p.err == nil })[0]
}

// blameParameters is the clause that names the parameters of a method that cannot be the dequeue.
func (f *finder) blameParameters(deq types.Object) string {
	sig := signatureOf(deq)
	if sig == nil || len(required(sig)) == 0 || sig.Results().Len() == 0 {
		return ""
	}
	return ", as there is no value to give for " + join(requiredVars(sig), func(v *types.Var) string {
		return "its parameter " + cmp.Or(v.Name(), "of type "+show(v.Type(), f.pkg))
	})
}

// match finds the element type, from what the enqueue is given and what the dequeue gives.
func (f *finder) match(p *pair) error {
	switch given, taken := p.enq.carries, p.deq.carries; {
	case types.Identical(given, taken):
		p.element = given
	case p.deq.shape == single && sliceElement(taken) != nil && types.AssignableTo(sliceElement(taken), given):
		return f.errorf(p.deq, "%s cannot be the dequeue: it cannot be asked for just one value", f.describe(p.deq.Object))
	case p.enq.shape == single && isSliceOf(given, taken), p.deq.shape == single && channelOf(p.deq.Object) != nil && types.IsInterface(given):
		// An interface could hold the batch or the channel itself, which is not what is meant.
		return f.errorf(p.deq, "%s takes %s but %s gives %s", p.enq.Name(), show(given, f.pkg), p.deq.Name(), show(taken, f.pkg))
	case pointsTo(taken, given):
		p.element, p.out = given, byPointer
	case pointsTo(given, taken) && p.enq.shape != channel:
		p.element, p.in = taken, byPointer
	case types.IsInterface(taken) && types.AssignableTo(given, taken):
		p.element, p.out = given, boxed
	case types.AssignableTo(taken, given) && !wraps(taken, given):
		p.element = taken
	default:
		return f.errorf(p.deq, "%s takes %s but %s gives %s, so their values cannot be matched",
			p.enq.Name(), show(given, f.pkg), p.deq.Name(), show(taken, f.pkg))
	}
	if !hasManyValues(p.element) {
		return f.errorf(p.enq, "element type %s of %s is not supported: it must have a number, string or reference in it to tell values apart",
			show(p.element, f.pkg), p.enq.Name())
	}
	if p.deq.isZeroWhenEmpty() && isAggregate(p.deq.carries) && !types.Comparable(p.deq.carries) {
		return f.errorf(p.deq, "%s cannot be the dequeue: it has no way to say that the queue is empty", f.describe(p.deq.Object))
	}
	return nil
}

// wraps reports whether p points at a struct with a field of type t. A dequeue
// that gives one returns its own node, and not what it was given.
func wraps(p, t types.Type) bool {
	return pointee(p) != nil && slices.ContainsFunc(parts(pointee(p).Underlying()), func(field types.Type) bool { return types.Identical(field, t) })
}

// describe writes a function's name and signature, or a field's name and type.
func (f *finder) describe(member types.Object) string {
	if sig := signatureOf(member); sig != nil {
		return member.Name() + strings.TrimPrefix(show(sig, f.pkg), "func")
	}
	return member.Name() + " " + show(member.Type(), f.pkg)
}
