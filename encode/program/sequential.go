package program

import (
	"errors"
	"slices"
)

// maxAloneSteps is how many shared accesses an operation that runs alone may make
// before it counts as waiting.
const maxAloneSteps = 20_000

// maxAloneRounds is how often it and the queue's goroutines may take turns.
const maxAloneRounds = 32

// A loneClient makes one call at a time on a queue.
type loneClient struct {
	*Machine
	World
	calls []int // the threads that are not goroutines
}

func (m *Machine) loneClient() *loneClient { return &loneClient{m, m.NewWorld(0), nil} }

var errNilQueue = errors.New("the constructor returns nil")

func (p *Program) newClient(capacity, steps int, visited flowEdges) (*loneClient, error) {
	m := p.newMachine()
	m.visited, m.scheduled = visited, true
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
func (c *loneClient) fork() *loneClient { return &loneClient{c.Machine, c.Clone(), c.calls} }

// runAlone runs an operation to its end, and lets the queue's goroutines settle before
// and while it waits. The state is not final if it waits for good.
func (c *loneClient) runAlone(method Method, arg Value) *State {
	c.settle()
	return c.resume(c.call(method, arg))
}

// call begins an operation, and returns its thread.
func (c *loneClient) call(method Method, arg Value) (thread int) {
	thread = len(c.threads)
	c.threads, c.calls = append(c.threads, c.Begin(thread, method, arg)), append(slices.Clip(c.calls), thread)
	return thread
}

// resume is runAlone for an operation that has begun.
func (c *loneClient) resume(thread int) *State {
	for rounds := 0; rounds < maxAloneRounds; rounds++ {
		if c.runOn(thread, maxAloneSteps); !c.threads[thread].waits() || !c.settle() {
			break
		}
	}
	return c.threads[thread]
}

// settle runs the goroutines until they wait, and reports whether they changed anything.
func (c *loneClient) settle() (changed bool) {
	for rounds, busy := 0, true; busy && rounds < maxAloneRounds; rounds++ {
		busy = false
		for thread := 0; thread < min(len(c.threads), len(c.calls)+maxAloneRounds); thread++ {
			if c.threads[thread].waits() && !slices.Contains(c.calls, thread) && c.runOn(thread, maxAloneSteps/maxAloneRounds) {
				busy, changed = true, true
			}
		}
	}
	return changed
}

// runOn moves a thread, by its likeliest moves, until it ends, waits, or goes round a
// loop that changes nothing. It reports whether memory has changed.
func (c *loneClient) runOn(thread, steps int) (changed bool) {
	since := map[*State]bool{} // the states since the last change
	for s := c.threads[thread]; steps > 0 && s.waits() && !since[s]; s, steps = c.threads[thread], steps-1 {
		var writes bool
		if s.access.Op != Scheduled {
			writes = c.Move(thread).Writes && (s.access.Op == Store || s.access.Op == Update) // a State knows which mutexes it holds
		} else if moves := c.Moves(thread); len(moves) > 0 {
			writes, c.World = !slices.Equal(c.memory, moves[0].World.memory), moves[0].World
		}
		if since[s] = true; writes {
			clear(since)
			changed = true
		}
	}
	return changed
}

func (s *State) waits() bool    { return !s.access.Op.Final() }
func (s *State) succeeds() bool { return s.access.Op == Return && s.access.OK }
func (s *State) fails() bool    { return s.access.Op == Return && !s.access.OK }

// waitsWhenEmpty reports whether a dequeue on a new queue does not return.
func (p *Program) waitsWhenEmpty() bool {
	c := p.usualClient()
	return c != nil && c.runAlone(Dequeue, Value{}).waits()
}
