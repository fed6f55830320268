package program

import (
	"go/types"
	"math"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
)

// The object behind a client's k-th pointer is clientObjects+k, and holds only
// zeros. In filledObjects+k every integer is k, and every boolean says whether
// k is odd.
const (
	clientObjects Object = 1 << 30
	filledObjects        = clientObjects + 1<<29
)

// Element returns the k-th client value, counting from 1. It is not zero, is
// marked as data, and differs from the others as far as its type allows.
func (m *Machine) Element(k int) Value {
	if m.isCompound() {
		return m.compound(func(i int) Value { return m.part(k, i) })
	}
	switch t := m.code.Element; t.Kind {
	case ir.Pointer:
		return marked(ir.PointerTo(clientObjects+Object(k)), true)
	case ir.Interface:
		return marked(m.basicSample(m.code.Client, k), true)
	default:
		return marked(m.basicSample(t, k).Unboxed(), true)
	}
}

// basicSample returns the k-th value of a basic type, in an interface.
func (m *Machine) basicSample(t *ir.Type, k int) Value {
	v := ir.Boolean(true)
	switch t.Kind {
	case ir.String:
		v = m.newString(letters(k))
	case ir.Int:
		v = ir.Integer(t.Wrap(int64(k)))
	}
	v.Dynamic = t.ID
	return v
}

// letters counts "a" to "z", then "aa".
func letters(k int) string {
	if k <= 0 {
		return ""
	}
	return letters((k-1)/26) + string(rune('a'+(k-1)%26))
}

// foreign returns what a client left in a cell behind its pointer.
func (m *Machine) foreign(a Address) Value {
	v, t := Value{Form: ir.FormForeign, Data: true}, m.code.Client.Cell(int64(a.Offset))
	switch k := int64(a.Object - filledObjects); {
	case t == nil || t.Kind == ir.Mutex:
		return Value{}
	case k > 0 && t.Kind == ir.Int:
		v.Bits = k
	case k > 0 && t.Kind == ir.Bool:
		v.Bits = k % 2
	}
	return v
}

// Intrusive reports whether the queue has been seen to link the objects behind
// its clients' pointers. A client of such a queue must not enqueue a node that is
// still in it, so a run that did would show no fault of the queue.
func (m *Machine) Intrusive() bool { return m.intrusive }

// noteClientAccess records an access that may change a client's object. Two enqueues of
// one pointer would then affect each other.
func (r *runner) noteClientAccess(a Access) {
	switch {
	case a.Op == Read || a.Address.Object <= clientObjects:
	case r.isLink(a.Address):
		r.intrusive = true
	default:
		r.inspect(Mutation)
	}
}

// isLink reports whether a is a cell of a client's object that can point at another.
func (m *Machine) isLink(a Address) bool {
	t := m.code.Client.Cell(int64(a.Offset))
	if t == nil || t.Kind != ir.Pointer {
		return false
	}
	target := pointee(t)
	return target == nil || types.Identical(target, m.code.Client.Go)
}

// pointee returns T for *T and atomic.Pointer[T], and nil for unsafe.Pointer.
func pointee(t *ir.Type) types.Type {
	if p, ok := t.Go.Underlying().(*types.Pointer); ok {
		return p.Elem()
	}
	if n, ok := types.Unalias(t.Go).(*types.Named); ok && n.TypeArgs().Len() == 1 {
		return n.TypeArgs().At(0)
	}
	return nil
}

// Node returns the values to try for the k-th enqueue on an Intrusive queue,
// counting from 1. No other enqueue has any of them.
//
// Deprecated: This is for qproof's own packages. It keeps working, but clients need not call it.
func (m *Machine) Node(k int) []Value {
	if m.inspected(Computation) {
		return []Value{m.Element(k), marked(ir.PointerTo(filledObjects+Object(k)), true)}
	}
	return []Value{m.Element(k)}
}

// Samples returns distinct client values, none zero, among which n values can
// relate in every way that the Equality and Ordering inspections so far could
// tell apart. After a Computation, which no finite set covers, it adds a few
// extreme ones. Running the samples may uncover more inspections.
func (m *Machine) Samples(n int) []Value {
	var samples []Value
	add := func(values ...Value) {
		for _, v := range values {
			if v = marked(v, true); v != (Value{}) && !slices.Contains(samples, v) {
				samples = append(samples, v)
			}
		}
	}
	for k := 1; len(samples) < n && k <= n+len(m.constants); k++ {
		if v := m.Element(k); !slices.Contains(m.constants, marked(v, false)) {
			add(v)
		}
	}
	add(m.constants...)
	if kind := m.code.Element.Kind; m.inspected(Ordering) && kind == ir.Int {
		add(m.integerGaps(n)...)
	} else if m.inspected(Ordering) && kind == ir.String {
		add(m.stringGaps(n)...)
	}
	if m.inspected(Computation) {
		add(m.extremes()...)
	}
	return samples
}

// integerRange returns the least and greatest value of t, as bits.
func integerRange(t *ir.Type) (least, greatest int64) {
	if t.Signed {
		least = math.MinInt64 >> (64 - t.Bits)
	}
	return least, t.Wrap(least - 1)
}

// integerGaps returns up to n values above zero and above each constant, and
// below the least of them.
func (m *Machine) integerGaps(n int) []Value {
	t := m.code.Element
	least, greatest := integerRange(t)
	var values []Value
	walk := func(from, step, end int64) {
		for i := 0; i < n && from != end; i++ {
			from += step
			if from == 0 || slices.Contains(m.constants, ir.Integer(from)) {
				return
			}
			values = append(values, ir.Integer(from))
		}
	}
	lowest := int64(0)
	walk(0, 1, greatest)
	for _, c := range m.constants {
		walk(c.Bits, 1, greatest)
		if t.Signed {
			lowest = min(lowest, c.Bits)
		}
	}
	walk(lowest, -1, least)
	return values
}

// stringGaps returns up to n values above "" and above each constant.
func (m *Machine) stringGaps(n int) []Value {
	bounds := []string{""}
	for _, c := range m.constants {
		bounds = append(bounds, m.stringOf(c))
	}
	slices.Sort(bounds)
	var values []Value
	for i, low := range bounds {
		fits := func(s string) bool { return i+1 == len(bounds) || s < bounds[i+1] }
		for k := 1; k <= n; k++ {
			if s := low + letters(k); fits(s) {
				values = append(values, m.newString(s))
			} else if s := low + strings.Repeat("\x00", k); fits(s) {
				values = append(values, m.newString(s))
			}
		}
	}
	return values
}

func (m *Machine) extremes() []Value {
	if m.isCompound() {
		return m.compoundExtremes()
	}
	switch t := m.code.Element; t.Kind {
	case ir.Int:
		least, greatest := integerRange(t)
		return []Value{ir.Integer(t.Wrap(-1)), ir.Integer(least), ir.Integer(greatest), ir.Integer(1 << (t.Bits / 2))}
	case ir.String:
		return []Value{m.newString("\x00"), m.newString(strings.Repeat("z", 300))}
	case ir.Pointer:
		return []Value{ir.PointerTo(filledObjects + 1), ir.PointerTo(filledObjects + 2)}
	}
	var values []Value
	for _, t := range m.code.Basics {
		values = append(values, m.basicSample(t, 1))
	}
	return values
}
