package symbolic

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/encode/program"
)

// A construction is what the constructor leaves, for capacities that one proof covers.
// Whatever the operations read that differs between them must be one unknown, the
// variable CapacityVar, plus a constant.
type construction struct {
	machines []*program.Machine // one for each ir.Span, in order
	machine  *program.Machine   // machines[0], which names the cells
	heap     *ir.Heap           // that of machines[0]
	common   *ir.CommonMemory

	size *size // nil until something depends on it

	// groups divides the machines by a setting that no one unknown accounts for.
	groups [][]*program.Machine
}

// A size says what CapacityVar stands for: a number that the constructor has computed,
// less an offset.
type size struct {
	numbers         []ir.Formula // by machine
	offset          int64
	least, greatest int64 // of the variable
	atLeastAsked    bool  // whether it is never below the capacity that was asked for
}

func newConstruction(machines []*program.Machine, common *ir.CommonMemory) *construction {
	return &construction{machines: machines, machine: machines[0], heap: machines[0].Heap(), common: common}
}

var errCapacity = errors.New("a setting that depends on the capacity in any way but by being it, plus a constant")

// generalise returns the one value that stands for what get finds in every heap.
func (c *construction) generalise(get func(*ir.Heap) ir.Value) (value, error) {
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
	n, ok := c.express(numbers)
	if !ok {
		return value{}, c.divide(get)
	} else if sample.Form == ir.FormSlice {
		return value{kind: sliced, fixed: withoutLength(sample), expr: n, limit: n}, nil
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
	c.groups = partition(c.machines, func(m *program.Machine) string {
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

// express returns one Expr for a number, given what it is in each heap. The first one that
// varies becomes the unknown, so a constructor may round the capacity as it likes if it does
// so once. A choice between two constants is a mode, which is better proved apart.
func (c *construction) express(numbers []ir.Formula) (linear.Expr, bool) {
	values := map[int64]bool{}
	for _, n := range numbers {
		values[n.Least], values[n.Greatest] = true, true
	}
	switch {
	case len(values) == 1:
		return linear.Const(numbers[0].Least), true
	case c.size == nil && len(values) == 2 && !slices.ContainsFunc(numbers, func(n ir.Formula) bool { return n.Least < n.Greatest }):
		return linear.Expr{}, false
	case c.size == nil:
		c.size = c.newSize(numbers)
		return linear.Var(CapacityVar).Plus(linear.Const(c.size.offset)), true
	}
	more := difference(numbers[0].Least, c.size.numbers[0].Least)
	return linear.Var(CapacityVar).Plus(linear.Const(c.size.offset + more)), linear.Const(more).SafeIn32Bits() &&
		slices.EqualFunc(numbers, c.size.numbers, func(n, size ir.Formula) bool {
			return n.Identity == size.Identity && n.Slope == size.Slope &&
				difference(n.Least, size.Least) == more && difference(n.Greatest, size.Greatest) == more
		})
}

// newSize makes a number the unknown. If it can, it takes off the least by which the number
// exceeds the capacity, so that the unknown for make([]T, n+1) is n.
func (c *construction) newSize(numbers []ir.Formula) *size {
	s := &size{numbers: numbers, offset: math.MaxInt64, least: math.MaxInt64, greatest: math.MinInt64}
	for k, n := range numbers {
		span := c.machines[k].Heap().Span
		if n.Linear && n.Slope > 0 {
			s.offset = min(s.offset, difference(n.Least, span.Least), difference(n.Greatest, span.Greatest))
		} else {
			s.offset = min(s.offset, difference(n.Least, span.Greatest))
		}
		s.least, s.greatest = min(s.least, n.Least), max(s.greatest, n.Greatest)
	}
	if s.atLeastAsked = linear.Const(s.offset).SafeIn32Bits(); !s.atLeastAsked {
		s.offset = 0
	}
	s.least, s.greatest = difference(s.least, s.offset), difference(s.greatest, s.offset)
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

// CapacityBounds returns the bounds b of CapacityVar for which |b| <= most.
func (c *construction) CapacityBounds(most int64) (g linear.Guard) {
	if s := c.size; s != nil && -most <= s.least && s.least <= most {
		g = append(g, linear.Le(linear.Const(s.least), linear.Var(CapacityVar)))
	}
	if s := c.size; s != nil && -most <= s.greatest && s.greatest <= most {
		g = append(g, linear.Le(linear.Var(CapacityVar), linear.Const(s.greatest)))
	}
	return g
}

// uniform reports whether all elements of a start alike, in every heap.
func (c *construction) uniform(a *Array) bool {
	for n, m := range c.machines {
		h, length := m.Heap(), a.length.Constant
		if !a.length.IsConstant() {
			length += c.size.numbers[n].First - c.size.offset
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

// CapacityRange returns the least and the greatest value of the variable for the capacity.
func (c *construction) CapacityRange() (least, greatest int64) { return c.size.least, c.size.greatest }
