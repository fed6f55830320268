// Package modular proves a queue correct for any number of threads.
//
// It turns each method into a graph of symbolic steps, and the paper's programs
// into Horn clauses over thread-modular predicates: one for the shared state with
// one arbitrary array index, and one for each point of a method, which adds the
// locals of one arbitrary thread there. Then it infers those predicates as
// conjunctions of short clauses, from templates that know nothing of any queue.
//
// docs/prove.md describes the method and the code that it can follow.
package modular

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program"
)

// A Queue is a program as the prover sees it.
//
// A constructor may make queues of different kinds, as when a capacity of 0 means that
// there is no limit. Each kind is then a part, with graphs and Systems of its own. The
// Queue that New returns is the first part, and its methods speak for them all.
type Queue struct {
	program *program.Program
	*memory
	enq, deq *method

	next  *Queue // the part after this
	part  int    // from 1, if there are several
	named bool   // whether only some capacities are covered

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

// A method is the graph of one operation.
type method struct {
	name   string
	code   *code
	points []*point
	steps  []*step
	sites  []site
	waits  bool // whether a path that is alone loops and learns nothing, or loops on and visits no new element

	// survived has the instructions that some path got past, and with false those at which
	// every path ended in a run-time panic.
	survived map[*ir.Instr]bool
}

func newMethod(name string, code *code) *method {
	return &method{name: name, code: code, survived: map[*ir.Instr]bool{}}
}

// A step is one shared access, or one critical section, and the local code after
// it, along one path.
type step struct {
	from, to *point // nil for the call, and for the end
	guard    guard
	locals   []linear // of to

	indices []linear // of the elements that it visits; the guard keeps them apart
	writes  []write

	// A step that ends the operation returns, or halts after a fault.
	ok, halts bool
	result    linear // of a dequeue that is ok

	fault    Goal // if set, the step must never be possible
	cause    string
	position ir.Position
}

// fails reports whether s ends an enqueue that is refused, or a dequeue that reports empty.
func (s *step) fails() bool { return s.to == nil && !s.ok && !s.halts && s.fault == "" }

// A write is what a step leaves in a cell.
type write struct {
	cell  *cell
	slot  int // for a field, a position in the step's indices
	value linear
}

func (w write) old() linear { return variable(w.cell.old(w.slot)) }

// New explores the two methods of p. It returns a *FragmentError for code that it
// cannot follow.
func New(p *program.Program) (q *Queue, err error) {
	defer survive(&err)
	var parts []*Queue
	if !p.Choice().TakesCapacity {
		parts, err = someCapacities(p, []int64{usualCapacity})
	} else if parts, err = everyCapacity(p); errors.Is(err, errSomeCapacities) {
		if parts, err = someCapacities(p, capacitiesToName(p.IR())); err == nil {
			parts[0].named = true
		}
	}
	if fragment, ok := errors.AsType[*FragmentError](err); ok {
		return nil, fragment
	} else if err != nil {
		return nil, err
	}
	for n, part := range parts {
		if part.complete(); len(parts) > 1 {
			part.part = n + 1
		}
		if n > 0 {
			parts[n-1].next = part
		}
	}
	return parts[0], nil
}

// survive turns a panic, which is a fault of the prover, into an error.
func survive(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error in the prover: %v", cause)
	}
}

// exploreMethods makes the graphs, over again until it learns no more about memory.
func (q *Queue) exploreMethods() (err error) {
	const mostRounds = 200
	enq, deq := newCode(q.program.IR().Enqueue), newCode(q.program.IR().Dequeue)
	q.changed = true
	for round := 0; q.changed; round++ {
		if round == mostRounds {
			return &FragmentError{enq.instrs[0].Origin, "memory of which the prover keeps learning more"}
		}
		q.changed, q.inspections, q.parts = false, inspections{}, nil
		q.enq, q.deq = newMethod("enq", enq), newMethod("deq", deq)
		// An error may come of not yet knowing what a cell holds.
		err = cmp.Or(q.explore(q.enq), q.explore(q.deq))
	}
	return err
}

