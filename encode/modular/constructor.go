package modular

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program"
)

// A construction is what the constructor leaves, for capacities that one proof covers.
// Whatever the operations read that differs between them must be one unknown, the
// variable capacity, plus a constant.
type construction struct {
	machines []*program.Machine // one for each ir.Span, in order
	machine  *program.Machine   // the first, which names the cells
	heap     *ir.Heap           // the first
	common   *ir.CommonMemory

	size *size // nil until something depends on it

	// parts divides the machines by a setting that no one unknown accounts for.
	parts [][]*program.Machine
}

// A size says what the variable capacity stands for: a number that the constructor
// has computed, less a constant.
type size struct {
	numbers         []ir.Formula // by machine
	less            int64
	least, greatest int64 // of the variable
	roomy           bool  // whether it is never below the capacity that was asked for
}

func newConstruction(machines []*program.Machine, common *ir.CommonMemory) *construction {
	return &construction{machines: machines, machine: machines[0], heap: machines[0].Heap(), common: common}
}

var errCapacity = errors.New("a setting that depends on the capacity in any way but by being it, plus a constant")

// fit returns the one value that stands for what get finds in every heap.
func (c *construction) fit(get func(*ir.Heap) ir.Value) (value, error) {
	sample := get(c.heap)
	var numbers []ir.Formula
	for _, m := range c.machines {
		switch v := get(m.Heap()); {
		case v.Form == ir.FormSlice && v.Len() != v.Cap():
			return value{}, errors.New("a slice that the constructor did not make at its full length")
		case v.Form == ir.FormSlice && withoutLength(v) == withoutLength(sample), isInteger(v) && isInteger(sample):
			numbers = append(numbers, m.Heap().Span.Formula(v))
		case v != sample || v.Varies():
			return value{}, c.divide(get)
		}
	}
	if len(numbers) == 0 {
		return constant(sample), nil
	}
	n, ok := c.law(numbers)
	if !ok {
		return value{}, c.divide(get)
	} else if sample.Form == ir.FormSlice {
		return value{kind: window, fixed: withoutLength(sample), expr: n, limit: n}, nil
	}
	return integer(n), nil
}

func withoutLength(slice ir.Value) ir.Value {
	slice.Bits = 0
	return slice
}

func isInteger(v ir.Value) bool {
	_, is := constant(v).integer()
	return is
}

// divide notes which heaps agree in what get finds, so that each part can have a proof
// of its own. It returns the error that ends this one.
func (c *construction) divide(get func(*ir.Heap) ir.Value) error {
	c.parts = partition(c.machines, func(m *program.Machine) string {
		span, v := m.Heap().Span, get(m.Heap())
		if v.Form != ir.FormSlice && !isInteger(v) {
			return fmt.Sprint(v)
		} else if n := span.Formula(v); n.Linear {
			return fmt.Sprint(v.Object, n.Slope, n.First-n.Slope*span.Least)
		}
		return "unknown"
	})
	return errCapacity
}

// partition groups the machines that have the same key, and keeps their order.
func partition(machines []*program.Machine, key func(*program.Machine) string) (parts [][]*program.Machine) {
	places := map[string]int{}
	for _, m := range machines {
		k := key(m)
		if _, seen := places[k]; !seen {
			places[k], parts = len(parts), append(parts, nil)
		}
		parts[places[k]] = append(parts[places[k]], m)
	}
	return parts
}

// law returns what a number is, given what it is in each heap. The first one that varies
// becomes the unknown, so a constructor may round the capacity as it likes if it does so
// once. A choice between two constants is a mode, which is better proved apart.
func (c *construction) law(numbers []ir.Formula) (linear, bool) {
	values := map[int64]bool{}
	for _, n := range numbers {
		values[n.Least], values[n.Greatest] = true, true
	}
	switch {
	case len(values) == 1:
		return number(numbers[0].Least), true
	case c.size == nil && len(values) == 2 && !slices.ContainsFunc(numbers, func(n ir.Formula) bool { return n.Least < n.Greatest }):
		return linear{}, false
	case c.size == nil:
		c.size = c.measure(numbers)
		return variable(capacity).plus(number(c.size.less)), true
	}
	more := difference(numbers[0].Least, c.size.numbers[0].Least)
	return variable(capacity).plus(number(c.size.less + more)), number(more).modest() &&
		slices.EqualFunc(numbers, c.size.numbers, func(n, size ir.Formula) bool {
			return n.Identity == size.Identity && n.Slope == size.Slope &&
				difference(n.Least, size.Least) == more && difference(n.Greatest, size.Greatest) == more
		})
}

// measure makes a number the unknown. If it can, it takes off what the number always has
// to spare, so that the unknown for make([]T, n+1) is n.
func (c *construction) measure(numbers []ir.Formula) *size {
	s := &size{numbers: numbers, less: math.MaxInt64, least: math.MaxInt64, greatest: math.MinInt64}
	for k, n := range numbers {
		span := c.machines[k].Heap().Span
		if n.Linear && n.Slope > 0 {
			s.less = min(s.less, difference(n.Least, span.Least), difference(n.Greatest, span.Greatest))
		} else {
			s.less = min(s.less, difference(n.Least, span.Greatest))
		}
		s.least, s.greatest = min(s.least, n.Least), max(s.greatest, n.Greatest)
	}
	if s.roomy = number(s.less).modest(); !s.roomy {
		s.less = 0
	}
	s.least, s.greatest = difference(s.least, s.less), difference(s.greatest, s.less)
	return s
}

// difference returns a-b, or the nearest int64.
func difference(a, b int64) int64 {
	switch d := a - b; {
	case b < 0 && d < a:
		return math.MaxInt64
	case b > 0 && d > a:
		return math.MinInt64
	default:
		return d
	}
}

// bounds returns those of the variable capacity that are no further from zero than most.
func (c *construction) bounds(most int64) (g guard) {
	if s := c.size; s != nil && -most <= s.least && s.least <= most {
		g = append(g, le(number(s.least), variable(capacity)))
	}
	if s := c.size; s != nil && -most <= s.greatest && s.greatest <= most {
		g = append(g, le(variable(capacity), number(s.greatest)))
	}
	return g
}

// uniform reports whether all elements of a start alike, in every heap.
func (c *construction) uniform(a *array) bool {
	for n, m := range c.machines {
		h, length := m.Heap(), a.length.constant
		if !a.length.isConstant() {
			length += c.size.numbers[n].First - c.size.less
		}
		set := map[int64]int64{} // by field: how many elements have it non-zero
		for at, v := range h.Cells {
			if cells := int64(at.Offset - a.start.Offset); a.contains(at) && cells < length*a.stride {
				if set[cells%a.stride]++; v.Varies() || v != h.Cells[a.field(int32(cells%a.stride))] {
					return false
				}
			}
		}
		for _, count := range set {
			if count != length {
				return false
			}
		}
	}
	return true
}
