package generate

import "github.com/qproof/qproof/history"

// A simulation runs clients against a FIFO queue. At each tick a random client
// takes its next step: it calls, takes effect, or returns. The order in which
// operations take effect is therefore a linearization.
type simulation struct {
	Config
	dice
	h       *history.History
	clients []client
	queue   []history.Value
	now     int64

	busy      int   // clients in the middle of an operation
	crashed   int   // operations that never return
	lastValue int64 // the latest of the distinct values
	processes int64 // how many process ids have been given out
}

type client struct {
	process history.Value
	next    step
	op      history.Index
	plan    plan
	pause   int // turns to sit out before stallAt
	stallAt step
}

type step uint8

const (
	calling step = iota
	takingEffect
	returning
)

// A plan is an operation that is about to be called.
type plan struct {
	kind    history.Kind
	value   history.Value // what is enqueued, or what a dequeue that skips the queue returns
	crashes bool
	skips   bool // the operation leaves the queue alone
}

func newSimulation(c Config) *simulation {
	s := &simulation{
		Config:  c,
		dice:    newDice(c.Seed),
		h:       &history.History{Ops: make([]history.Op, 0, c.Operations)},
		clients: make([]client, min(c.Clients, c.Operations)),
	}
	for i := range s.clients {
		s.clients[i].process = s.newProcess()
	}
	return s
}

func (s *simulation) newProcess() history.Value {
	s.processes++
	return s.h.Processes.Int(s.processes - 1)
}

func (s *simulation) remaining() int { return s.Operations - len(s.h.Ops) }

// run calls operations from next until more first says no, then lets those
// under way finish. All that it adds precede all that a later run adds,
// crashed ones apart.
func (s *simulation) run(more func() bool, next func() plan) {
	for more() {
		s.now++
		if c := &s.clients[s.below(len(s.clients))]; c.next == calling {
			s.call(c, next())
		} else {
			s.advance(c)
		}
	}
	s.settle()
}

func (s *simulation) settle() {
	busy := make([]*client, 0, s.busy)
	for i := range s.clients {
		if s.clients[i].next != calling {
			busy = append(busy, &s.clients[i])
		}
	}
	for len(busy) > 0 {
		s.now++
		i := s.below(len(busy))
		if s.advance(busy[i]); busy[i].next == calling {
			busy[i] = busy[len(busy)-1]
			busy = busy[:len(busy)-1]
		}
	}
}

func (s *simulation) call(c *client, p plan) {
	c.op = s.h.Add(history.Op{Kind: p.kind, Value: p.value, Call: s.now, Process: c.process, Pending: p.crashes})
	c.plan, c.next = p, takingEffect
	if s.chance(s.Stalls) {
		// An operation takes two turns if it does not stall.
		const turns = 20
		c.pause, c.stallAt = turns+s.below(turns), takingEffect+step(s.below(2))
	}
	if s.HeavyTails && c.pause == 0 {
		c.pause, c.stallAt = s.heavyTail(), takingEffect+step(s.below(2))
	}
	s.busy++
	if p.crashes {
		s.crashed++
	}
}

// heavyTail returns the turns that an operation takes beyond the usual two. It
// divides integers, since floating point could differ between platforms.
func (s *simulation) heavyTail() int {
	const turns, slowest = 2, 1000
	return turns*slowest/(1+s.below(slowest)) - turns
}

func (s *simulation) advance(c *client) {
	op := &s.h.Ops[c.op]
	switch {
	case c.pause > 0 && c.next == c.stallAt:
		c.pause--
	case c.next == takingEffect:
		if !c.plan.skips {
			s.apply(op)
		}
		c.next = returning
	default:
		if op.Pending {
			c.process = s.newProcess()
		} else {
			op.Return = s.now
		}
		c.next = calling
		s.busy--
	}
}

func (s *simulation) apply(op *history.Op) {
	switch {
	case op.Kind == history.Enq:
		s.queue = append(s.queue, op.Value)
	case op.Kind == history.Deq && len(s.queue) > 0:
		if !op.Pending {
			op.Value = s.queue[0]
		}
		s.queue = s.queue[1:]
	}
}

func (s *simulation) randomPlan() plan {
	p := plan{kind: history.Deq, crashes: s.chance(s.Crashes)}
	p.skips = p.crashes && s.chance(0.5)
	if s.chance(s.enqueueShare()) {
		p.kind, p.value = history.Enq, s.newValue()
	}
	return p
}

// enqueueShare steers the depth into a band just above Backlog, and lets it
// wander there.
func (s *simulation) enqueueShare() float64 {
	switch depth := len(s.queue); {
	case depth < s.Backlog:
		return 0.75
	case depth > s.Backlog+2*len(s.clients):
		return 0.45
	}
	return 0.5
}

func (s *simulation) newValue() history.Value {
	if s.Values > 0 {
		return s.h.Values.Int(1 + int64(s.below(s.Values)))
	}
	s.lastValue++
	return s.h.Values.Int(s.lastValue)
}
