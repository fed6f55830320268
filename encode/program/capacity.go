package program

import (
	"maps"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A Capacity is one argument for the constructor, with the runs to check for it.
type Capacity struct {
	Value int

	// Skipped, unless empty, says why no run is checked.
	Skipped string
	// Repeats says that an earlier Capacity gives the very same queue.
	Repeats bool

	// Room is how many values the queue holds, and Full what it does with more.
	Room int
	Full Fullness

	// ReportsEmpty says that a dequeue on a new queue returns, and ReportsFull that an enqueue
	// on a full one does, if there is no other call.
	ReportsEmpty, ReportsFull bool

	// Ops and Enqueues, unless 0, are the most that a run may have without going past
	// the capacity of a queue that trusts its clients not to.
	Ops, Enqueues int
}

// Needs reports whether runs of so many operations are to be checked for c.
func (c Capacity) Needs(enqueues, dequeues int) bool {
	return c.Skipped == "" && !c.Repeats && (c.Ops == 0 || enqueues+dequeues <= c.Ops) && (c.Enqueues == 0 || enqueues <= c.Enqueues)
}

// smallSetUpSteps bounds the constructor for a small capacity, which may send it into
// an endless loop or stand for a huge default.
const smallSetUpSteps = 2_000_000

// mostCapacity is as far as a capacity is raised for a constructor that rejects it.
const mostCapacity = 1024

// Capacities returns the capacities that a verdict should cover. The first is the
// given one, and unless it is pinned or the constructor takes none, small ones
// follow: 2, 1, and 0 if that has a meaning of its own.
//
// The choice rests on sequential runs. Those are no part of a verdict, which states
// what was chosen.
func (p *Program) Capacities(first int, pinned bool) []Capacity {
	s := &capacitySurvey{Program: p, visited: flowEdges{}, steps: maxSetUpSteps}
	if pinned || !p.choice.TakesCapacity {
		c := s.try(first)
		c.Skipped = "" // the caller will meet the constructor's error
		return []Capacity{c}
	}
	all := []Capacity{s.try(first)}
	for n := 2 * first; all[0].Skipped == rejected && n <= mostCapacity; n *= 2 {
		all = slices.Insert(all, 0, s.try(n))
	}
	if all[0].Skipped != "" {
		return []Capacity{{Value: first}}
	}
	s.steps = smallSetUpSteps
	for _, n := range []int{2, 1} {
		if n < first {
			all = append(all, s.try(n))
		}
	}
	// Try 3 only if 2 and 1 were rejected, as many rings need a power of two and do not check.
	if first > 3 && len(s.machines) == 1 && all[0].Value == first {
		all = append(all, s.try(3))
	}
	trusting := s.trusts(all)
	all = append(all, s.tryZero(all))
	if trusting {
		keepWithin(all)
	}
	return all
}

// A capacitySurvey tries one capacity after another.
type capacitySurvey struct {
	*Program
	visited  flowEdges  // by all of them
	steps    int        // the most that the constructor may take
	machines []*Machine // one for each that the constructor accepted
}

func (s *capacitySurvey) try(capacity int) Capacity {
	c := Capacity{Value: capacity}
	client, err := s.newClient(capacity, s.steps, s.visited)
	if err != nil {
		c.Skipped = skipped(err)
		return c
	}
	c.Repeats = slices.ContainsFunc(s.machines, client.startsLike)
	s.machines = append(s.machines, client.Machine)
	c.Room, c.Full, c.ReportsFull = client.fillUp()
	if aside, err := s.newClient(capacity, s.steps, nil); err == nil { // its path must not count as visited
		c.ReportsEmpty = aside.runAlone(Dequeue, Value{}).fails()
	}
	return c
}

// startsLike reports whether the two constructors left the same memory.
func (m *Machine) startsLike(other *Machine) bool {
	a, b := &m.heap, &other.heap
	sameString := func(v, w Value) bool { return v == w && m.stringOf(v) == other.stringOf(w) }
	sameCells := func(v, w []Value) bool { return slices.EqualFunc(v, w, sameString) }
	return slices.Equal(a.Objects, b.Objects) && sameCells(a.Queue, b.Queue) &&
		maps.EqualFunc(a.Cells, b.Cells, sameString) && slices.EqualFunc(a.Tuples, b.Tuples, sameCells)
}

// tryZero skips capacity 0 unless it has a meaning, such as no limit or a default
// size. It has one if the queue accepts a value, and either takes a path that it takes
// for no other capacity or holds more than the smallest. A ring of n+1 slots does neither.
func (s *capacitySurvey) tryZero(others []Capacity) Capacity {
	// Send the other queues round their rings, so that wrapping does not count as new at 0.
	for _, m := range s.machines {
		c := m.loneClient()
		for k := 1; k <= 3; k++ {
			if !c.runAlone(Enqueue, c.Element(k)).succeeds() || !c.runAlone(Dequeue, Value{}).succeeds() {
				break
			}
		}
	}
	known := len(s.visited)
	client, err := s.newClient(0, s.steps, s.visited)
	if err != nil {
		return Capacity{Skipped: skipped(err)}
	}
	// If the constructor has a path for 0, an accidental panic is a fault in what it meant.
	meant := len(s.visited) > known
	if end := client.runAlone(Enqueue, client.Element(1)); end.succeeds() {
		client.runAlone(Dequeue, Value{})
	} else if end.access.Op != Panic || end.instr().Op == ir.Panic || !meant {
		return Capacity{Skipped: holdsNothing}
	}
	special, c := len(s.visited) > known, s.try(0)
	smaller := func(other Capacity) bool { return other.Skipped == "" && other.Room < c.Room }
	if !special && !c.Repeats && !slices.ContainsFunc(others, smaller) {
		c.Skipped = "the code gives it no meaning of its own"
	}
	return c
}

const (
	holdsNothing = "the queue can hold nothing"
	rejected     = "the constructor rejects it"
)

func skipped(err error) string {
	if isUnsupported(err) {
		return "the constructor runs unsupported code, or for too long"
	}
	return rejected
}

// trusts reports whether the queue has no way to refuse or wait, and at every size
// panics or overwrites once its capacity is used up. It may keep one slot free.
func (s *capacitySurvey) trusts(all []Capacity) bool {
	roomy := all[0]
	if roomy.Value < 4 { // in so small a ring, hasGuard has too few stages to go by
		aside := &capacitySurvey{Program: s.Program, visited: s.visited, steps: s.steps}
		if c := aside.try(4); c.Skipped == "" {
			roomy = c
		}
	}
	return roomy.Room >= roomy.Value-1 && roomy.Full.trusts() &&
		!slices.ContainsFunc(all, func(c Capacity) bool { return c.Skipped == "" && !c.Full.trusts() })
}

// keepWithin limits the runs of each small capacity to what it promises to hold. Where
// storage runs out, a dequeue may use up a slot too.
func keepWithin(all []Capacity) {
	spare := max(0, all[0].Value-all[0].Room)
	for k := range all[1:] {
		c := &all[k+1]
		switch room := max(c.Room, c.Value-spare); {
		case c.Skipped != "" || !c.Full.trusts():
		case room == 0:
			c.Skipped = holdsNothing
		case c.Full == Panics:
			c.Ops = room
		default:
			c.Enqueues = room
		}
	}
}
