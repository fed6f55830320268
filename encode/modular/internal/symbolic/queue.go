package symbolic

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/encode/program"
)

// A Queue is the graphs and the memory of one part: the queues that the constructor makes
// alike. Coverage and Limits also look at the parts that follow it.
type Queue struct {
	Program *program.Program
	*memory
	Enq, Deq *Method

	next      *Queue // the part after this
	Part      int    // from 1, if there are several
	onlyNamed bool   // whether only some capacities are covered

	handlesFull bool  // whether an enqueue may be refused, or may wait
	updates     int64 // before a counter may overflow, or 0
	counterBits int
}

func (q *Queue) everyPart() (parts []*Queue) {
	for ; q != nil; q = q.next {
		parts = append(parts, q)
	}
	return parts
}

// Explore returns the parts of p, or a *FragmentError for code that it cannot follow.
func Explore(p *program.Program) (parts []*Queue, err error) {
	if code := p.IR(); code.Parts != nil {
		return nil, &FragmentError{code.Enqueue.Code[0].Origin, "elements of type " + code.Element.Name + ", or any but integers, strings, pointers and interfaces"}
	}
	if !p.Choice().TakesCapacity {
		parts, err = someCapacities(p, []int64{usualCapacity})
	} else if parts, err = everyCapacity(p); errors.Is(err, errSomeCapacities) {
		if parts, err = someCapacities(p, capacitiesToName(p.IR())); err == nil {
			parts[0].onlyNamed = true
		}
	}
	if fragment, ok := errors.AsType[*FragmentError](err); ok {
		return nil, fragment
	} else if err != nil {
		return nil, err
	}
	for n, part := range parts {
		if part.complete(); len(parts) > 1 {
			part.Part = n + 1
		}
		if n > 0 {
			parts[n-1].next = part
		}
	}
	return parts, nil
}

// exploreMethods makes the graphs, over again until it learns no more about memory.
func (q *Queue) exploreMethods() (err error) {
	const mostRounds = 200
	enq, deq := newBody(q.Program.IR().Enqueue), newBody(q.Program.IR().Dequeue)
	q.changed = true
	for round := 0; q.changed; round++ {
		if round == mostRounds {
			return &FragmentError{enq.instrs[0].Origin, "memory of which the prover keeps learning more"}
		}
		q.changed, q.inspections, q.groups = false, inspections{}, nil
		q.Enq, q.Deq = newMethod("enq", enq), newMethod("deq", deq)
		// An error may come of not yet knowing what a cell holds.
		err = cmp.Or(q.explore(q.Enq), q.explore(q.Deq))
	}
	return err
}

// complete adds what can only be told from the whole graphs.
func (q *Queue) complete() {
	q.forbidOverflow()
	q.Deq.findPromises()
	for _, m := range []*Method{q.Enq, q.Deq} {
		m.findLoops()
		q.forbidBlocking(m)
	}
	q.handlesFull = q.refusesOrWaits()
	q.addTicketGhosts()
}

// begin returns the path that starts at the call of m.
func (q *Queue) begin(m *Method) (*path, error) {
	start := &path{Queue: q, method: m, registers: make([]value, len(m.body.registers)), accessed: true}
	receiver := len(q.heap.Queue)
	for n := range receiver {
		v, err := q.generalise(func(h *ir.Heap) ir.Value { return h.Queue[n] })
		if start.registers[n] = v; err != nil {
			return start, &FragmentError{m.body.instrs[0].Origin, err.Error()}
		}
	}
	if m.body == q.Enq.body {
		start.registers[receiver] = value{kind: Data, expr: linear.Var(ArgumentVar)}
	}
	return start, nil
}

func (q *Queue) explore(m *Method) error {
	const mostPoints = 64
	start, err := q.begin(m)
	if err == nil {
		err = start.explore()
	}
	for n := 0; n < len(m.Points) && err == nil; n++ {
		if n == mostPoints {
			return &FragmentError{m.Points[n].Position, fmt.Sprintf("more than %d different states of one method", mostPoints)}
		}
		err = q.resume(m, m.Points[n]).explore()
	}
	return err
}

// forbidBlocking adds the faults of PurelyBlocking: wherever an operation may be
// after changing a cell, it must end if it runs alone.
func (q *Queue) forbidBlocking(m *Method) {
	impure := m.After(func(s *Step) bool {
		return slices.ContainsFunc(s.Writes, func(w Write) bool {
			_, changes := s.Guard.And(linear.Ne(w.Value, w.old()))
			return changes && w.Cell.Kind != fixed
		})
	})
	for _, at := range m.Points {
		if !impure[at] || !at.loops {
			continue
		}
		p, before := q.resume(m, at), len(m.Steps)
		if p.alone = true; p.explore() != nil {
			m.Steps = append(m.Steps[:before], &Step{From: at, Fault: PurelyBlocking, Position: at.Position,
				Cause: "an operation that has changed the queue may then loop"})
		}
	}
}

// A FragmentError says why code that verify supports is beyond the prover.
type FragmentError struct {
	Position ir.Position
	Cause    string
}

func (e *FragmentError) Error() string {
	return fmt.Sprintf("%s: the prover cannot follow %s", e.Position, e.Cause)
}
