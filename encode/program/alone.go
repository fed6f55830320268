package program

import (
	"errors"
	"maps"
	"slices"
)

// maxAloneSteps is how many shared accesses an operation that runs alone may make
// before it counts as waiting.
const maxAloneSteps = 20_000

// A loneClient makes one call at a time on a queue, and holds its shared memory.
type loneClient struct {
	*Machine
	memory map[Address]Value
	calls  int
}

var errNilQueue = errors.New("the constructor returns nil")

func (p *Program) newClient(capacity, steps int, visited paths) (*loneClient, error) {
	m := p.newMachine()
	m.visited = visited
	if err := m.runConstructor(capacity, steps); err != nil {
		return nil, err
	}
	if slices.Equal(m.heap.Queue, []Value{{}}) {
		return nil, errNilQueue
	}
	return &loneClient{Machine: m, memory: map[Address]Value{}}, nil
}

func isUnsupported(err error) bool {
	_, ok := errors.AsType[*UnsupportedError](err)
	return ok
}

// usualClient returns a client of a queue with room for a few values, or nil if the
// constructor accepts none of the usual capacities.
func (p *Program) usualClient() *loneClient {
	for _, capacity := range []int{4, 8, 16, 64, 1024, 3, 2, 1} {
		if c, err := p.newClient(capacity, maxSetUpSteps, nil); err == nil || isUnsupported(err) || !p.choice.TakesCapacity {
			return c
		}
	}
	return nil
}

// fork returns a client of a copy of the queue as it is now.
func (c *loneClient) fork() *loneClient {
	return &loneClient{c.Machine, maps.Clone(c.memory), c.calls}
}

func (c *loneClient) read(a Address) Value {
	if v, ok := c.memory[a]; ok {
		return v
	}
	return c.Initial(a)
}

// call runs an operation to its end. The state is not final if it waits.
func (c *loneClient) call(method Method, arg Value) *State {
	c.calls++
	s, since := c.Begin(c.calls, method, arg), map[*State]bool{} // the states since the last change
	for n := 0; n < maxAloneSteps && !s.access.Op.Final() && !since[s]; n++ {
		step := c.Step(s, c.read(s.access.Address))
		for _, p := range step.Published {
			for _, cell := range p.Cells {
				c.memory[Address{Object: p.Object, Offset: cell.Offset}] = cell.Value
			}
		}
		if since[s] = true; step.Writes {
			c.memory[s.access.Address] = step.Written
			if s.access.Op == Store || s.access.Op == Update { // a State knows which mutexes it holds
				clear(since)
			}
		}
		s = step.Next
	}
	return s
}

func (s *State) waits() bool    { return !s.access.Op.Final() }
func (s *State) succeeds() bool { return s.access.Op == Return && s.access.OK }
func (s *State) fails() bool    { return s.access.Op == Return && !s.access.OK }

// waitsWhenEmpty reports whether a dequeue on a new queue does not return.
func (p *Program) waitsWhenEmpty() bool {
	c := p.usualClient()
	return c != nil && c.call(Dequeue, Value{}).waits()
}
