package symbolic

import (
	"math"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/modular/internal/linear"
)

// An overflowSite is a result that may pass an edge of its type.
type overflowSite struct {
	fault   *Step // its guard does not yet say that the edge is passed
	result  linear.Expr
	holds   *ir.Type
	rising  bool // whether the edge is the upper one
	narrows bool // whether it is a conversion
}

// farthest stands in for the edges of 64 bits in a proof, which leaves the arithmetic on
// the solver's models some room.
const farthest = 1 << 60

// mayOverflow notes a result that may pass the upper edge of its type, the lower, or both.
func (p *path) mayOverflow(in *ir.Instr, result linear.Expr, rises, falls bool) {
	if p.alone || result.IsConstant() {
		return
	}
	cause := "arithmetic overflows " + in.Type.Name
	if in.Op == ir.Convert {
		cause = "a number does not fit when it is converted to " + in.Type.Name
	}
	for rising, may := range [...]bool{falls, rises} {
		if may {
			fault := &Step{From: p.From, Guard: p.Guard, Indices: p.Indices, Fault: SoundSteps, Cause: cause, Position: in.Origin}
			p.method.overflows = append(p.method.overflows, overflowSite{fault, result, in.Type, rising == 1, in.Op == ir.Convert})
		}
	}
}

// isBoundless reports whether n may be anywhere in its type from the start: it comes
// from memory that other queues change, or from a capacity that nothing limits.
func (p *path) isBoundless(n linear.Expr) bool {
	return slices.ContainsFunc(n.Addends, func(t linear.Addend) bool {
		return IsCoin(t.Name) || t.Name == CapacityVar && (!linear.Const(p.size.least).SafeIn32Bits() || p.size.greatest > math.MaxInt32)
	})
}

// A drift says how a number may change. After n updates of the counters, it is between
// least - n*down and greatest + n*up, unless it is unbounded.
type drift struct {
	least, greatest, down, up int64
	unbounded                 bool
}

func (d drift) negated() drift { return drift{-d.greatest, -d.least, d.up, d.down, d.unbounded} }

func (d drift) plus(e drift) drift {
	return drift{d.least + e.least, d.greatest + e.greatest, d.down + e.down, d.up + e.up, d.unbounded || e.unbounded}
}

func (d drift) or(e drift) drift {
	return drift{min(d.least, e.least), max(d.greatest, e.greatest), max(d.down, e.down), max(d.up, e.up), d.unbounded || e.unbounded}
}

// drifts holds the drift of each cell and local. One that is absent is only ever 0.
type drifts struct {
	*Queue
	cells  map[*Cell]drift
	locals map[*Local]drift
}

// findDrifts follows each number to the cells and locals that it is copied into.
func (q *Queue) findDrifts() drifts {
	d := drifts{q, map[*Cell]drift{}, map[*Local]drift{}}
	for _, c := range q.Cells {
		d.cells[c] = drift{least: c.Initial, greatest: c.Initial}
	}
	for changed := true; changed; {
		changed = false
		widen := func(old drift, s *Step, n linear.Expr) drift {
			wider := old.or(d.stored(s, n))
			changed = changed || wider != old
			return wider
		}
		for _, s := range slices.Concat(q.Enq.Steps, q.Deq.Steps) {
			for _, w := range s.Writes {
				d.cells[w.Cell] = widen(d.cells[w.Cell], s, w.Value)
			}
			for n, l := range s.Locals {
				d.locals[&s.To.Locals[n]] = widen(d.locals[&s.To.Locals[n]], s, l)
			}
		}
	}
	return d
}

// stored returns the drift of a place that s sets to n. Only a constant, or one counter
// plus a constant, keeps it a counter.
func (d drifts) stored(s *Step, n linear.Expr) drift {
	if len(n.Addends) > 1 {
		return drift{unbounded: true}
	} else if n.IsConstant() || n.Mentions(CapacityVar) {
		return d.of(s, n)
	}
	from := d.of(s, n.Minus(linear.Const(n.Constant)))
	from.down, from.up = max(from.down, -n.Constant), max(from.up, n.Constant)
	return from
}

// of returns the drift of n in s. It is unbounded if n scales a counter or adds two.
func (d drifts) of(s *Step, n linear.Expr) drift {
	sum, counters := drift{least: n.Constant, greatest: n.Constant}, map[int64]int{}
	for _, t := range n.Addends {
		part := d.variable(s, t.Name)
		if t.Factor < 0 {
			part = part.negated()
		}
		counters[t.Factor]++
		if sum = sum.plus(part); t.Factor != 1 && t.Factor != -1 || counters[t.Factor] > 1 || sum.unbounded {
			return drift{unbounded: true}
		}
	}
	return sum
}

func (d drifts) variable(s *Step, name string) drift {
	if name == CapacityVar {
		return drift{least: d.size.least, greatest: d.size.greatest, unbounded: len(d.CapacityBounds(math.MaxInt32)) < 2}
	}
	for c, found := range d.cells {
		for slot := range max(len(s.Indices), 1) {
			if c.Old(slot) == name {
				return found
			}
		}
	}
	for n := 0; s.From != nil && n < len(s.From.Locals); n++ {
		if s.From.Locals[n].Name == name {
			return d.locals[&s.From.Locals[n]]
		}
	}
	return drift{unbounded: true}
}

// forbidOverflow makes a fault of each site that is not a counter's, and notes in
// q.updates how long the counters last.
func (q *Queue) forbidOverflow() {
	all := q.findDrifts()
	for _, m := range []*Method{q.Enq, q.Deq} {
		for _, s := range m.overflows {
			least, edge := s.holds.Range()
			d, result := all.of(s.fault, s.result), s.result
			if !s.rising {
				d, result, edge = d.negated(), result.Times(-1), -(least + 1)
			}
			largestStep := int64(1) << (s.holds.Bits/4 - 2) // 64 for 32 bits, and 16384 for 64
			switch {
			case !d.unbounded && d.up == 0 && d.greatest <= edge:
			case !d.unbounded && !s.narrows && d.up <= largestStep && d.greatest <= edge/2:
				if updates := (edge - max(d.greatest, 0)) / d.up; q.updates == 0 || updates < q.updates {
					q.updates, q.counterBits = updates, int(s.holds.Bits)
				}
			default:
				if !s.rising && edge < farthest {
					edge++ // the least number has no opposite
				}
				if g, ok := s.fault.Guard.And(append(q.typeRanges(m, s.fault), linear.Lt(linear.Const(min(edge, farthest)), result))...); ok {
					s.fault.Guard, m.Steps = g, append(m.Steps, s.fault)
				}
			}
		}
	}
}

// typeRanges returns what the types of under 64 bits say of the variables of s. It holds
// up to the first overflow.
func (q *Queue) typeRanges(m *Method, s *Step) linear.Guard {
	g := q.CapacityBounds(math.MaxUint32)
	within := func(n linear.Expr, t *ir.Type) {
		if t != nil && (t.Kind == ir.Bool || t.Kind == ir.Int && t.Bits < 64) {
			least, greatest := t.Range()
			g = append(g, linear.Le(linear.Const(least), n), linear.Le(n, linear.Const(greatest)))
		}
	}
	for _, c := range q.Cells {
		if c.Kind == Numeric && c.Array == nil {
			within(linear.Var(c.Name), q.heap.Objects[c.address.Object].Cell(int64(c.address.Offset)))
		}
	}
	for r := 0; s.From != nil && r < len(s.From.registers); r++ {
		if v := s.From.registers[r]; v.kind == Numeric && v.in == nil {
			within(v.expr, m.body.registers[r].Type)
		}
	}
	return g
}
