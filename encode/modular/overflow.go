package modular

import (
	"math"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// The steps compute with unbounded integers, which is right as long as no result leaves
// the range of its type. That is assumed only of a counter: a number that starts far from
// the edge of its type and moves by small steps, so that it takes very many to get there.
// Of every other result, it is a part of Fidelity.

// A site is a result that may pass an edge of its type.
type site struct {
	fault   *step // which is yet to have the condition that it does
	result  linear
	holds   *ir.Type
	rising  bool // whether the edge is the upper one
	narrows bool // whether it is a conversion
}

// farthest stands in for the edges of 64 bits in a proof, which leaves the arithmetic on
// the solver's models some room.
const farthest = 1 << 60

// mayOverflow notes a result that may pass the upper edge of its type, the lower, or both.
func (p *path) mayOverflow(in *ir.Instr, result linear, rises, falls bool) {
	if p.alone || result.isConstant() {
		return
	}
	cause := "arithmetic overflows " + in.Type.Name
	if in.Op == ir.Convert {
		cause = "a number does not fit when it is converted to " + in.Type.Name
	}
	for rising, may := range [...]bool{falls, rises} {
		if may {
			fault := &step{from: p.from, guard: p.guard, indices: p.indices, fault: Fidelity, cause: cause, position: in.Origin}
			p.method.sites = append(p.method.sites, site{fault, result, in.Type, rising == 1, in.Op == ir.Convert})
		}
	}
}

// isBoundless reports whether n may be anywhere in its type from the start: it comes
// from memory that other queues change, or from a capacity that nothing limits.
func (p *path) isBoundless(n linear) bool {
	return slices.ContainsFunc(n.terms, func(t term) bool {
		return isCoin(t.name) || t.name == capacity && (!number(p.size.least).modest() || p.size.greatest > math.MaxInt32)
	})
}

// A drift says how a number may change. After n updates of the counters, it is between
// least - n*down and greatest + n*up, unless it is wild.
type drift struct {
	least, greatest, down, up int64
	wild                      bool
}

func (d drift) negated() drift { return drift{-d.greatest, -d.least, d.up, d.down, d.wild} }

func (d drift) plus(e drift) drift {
	return drift{d.least + e.least, d.greatest + e.greatest, d.down + e.down, d.up + e.up, d.wild || e.wild}
}

func (d drift) or(e drift) drift {
	return drift{min(d.least, e.least), max(d.greatest, e.greatest), max(d.down, e.down), max(d.up, e.up), d.wild || e.wild}
}

// drifts holds the drift of each cell and local. One that is absent is only ever 0.
type drifts struct {
	*Queue
	cells  map[*cell]drift
	locals map[*local]drift
}

// findDrifts follows each number to the cells and locals that it is copied into.
func (q *Queue) findDrifts() drifts {
	d := drifts{q, map[*cell]drift{}, map[*local]drift{}}
	for _, c := range q.cells {
		d.cells[c] = drift{least: c.initial, greatest: c.initial}
	}
	for changed := true; changed; {
		changed = false
		widen := func(old drift, s *step, n linear) drift {
			wider := old.or(d.stored(s, n))
			changed = changed || wider != old
			return wider
		}
		for _, s := range slices.Concat(q.enq.steps, q.deq.steps) {
			for _, w := range s.writes {
				d.cells[w.cell] = widen(d.cells[w.cell], s, w.value)
			}
			for n, l := range s.locals {
				d.locals[&s.to.locals[n]] = widen(d.locals[&s.to.locals[n]], s, l)
			}
		}
	}
	return d
}

// stored returns the drift of a place that s sets to n. Only a constant, or one counter
// plus a constant, keeps it a counter.
func (d drifts) stored(s *step, n linear) drift {
	if len(n.terms) > 1 {
		return drift{wild: true}
	} else if n.isConstant() || n.isAboutCapacity() {
		return d.of(s, n)
	}
	from := d.of(s, n.minus(number(n.constant)))
	from.down, from.up = max(from.down, -n.constant), max(from.up, n.constant)
	return from
}

// of returns the drift of n in s. It is wild if n scales a counter or adds two.
func (d drifts) of(s *step, n linear) drift {
	sum, counters := drift{least: n.constant, greatest: n.constant}, map[int64]int{}
	for _, t := range n.terms {
		part := d.variable(s, t.name)
		if t.factor < 0 {
			part = part.negated()
		}
		counters[t.factor]++
		if sum = sum.plus(part); t.factor != 1 && t.factor != -1 || counters[t.factor] > 1 || sum.wild {
			return drift{wild: true}
		}
	}
	return sum
}

func (d drifts) variable(s *step, name string) drift {
	if name == capacity {
		return drift{least: d.size.least, greatest: d.size.greatest, wild: len(d.bounds(math.MaxInt32)) < 2}
	}
	for c, found := range d.cells {
		for slot := range max(len(s.indices), 1) {
			if c.old(slot) == name {
				return found
			}
		}
	}
	for n := 0; s.from != nil && n < len(s.from.locals); n++ {
		if s.from.locals[n].name == name {
			return d.locals[&s.from.locals[n]]
		}
	}
	return drift{wild: true}
}

// forbidOverflow makes a fault of each site that is not a counter's, and notes in
// q.updates how long the counters last.
func (q *Queue) forbidOverflow() {
	all := q.findDrifts()
	for _, m := range []*method{q.enq, q.deq} {
		for _, s := range m.sites {
			least, edge := s.holds.Range()
			d, result := all.of(s.fault, s.result), s.result
			if !s.rising {
				d, result, edge = d.negated(), result.times(-1), -(least + 1)
			}
			largestStep := int64(1) << (s.holds.Bits/4 - 2) // 64 for 32 bits, and 16384 for 64
			switch {
			case !d.wild && d.up == 0 && d.greatest <= edge:
			case !d.wild && !s.narrows && d.up <= largestStep && d.greatest <= edge/2:
				if updates := (edge - max(d.greatest, 0)) / d.up; q.updates == 0 || updates < q.updates {
					q.updates, q.counterBits = updates, int(s.holds.Bits)
				}
			default:
				if !s.rising && edge < farthest {
					edge++ // the least number has no opposite
				}
				if g, ok := s.fault.guard.and(append(q.typeRanges(m, s.fault), lt(number(min(edge, farthest)), result))...); ok {
					s.fault.guard, m.steps = g, append(m.steps, s.fault)
				}
			}
		}
	}
}

// typeRanges returns what the types of under 64 bits say of the variables of s. It holds
// up to the first overflow.
func (q *Queue) typeRanges(m *method, s *step) guard {
	g := q.bounds(math.MaxUint32)
	within := func(n linear, t *ir.Type) {
		if t != nil && (t.Kind == ir.Bool || t.Kind == ir.Int && t.Bits < 64) {
			least, greatest := t.Range()
			g = append(g, le(number(least), n), le(n, number(greatest)))
		}
	}
	for _, c := range q.cells {
		if c.kind == numeric && c.array == nil {
			within(variable(c.name), q.heap.Objects[c.address.Object].Cell(int64(c.address.Offset)))
		}
	}
	for r := 0; s.from != nil && r < len(s.from.registers); r++ {
		if v := s.from.registers[r]; v.kind == numeric && v.in == nil {
			within(v.expr, m.code.registers[r].Type)
		}
	}
	return g
}
