package program

import (
	"errors"
	"slices"
)

// maxAloneSteps is how many shared accesses an operation that runs alone may make
// before it counts as waiting.
const maxAloneSteps = 20_000

// A loneClient makes one call at a time on a queue.
type loneClient struct {
	*Machine
	World
}

func (m *Machine) loneClient() *loneClient { return &loneClient{m, m.NewWorld(0)} }

var errNilQueue = errors.New("the constructor returns nil")

func (p *Program) newClient(capacity, steps int, visited flowEdges) (*loneClient, error) {
	m := p.newMachine()
	m.visited = visited
	if err := m.runConstructor(capacity, steps); err != nil {
		return nil, err
	}
	if slices.Equal(m.heap.Queue, []Value{{}}) {
		return nil, errNilQueue
	}
	return m.loneClient(), nil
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
func (c *loneClient) fork() *loneClient { return &loneClient{c.Machine, c.Clone()} }

// runAlone runs an operation to its end. The state is not final if it waits.
func (c *loneClient) runAlone(method Method, arg Value) *State {
	s, since := c.Begin(len(c.threads), method, arg), map[*State]bool{} // the states since the last change
	c.threads = append(c.threads, s)
	for n := 0; n < maxAloneSteps && !s.access.Op.Final() && !since[s]; n++ {
		step := c.Move(s.thread)
		if since[s] = true; step.Writes && (s.access.Op == Store || s.access.Op == Update) { // a State knows which mutexes it holds
			clear(since)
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
	return c != nil && c.runAlone(Dequeue, Value{}).waits()
}
