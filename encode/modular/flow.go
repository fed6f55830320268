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
	code   *code
	points []*point
	steps  []*step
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

// A write is what a step leaves in a cell.
type write struct {
	cell  *cell
	slot  int // for a field, a position in the step's indices
	value linear
}

func (w write) old() linear { return variable(w.cell.old(w.slot)) }

// New explores the two methods of p. It returns a *FragmentError for code that it
// cannot follow.
func New(p *program.Program) (*Queue, error) {
	c, err := construct(p)
	if err != nil {
		return nil, err
	}
	q := &Queue{program: p, memory: &memory{construction: c}}
	enq, deq := newCode(p.IR().Enqueue), newCode(p.IR().Dequeue)
	for q.changed = true; q.changed; {
		q.changed = false
		q.enq, q.deq = &method{name: "enq", code: enq}, &method{name: "deq", code: deq}
		// An error may come of not yet knowing what a cell holds.
		err = cmp.Or(q.explore(q.enq), q.explore(q.deq))
	}
	if err != nil {
		return nil, err
	}
	q.assumeCapacity()
	q.deq.findPromises()
	for _, m := range []*method{q.enq, q.deq} {
		m.prune()
		m.findLoops()
		q.forbidBlocking(m)
	}
	return q, nil
}

func (q *Queue) explore(m *method) error {
	const mostPoints = 64
	start := &path{Queue: q, method: m, registers: make([]value, len(m.code.registers)), accessed: true}
	receiver := len(q.heaps[0].Queue)
	for n := range receiver {
		v, err := q.fit(func(h *ir.Heap) ir.Value { return h.Queue[n] })
		if start.registers[n] = v; err != nil {
			return &FragmentError{m.code.instrs[0].Origin, err.Error()}
		}
	}
	if m == q.enq {
		start.registers[receiver] = value{kind: data, expr: variable(argument)}
	}
	err := start.explore()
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

// prune drops the points that no step leads to any more.
func (m *method) prune() {
	reached := m.after(func(s *step) bool { return s.from == nil })
	m.steps = slices.DeleteFunc(m.steps, func(s *step) bool { return s.from != nil && !reached[s.from] })
	m.points = slices.DeleteFunc(m.points, func(p *point) bool { return !reached[p] })
	for n, p := range m.points {
		p.index = n
	}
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
