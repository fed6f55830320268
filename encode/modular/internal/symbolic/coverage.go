package symbolic

import (
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program"
)

// Coverage says what a proof of a Queue takes for granted, beside any Limit.
type Coverage struct {
	// Capacities lists those that it is for. It is nil if that is all that the
	// constructor accepts.
	Capacities []int64

	// Arrays says that the capacity sets the length of an array, which is taken to have
	// fewer than 2^31 cells.
	Arrays bool

	// Updates is how often the counters can change before one may overflow, and
	// CounterBits is the width of that one. Both are 0 if none can.
	Updates     int64
	CounterBits int

	// Settings names the numbers, strings and nil references in package variables that
	// the constructor or the operations read. They are taken to keep their initial values.
	Settings []string

	// OneType says that the values are interfaces which the queue compares or puts in an
	// atomic.Value. They are taken to have one comparable type, and to equal themselves.
	OneType bool

	// Zero says whether a client may enqueue the zero value, and ZeroTest is where it is reserved.
	Zero     program.ZeroStatus
	ZeroTest ir.Position
}

// inspections are what the operations have been seen to look at, beside their own cells.
type inspections struct {
	testsZero   bool
	zeroTest    ir.Position
	mayTestZero bool
	oneType     bool
}

// noteZeroTest notes that in tells an enqueued value from zero.
func (i *inspections) noteZeroTest(in *ir.Instr) {
	if !i.testsZero {
		i.testsZero, i.zeroTest = true, in.Origin
	}
}

// Coverage returns what a proof of q takes for granted.
func (q *Queue) Coverage() Coverage {
	c := Coverage{Zero: program.ZeroCovered}
	for _, part := range q.everyPart() {
		for _, m := range part.machines {
			if c.Arrays = c.Arrays || len(m.Heap().Span.Lengths) > 0; q.onlyNamed {
				c.Capacities = append(c.Capacities, m.Heap().Span.Least)
			}
		}
		c.Arrays = c.Arrays || !q.onlyNamed && part.size != nil && len(part.arrays) > 0
		if part.updates > 0 && (c.Updates == 0 || part.updates < c.Updates) {
			c.Updates, c.CounterBits = part.updates, part.counterBits
		}
		c.OneType = c.OneType || part.oneType
		if part.testsZero && c.Zero != program.ZeroReserved {
			c.Zero, c.ZeroTest = program.ZeroReserved, part.zeroTest
		} else if part.mayTestZero && c.Zero == program.ZeroCovered {
			c.Zero = program.ZeroUntried
		}
	}
	for at, name := range q.common.Settings {
		if !q.common.Changing[at.Object] {
			c.Settings = append(c.Settings, name)
		}
	}
	slices.Sort(c.Capacities)
	slices.Sort(c.Settings)
	c.Capacities, c.Settings = slices.Compact(c.Capacities), slices.Compact(c.Settings)
	return c
}

// Delivers reports whether the interpreter gets a value through the queue, with a
// few enqueues and then a dequeue. If it does not, a proof may be vacuous.
func (q *Queue) Delivers() bool {
	const enqueues, patience = 3, 10_000
	m, err := q.Program.Start(int(q.usual()))
	if err != nil {
		return false
	}
	written := map[ir.Address]ir.Value{}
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
