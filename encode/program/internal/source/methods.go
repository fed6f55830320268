package source

import (
	"cmp"
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// families are the conventional names, in order of preference. Each may also begin with
// Try. A type with a distinctive pair is a queue even if the signatures do not fit, which
// is then an error. One with Put(k, v) and Get(k) is more likely a cache, and is passed over.
var families = []struct {
	enq, deq    string
	distinctive bool
}{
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

func stem(m *types.Func) string { return strings.TrimPrefix(strings.ToLower(m.Name()), "try") }

func isTry(m *types.Func) bool { return len(stem(m)) < len(m.Name()) }

// A conversion says how the element relates to what a method takes or gives.
type conversion int

const (
	direct    conversion = iota // it is assignable
	byPointer                   // the method deals in pointers to it
	boxed                       // the dequeue returns it in an interface
)

// A pair is an enqueue and a dequeue.
type pair struct {
	enq, deq *types.Func
	err      error // why the two cannot be driven

	element types.Type // nil if the signatures do not fit
	in, out conversion
	taken   types.Type // what the dequeue gives
	value   int        // index of that result, or outParameter
	status  int        // index of the dequeue's bool or error, or -1
}

const outParameter = -1

// family returns the index in families, or its length for mixed names.
func (p *pair) family() int {
	for i, f := range families {
		if f.enq == stem(p.enq) && f.deq == stem(p.deq) {
			return i
		}
	}
	return len(families)
}

func (p *pair) String() string { return p.enq.Name() + "/" + p.deq.Name() }

// pairs returns the best pairs among the methods of handle: none, one, or a tie.
func (f *finder) pairs(handle types.Type) []*pair {
	var enqs, deqs []*types.Func
	for _, m := range methodsOf(handle, f.pkg) {
		var enq, deq bool
		for _, family := range families {
			enq, deq = enq || family.enq == stem(m), deq || family.deq == stem(m)
		}
		if m.Name() == f.options.Enq || f.options.Enq == "" && enq {
			enqs = append(enqs, m)
		}
		if m.Name() == f.options.Deq || f.options.Deq == "" && deq {
			deqs = append(deqs, m)
		}
	}
	var all []*pair
	for _, enq := range enqs {
		for _, deq := range deqs {
			p := &pair{enq: enq, deq: deq}
			p.err = f.fit(p)
			all = append(all, p)
		}
	}
	all = prefer(all, func(p *pair) bool { return p.element != nil })
	all = prefer(all, func(p *pair) bool { return p.enq.Exported() })
	all = prefer(all, func(p *pair) bool { return p.deq.Exported() })
	all = prefer(all, func(p *pair) bool { return !f.isDeprecated(p.enq) && !f.isDeprecated(p.deq) })
	all = prefer(all, func(p *pair) bool { return p.err == nil })
	all = prefer(all, func(p *pair) bool { return p.family() < len(families) })
	// Take TryPop over Pop: a blocking Pop is usually a loop around TryPop, which
	// can also report empty and so has more to get wrong.
	all = prefer(all, func(p *pair) bool { return isTry(p.deq) })
	all = prefer(all, func(p *pair) bool { return isTry(p.enq) == isTry(p.deq) })
	slices.SortStableFunc(all, func(a, b *pair) int { return cmp.Compare(a.family(), b.family()) })
	return prefer(all, func(p *pair) bool { return p.family() == all[0].family() })
}

// fit works out from the signatures how to call p.
func (f *finder) fit(p *pair) error {
	given := givenTo(p.enq.Signature())
	if given == nil {
		return f.errorf(p.enq, "%s cannot be the enqueue: it must take exactly one value", f.describe(p.enq))
	}
	if !p.fitDequeue() {
		return f.errorf(p.deq, "%s cannot be the dequeue: it must take nothing and return v, (v, bool) or (v, error), or take *T and return bool or error", f.describe(p.deq))
	}
	switch taken := p.taken; {
	case types.Identical(given, taken):
		p.element = given
	case pointsTo(taken, given):
		p.element, p.out = given, byPointer
	case pointsTo(given, taken):
		p.element, p.in = taken, byPointer
	case types.IsInterface(taken) && types.AssignableTo(given, taken):
		p.element, p.out = given, boxed
	case types.AssignableTo(taken, given) && !wraps(taken, given):
		p.element = taken
	default:
		return f.errorf(p.deq, "%s takes %s but %s gives %s, so their values cannot be matched",
			p.enq.Name(), show(given, f.pkg), p.deq.Name(), show(taken, f.pkg))
	}
	if !isElement(p.element) {
		return f.errorf(p.enq, "element type %s of %s is not supported: it must be an integer, string, pointer or interface type",
			show(p.element, f.pkg), p.enq.Name())
	}
	return nil
}

// wraps reports whether p points at a struct with a field of type t. A dequeue
// that gives one returns its own node, and not what it was given.
func wraps(p, t types.Type) bool {
	return pointee(p) != nil && slices.ContainsFunc(parts(pointee(p).Underlying()), func(field types.Type) bool { return types.Identical(field, t) })
}

// givenTo returns the type of the one value that an enqueue takes, or nil.
func givenTo(sig *types.Signature) types.Type {
	switch params := required(sig); {
	case len(params) == 1:
		return params[0]
	case len(params) == 0 && sig.Variadic():
		if s, ok := sig.Params().At(sig.Params().Len() - 1).Type().Underlying().(*types.Slice); ok {
			return s.Elem()
		}
	}
	return nil
}

func (p *pair) fitDequeue() bool {
	params, results := required(p.deq.Signature()), typesOf(p.deq.Signature().Results())
	switch {
	case len(results) == 0:
		return false
	case len(params) == 1 && pointee(params[0]) != nil && isStatus(results[0]):
		p.taken, p.value, p.status = pointee(params[0]), outParameter, 0
	case len(params) > 0:
		return false
	case len(results) > 1 && isStatus(results[0]) && !isStatus(results[1]):
		p.taken, p.value, p.status = results[1], 1, 0
	default:
		p.taken, p.value, p.status = results[0], 0, -1
		if i := slices.IndexFunc(results[1:], isStatus); i >= 0 {
			p.status = i + 1
		}
	}
	return true
}

// describe writes a function's name and signature.
func (f *finder) describe(fn *types.Func) string {
	return fmt.Sprint(fn.Name(), strings.TrimPrefix(show(fn.Signature(), f.pkg), "func"))
}
