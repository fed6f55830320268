package modular

import (
	"errors"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program"
)

// A construction is what the constructor leaves, at several capacities. Whatever
// differs between them must be one unknown, the capacity, plus a constant.
type construction struct {
	machine *program.Machine // of the first heap
	heaps   []*ir.Heap
	asked   []int64 // by heap: the capacity
	sizes   []int64 // by heap: the value of that unknown, once something depends on it
}

func construct(p *program.Program) (*construction, error) {
	c, where := &construction{}, p.IR().New.Code[0].Position
	var refusal error
	samples, err := capacities(p)
	if err != nil {
		return nil, err
	}
	for _, n := range samples {
		m, err := p.Start(int(n))
		if unsupported, ok := errors.AsType[*program.UnsupportedError](err); ok && n > vast {
			continue
		} else if ok && c.machine != nil {
			return nil, &FragmentError{unsupported.Position, unsupported.Construct}
		} else if ok {
			return nil, err
		}
		if refusal = err; err != nil {
			continue
		}
		if c.heaps, c.asked = append(c.heaps, m.Heap()), append(c.asked, n); c.machine == nil {
			c.machine = m
		}
		if !slices.EqualFunc(m.Heap().Objects, c.heaps[0].Objects, func(a, b ir.Layout) bool { return a.Type == b.Type }) ||
			!slices.EqualFunc(m.Heap().Tuples, c.heaps[0].Tuples, slices.Equal) {
			return nil, &FragmentError{where, "a constructor that makes other objects for another capacity"}
		}
	}
	if c.machine == nil {
		return nil, refusal
	}
	return c, nil
}

var errCapacity = errors.New("a setting that depends on the capacity in any way but by being it, plus a constant")

// fit returns the one value that stands for what get finds in every heap.
func (c *construction) fit(get func(*ir.Heap) ir.Value) (value, error) {
	sample := get(c.heaps[0])
	var numbers []int64
	for _, h := range c.heaps {
		switch v := get(h); {
		case v.Form == ir.FormSlice && v.Len() != v.Cap():
			return value{}, errors.New("a slice that the constructor did not make at its full length")
		case v.Form == ir.FormSlice && v == ir.Value{Form: v.Form, Object: sample.Object, Offset: sample.Offset, Bits: v.Bits}:
			numbers = append(numbers, v.Len())
		case isInteger(v) && isInteger(sample):
			numbers = append(numbers, v.Bits)
		case v != sample:
			return value{}, errCapacity
		}
	}
	if len(numbers) < len(c.heaps) && len(numbers) > 0 {
		return value{}, errCapacity
	} else if len(numbers) == 0 {
		return constant(sample), nil
	}
	n, err := c.law(numbers)
	if sample.Form == ir.FormSlice {
		return value{kind: window, fixed: sample, expr: n, limit: n}, err
	}
	return integer(n), err
}

func isInteger(v ir.Value) bool {
	_, is := constant(v).integer()
	return is
}

// law returns what a number is, given what it is in each heap. A constructor may
// round the capacity up as it likes, as long as it does so once. The unknown is never
// less than what was asked for, since the enqueues are assumed not to outnumber it.
func (c *construction) law(numbers []int64) (linear, error) {
	least := slices.Min(numbers)
	if least == slices.Max(numbers) {
		return number(least), nil
	}
	if c.sizes == nil {
		var spare []int64
		for h, n := range numbers {
			spare = append(spare, n-c.asked[h])
		}
		fewest := slices.Min(spare)
		if fewest < 0 && fewest != slices.Max(spare) {
			return linear{}, errCapacity
		}
		for _, n := range numbers {
			c.sizes = append(c.sizes, n-fewest)
		}
	}
	more := numbers[0] - c.sizes[0]
	if !slices.EqualFunc(numbers, c.sizes, func(n, size int64) bool { return n == size+more }) {
		return linear{}, errCapacity
	}
	return variable(capacity).plus(number(more)), nil
}

// uniform reports whether all elements of a start alike, in every heap.
func (c *construction) uniform(a *array) bool {
	for n, h := range c.heaps {
		length := a.length.constant
		if !a.length.isConstant() {
			length += c.sizes[n]
		}
		set := map[int64]int64{} // by field: how many elements have it non-zero
		for at, v := range h.Cells {
			if cells := int64(at.Offset - a.start.Offset); a.contains(at) && cells < length*a.stride {
				if set[cells%a.stride]++; v != h.Cells[a.field(int32(cells%a.stride))] {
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

// Delivers reports whether the interpreter gets a value through the queue, with a
// few enqueues and then a dequeue. If it does not, a proof may be vacuous.
func (q *Queue) Delivers() bool {
	const enqueues, patience = 3, 10_000
	m, written := q.machine, map[ir.Address]ir.Value{}
	run := func(s *program.State) program.Access {
		for n := 0; n < patience && !s.Access().Op.Final(); n++ {
			at := s.Access().Address
			old, ok := written[at]
			if !ok {
				old = m.Initial(at)
			}
			step := m.Step(s, old)
			if s = step.Next; step.Writes {
				written[at] = step.Written
			}
			for _, p := range step.Published {
				for _, c := range p.Cells {
					written[ir.Address{Object: p.Object, Offset: c.Offset}] = c.Value
				}
			}
		}
		return s.Access()
	}
	for n := 1; n <= enqueues; n++ {
		run(m.Begin(n, program.Enqueue, m.Element(n)))
	}
	end := run(m.Begin(enqueues+1, program.Dequeue, ir.Value{}))
	return end.Op == program.Return && end.OK
}
