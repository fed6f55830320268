package symbolic

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program"
)

// usualCapacity is the one whose part of the proof comes first.
const usualCapacity = 64

// everyCapacity returns the queue as the constructor makes it for any capacity at all.
func everyCapacity(p *program.Program) ([]*Queue, error) {
	const mostParts = 6
	common := ir.NewCommonMemory()
	return untilSettled(common, func() ([]*Queue, error) {
		machines, err := p.StartAll(math.MinInt64, math.MaxInt64, common)
		if err != nil {
			return nil, errors.Join(errSomeCapacities, err)
		}
		return exploreParts(p, machines, common, mostParts)
	})
}

// errSomeCapacities says that there can be no proof for every capacity, though there
// may be one for some.
var errSomeCapacities = errors.New("the constructor cannot be followed for every capacity")

// someCapacities returns the queue as the constructor makes it for those of the given
// capacities that it accepts.
func someCapacities(p *program.Program, capacities []int64) ([]*Queue, error) {
	common := ir.NewCommonMemory()
	return untilSettled(common, func() ([]*Queue, error) {
		var machines []*program.Machine
		for _, n := range capacities {
			more, err := p.StartAll(n, n, common)
			if unsupported, ok := errors.AsType[*program.UnsupportedError](err); ok {
				if _, err := p.StartScheduled(int(n)); err != nil && len(machines) == 0 {
					return nil, err
				}
				return nil, &FragmentError{unsupported.Position, unsupported.Construct}
			}
			machines = append(machines, more...)
		}
		if len(machines) > 0 && p.Choice().TakesCapacity {
			assumeCommonChanges(p.IR(), machines[0].Heap(), common)
		}
		return exploreParts(p, machines, common, len(machines))
	})
}

// capacitiesToName returns those to prove if the constructor cannot be followed for all:
// a few usual ones, and those round each number that it or an initialiser compares with
// or stores, where it is likeliest to act otherwise.
func capacitiesToName(code *ir.Program) []int64 {
	const most, greatest = 20, 1 << 20
	all := []int64{-1, 0, 1, 2, 3, 4, 8, 16, usualCapacity, 1 << 10, 1 << 16, 1 << 20}
	functions := []*ir.Function{code.New}
	for _, unit := range code.Initialisers {
		functions = append(functions, unit.Code)
	}
	for _, f := range functions {
		for _, in := range f.Code {
			for _, a := range in.Args {
				if n := a.Constant.Bits; a.Constant.Form == ir.FormInt && in.Position == in.Origin && 1 < n && n <= greatest &&
					(ir.Equal <= in.Op && in.Op <= ir.LessEqual || in.Op == ir.Store) && len(all) < most {
					all = append(all, n-1, n, n+1)
				}
			}
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// exploreParts explores the queues that the machines have made, in as few parts as it can.
func exploreParts(p *program.Program, machines []*program.Machine, common *ir.CommonMemory, mostParts int) (parts []*Queue, err error) {
	if len(machines) == 0 {
		_, err := p.Start(usualCapacity)
		return nil, cmp.Or(err, errors.New("the constructor accepts no capacity"))
	}
	for waiting := partition(machines, objectsOf); len(waiting) > 0; waiting = waiting[1:] {
		q := &Queue{Program: p, memory: &memory{construction: newConstruction(waiting[0], common)}}
		switch err := q.exploreMethods(); {
		case err == nil:
			parts = append(parts, q)
		case q.groups == nil:
			return nil, err
		case len(q.groups) == 1:
			return nil, errors.Join(errSomeCapacities, err)
		default:
			waiting = append(waiting, q.groups...)
		}
		if len(parts)+len(waiting)-1 > mostParts {
			return nil, errSomeCapacities
		}
	}
	slices.SortStableFunc(parts, func(a, b *Queue) int { return cmp.Compare(unusual(a.usual()), unusual(b.usual())) })
	return parts, nil
}

// objectsOf is a key that is the same for machines whose objects correspond.
func objectsOf(m *program.Machine) string {
	var key strings.Builder
	for _, o := range m.Heap().Objects {
		fmt.Fprint(&key, o.Type.ID, o.Count > 1)
	}
	return key.String() + fmt.Sprint(m.Heap().Tuples)
}

// usual returns the capacity of c that is nearest to the usual one.
func (c *construction) usual() int64 {
	var nearest []int64
	for _, m := range c.machines {
		nearest = append(nearest, min(max(usualCapacity, m.Heap().Span.Least), m.Heap().Span.Greatest))
	}
	return slices.MinFunc(nearest, func(a, b int64) int { return cmp.Compare(unusual(a), unusual(b)) })
}

// unusual grows with the ratio between n and the usual capacity.
func unusual(n int64) float64 {
	if n <= 0 {
		return usualCapacity - float64(n)
	}
	return math.Abs(math.Log2(float64(n) / usualCapacity))
}

// DescribeCapacities describes those of c: "capacity 0", or "capacities up to -1 and from 1".
func (c *construction) DescribeCapacities() string {
	var ranges [][2]int64
	for _, m := range c.machines {
		if s, last := m.Heap().Span, len(ranges)-1; last >= 0 && difference(s.Least, ranges[last][1]) <= 1 {
			ranges[last][1] = max(ranges[last][1], s.Greatest)
		} else {
			ranges = append(ranges, [2]int64{s.Least, s.Greatest})
		}
	}
	var words []string
	for _, r := range ranges {
		switch {
		case r[0] == r[1] && len(ranges) == 1:
			return fmt.Sprint("capacity ", r[0])
		case r[0] == r[1]:
			words = append(words, fmt.Sprint(r[0]))
		case r[0] == math.MinInt64:
			words = append(words, fmt.Sprint("up to ", r[1]))
		case r[1] == math.MaxInt64:
			words = append(words, fmt.Sprint("from ", r[0]))
		default:
			words = append(words, fmt.Sprint(r[0], " to ", r[1]))
		}
	}
	return "capacities " + strings.Join(words, ", ")
}
