// Package modular proves a queue correct for any number of threads.
//
// It turns each method into a graph of symbolic steps, and the paper's programs
// into Horn clauses over thread-modular predicates: one for the shared state with
// one arbitrary array index, and one for each point of a method, which adds the
// locals of one arbitrary thread there. Then it infers those predicates as
// conjunctions of short clauses, from templates that know nothing of any queue.
package modular

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program"
)

// A Queue is a program as the prover sees it.
type Queue struct {
	program *program.Program
	*memory
	enq, deq *method
}

// A method is the graph of one operation.
type method struct {
	name   string
	code   *ir.Function
	points []*point
	steps  []*step
}

// A point is a place just before an access to a cell that is written, with one
// shape for the live registers.
type point struct {
	index     int // in its method
	pc        int32
	key       string
	registers []value // in terms of the locals
	locals    []local
	facts     guard // which locals are known not to be null

	position ir.Position
	loops    bool // whether a cycle can be reached from here
	promise  int  // the local that a dequeue is sure to return from here, or -1
}

// A local is a variable of a point.
type local struct {
	name, label string
	data        bool
}

// A step is one shared access and the local code after it, along one path.
type step struct {
	from, to *point // nil for the call, and for the end
	guard    guard
	locals   []linear // of to

	cell    *cell // nil if there is no access
	index   linear
	written *linear // nil if it only reads

	// A step that ends the operation returns, or is at fault.
	ok       bool
	result   linear // of a dequeue that is ok
	fault    Goal
	cause    string
	position ir.Position
}

// New explores the two methods of p. It returns a *FragmentError for code that it
// cannot follow.
func New(p *program.Program) (*Queue, error) {
	m, err := newMemory(p)
	if err != nil {
		return nil, err
	}
	q := &Queue{program: p, memory: m}
	for m.changed = true; m.changed; {
		m.changed = false
		q.enq, q.deq = &method{name: "enq", code: p.IR().Enqueue}, &method{name: "deq", code: p.IR().Dequeue}
		// An error may come of not yet knowing what a cell holds.
		enqErr, deqErr := q.explore(q.enq), q.explore(q.deq)
		if err = enqErr; err == nil {
			err = deqErr
		}
	}
	if err != nil {
		return nil, err
	}
	q.enq.findLoops()
	q.deq.findLoops()
	q.deq.findPromises()
	return q, nil
}

func (q *Queue) explore(m *method) error {
	const mostPoints = 64
	start := &path{Queue: q, method: m, registers: make([]value, len(m.code.Registers)), accessed: true}
	for n, v := range q.small.Queue {
		start.registers[n] = constant(v)
	}
	if m == q.enq {
		start.registers[len(q.small.Queue)] = value{kind: data, expr: variable(argument)}
	}
	err := start.explore()
	for n := 0; n < len(m.points) && err == nil; n++ {
		at := m.points[n]
		if n == mostPoints {
			return &FragmentError{at.position, fmt.Sprintf("more than %d different states of one method", mostPoints)}
		}
		p := &path{Queue: q, method: m, pc: at.pc, registers: slices.Clone(at.registers)}
		p.from, p.guard = at, slices.Clone(at.facts)
		err = p.explore()
	}
	return err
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
				return l.data && !slices.ContainsFunc(m.steps, func(s *step) bool {
					result, ok := s.promised()
					return s.from == p && s.fault != Panic && (!ok || !result.same(variable(l.name)))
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