// complete adds what can only be told from the whole graphs.
func (q *Queue) complete() {
	q.forbidOverflow()
	q.deq.findPromises()
	for _, m := range []*method{q.enq, q.deq} {
		m.findLoops()
		q.forbidBlocking(m)
	}
	q.handlesFull = q.refusesOrWaits()
	q.settleTickets()
}

// begin returns the path that starts at the call of m.
func (q *Queue) begin(m *method) (*path, error) {
	start := &path{Queue: q, method: m, registers: make([]value, len(m.code.registers)), accessed: true}
	receiver := len(q.heap.Queue)
	for n := range receiver {
		v, err := q.fit(func(h *ir.Heap) ir.Value { return h.Queue[n] })
		if start.registers[n] = v; err != nil {
			return start, &FragmentError{m.code.instrs[0].Origin, err.Error()}
		}
	}
	if m.code == q.enq.code {
		start.registers[receiver] = value{kind: data, expr: variable(argument)}
	}
	return start, nil
}

func (q *Queue) explore(m *method) error {
	const mostPoints = 64
	start, err := q.begin(m)
	if err == nil {
		err = start.explore()
	}
	for n := 0; n < len(m.points) && err == nil; n++ {
		if n == mostPoints {
			return &FragmentError{m.points[n].position, fmt.Sprintf("more than %d different states of one method", mostPoints)}
		}
		err = q.resume(m, m.points[n]).explore()
	}
	return err
}

// after returns the points that can follow a step for which is holds.
func (m *method) after(is func(*step) bool) map[*point]bool {
	found := map[*point]bool{}
	for range m.points {
		for _, s := range m.steps {
			if s.to != nil && (found[s.from] || is(s)) {
				found[s.to] = true
			}
		}
	}
	return found
}

// forbidBlocking adds the faults of PurelyBlocking: wherever an operation may be
// after changing a cell, it must end if it runs alone.
func (q *Queue) forbidBlocking(m *method) {
	impure := m.after(func(s *step) bool {
		return slices.ContainsFunc(s.writes, func(w write) bool {
			_, changes := s.guard.and(ne(w.value, w.old()))
			return changes && w.cell.kind != fixed
		})
	})
	for _, at := range m.points {
		if !impure[at] || !at.loops {
			continue
		}
		p, before := q.resume(m, at), len(m.steps)
		if p.alone = true; p.explore() != nil {
			m.steps = append(m.steps[:before], &step{from: at, fault: PurelyBlocking, position: at.position,
				cause: "an operation that has changed the queue may then loop"})
		}
	}
}

// findLoops marks the points from which the method may go on for ever.
func (m *method) findLoops() {
	for _, p := range m.points {
		p.loops = true
	}
	for range m.points {
		for _, p := range m.points {
			p.loops = slices.ContainsFunc(m.steps, func(s *step) bool { return s.from == p && s.to != nil && s.to.loops })
		}
	}
}

// findPromises hoists the paper's prophecy. A dequeue that is bound to return one
// of its locals has taken that value already.
func (m *method) findPromises() {
	for range m.points {
		for _, p := range m.points {
			p.promise = slices.IndexFunc(p.locals, func(l local) bool {
				return l.kind == data && !slices.ContainsFunc(m.steps, func(s *step) bool {
					result, ok := s.promised()
					return s.from == p && (s.fault == "" || s.fault == VFresh) && (!ok || !result.same(variable(l.name)))
				})
			})
		}
	}
}

// promised returns the value that a dequeue is bound to return after s, if any.
func (s *step) promised() (linear, bool) {
	if s.to != nil && s.to.promise >= 0 {
		return s.locals[s.to.promise], true
	}
	return s.result, s.to == nil && s.ok
}

// takes returns the value that a dequeue becomes bound to return by s, if any.
func (s *step) takes() (linear, bool) {
	result, ok := s.promised()
	return result, ok && (s.from == nil || s.from.promise < 0)
}
