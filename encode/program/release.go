package program

import "slices"

// An enqueue that waits for room goes on once dequeues have made some. One that has locked its
// own mutex twice looks the same until then, but stays where it is.

// mostReleaseBytes bounds the states of the search for a schedule that releases an enqueue.
const mostReleaseBytes = 16 << 20

// insist gives the last call, an enqueue that waits, any moves with which it succeeds with no
// dequeue. The likeliest never end a loop that waits for a timer.
func (c *loneClient) insist() *State {
	defer c.offTheRecord()()
	enqueue := c.calls[len(c.calls)-1]
	if released, _ := c.someRelease(enqueue, 0); released != nil && released.threads[enqueue].succeeds() {
		*c = *released
	}
	return c.threads[enqueue]
}

// hangs reports whether the last call, an enqueue that waits, cannot come to an end beside up
// to n dequeues, made one after another, that end too.
func (c *loneClient) hangs(n int) bool {
	defer c.offTheRecord()()
	enqueue := c.calls[len(c.calls)-1]
	if c.fork().releasesByLikeliestMoves(enqueue, n) {
		return false
	}
	released, complete := c.someRelease(enqueue, n)
	return released == nil && complete
}

// offTheRecord keeps runs out of the paths by which capacities are told apart, until resume is called.
func (m *Machine) offTheRecord() (resume func()) {
	visited := m.visited
	m.visited = nil
	return func() { m.visited = visited }
}

func (c *loneClient) releasesByLikeliestMoves(enqueue, dequeues int) bool {
	for range dequeues {
		c.runAlone(Dequeue, Value{})
		dequeue := c.calls[len(c.calls)-1]
		c.resume(enqueue)
		if c.resume(dequeue).waits() {
			return false
		} else if !c.resume(enqueue).waits() {
			return true
		}
	}
	return false
}

// someRelease tries every schedule and free choice, and returns a client whose enqueue has come to an
// end. A select with a default, for one, need not find the sender that waits on an unbuffered channel.
// If there is none, complete says that every run could be followed.
func (c *loneClient) someRelease(enqueue, dequeues int) (released *loneClient, complete bool) {
	seen, bytes, mostCalls := map[string]bool{}, 0, len(c.calls)+dequeues
	for work := []*loneClient{c}; len(work) > 0; {
		at := work[len(work)-1]
		work = work[:len(work)-1]
		key := at.Key()
		if seen[key] {
			continue
		}
		seen[key], bytes = true, bytes+len(key)
		if bytes > mostReleaseBytes || slices.ContainsFunc(at.threads, func(s *State) bool { return s.access.Op == Refused }) {
			return nil, false
		}
		last := at.calls[len(at.calls)-1]
		if last == enqueue || !at.threads[last].waits() {
			if !at.threads[enqueue].waits() {
				return at, true
			}
			if len(at.calls) < mostCalls {
				next := at.fork()
				next.call(Dequeue, Value{})
				work = append(work, next)
			}
		}
		for thread := range at.threads {
			for _, move := range slices.Backward(at.Moves(thread)) {
				work = append(work, &loneClient{at.Machine, move.World, at.calls})
			}
		}
	}
	return nil, true
}
