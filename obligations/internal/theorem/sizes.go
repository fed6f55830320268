package theorem

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/prose"
)

// Sizes says which capacities a bounded verdict covers, and whether its runs reach a
// full queue. As JSON it adds keys to "bounds".
type Sizes struct {
	Capacities []int     `json:"capacities,omitempty"` // those for which every run is covered
	Partly     []Part    `json:"partly,omitempty"`
	Skipped    []Skipped `json:"skipped,omitempty"`

	Full Full `json:"full,omitempty"`
	Room int  `json:"room,omitempty"` // the fewest values that an Unreached or Faulty queue holds

	Hang *Hang `json:"hang,omitempty"`
}

// A Hang is the fewest enqueues by one thread of which the last never returns, whatever is dequeued.
type Hang struct {
	Enqueues int  `json:"enqueues"`
	Capacity *int `json:"capacity,omitempty"` // nil if the constructor takes none
}

// A Part is a capacity for which only the runs that keep within it are covered.
type Part struct {
	Capacity int `json:"capacity"`
	Ops      int `json:"ops,omitempty"`
	Enqueues int `json:"enqueues,omitempty"`
}

// Skipped is a small capacity that is not covered.
type Skipped struct {
	Capacity int    `json:"capacity"`
	Reason   string `json:"reason"`
}

// Full says how the runs stand to a full queue. It is empty if no limit was found.
type Full string

// The values of Full. All but the first mean that a full queue is not covered.
const (
	Reached    Full = "reached"
	Unreached  Full = "unreached"
	Faulty     Full = "faulty" // unreached, and seen to go wrong in a longer run
	Panics     Full = "panics"
	Overwrites Full = "overwrites"
)

// SizesOf describes the capacities that were checked in runs of up to ops operations.
func SizesOf(queue program.Choice, capacities []program.Capacity, ops int) (s Sizes) {
	var limited []program.Capacity
	trusting := false
	for _, c := range slices.SortedFunc(slices.Values(capacities), func(a, b program.Capacity) int { return a.Value - b.Value }) {
		partly := 0 < c.Ops && c.Ops < ops || 0 < c.Enqueues && c.Enqueues < ops
		switch {
		case c.Skipped != "":
			s.Skipped = append(s.Skipped, Skipped{c.Value, c.Skipped})
			continue
		case partly:
			s.Partly, trusting = append(s.Partly, Part{c.Value, c.Ops, c.Enqueues}), true
		case queue.TakesCapacity:
			s.Capacities = append(s.Capacities, c.Value)
		}
		if c.Full == program.Hangs && (s.Hang == nil || c.Room+1 <= s.Hang.Enqueues) {
			if s.Hang = (&Hang{Enqueues: c.Room + 1}); queue.TakesCapacity {
				s.Hang.Capacity = &c.Value
			}
		}
		if c.Full != program.NeverFull {
			limited = append(limited, c)
		}
	}
	if len(limited) == 0 {
		return s
	}
	switch least := slices.MinFunc(limited, func(a, b program.Capacity) int { return a.Room - b.Room }); {
	case !trusting && least.Room < ops:
		s.Full = Reached
	case least.Full == program.Panics:
		s.Full = Panics
	case least.Full == program.Overwrites:
		s.Full = Overwrites
	case least.Full == program.Faulty || least.Full == program.Hangs:
		s.Full, s.Room = Faulty, least.Room
	default:
		s.Full, s.Room = Unreached, least.Room
	}
	return s
}

// Bound returns the words that follow the number of operations, with the comma that
// joins them: ", capacities 1, 2 and 4".
func (s Sizes) Bound() string {
	var words []string
	for _, n := range s.Capacities {
		words = append(words, strconv.Itoa(n))
	}
	switch len(words) {
	case 0:
		return ""
	case 1:
		return ", capacity " + words[0]
	}
	return ", capacities " + prose.List(words, "and")
}

// Exceptions is like [Statement.Exceptions].
func (s Sizes) Exceptions() string {
	if s.Hang == nil {
		return s.whenFull()
	}
	text := "; it goes wrong (hangs) when one thread enqueues " + prose.Plural(s.Hang.Enqueues, "value")
	if s.Hang.Capacity != nil {
		text += fmt.Sprint(" at capacity ", *s.Hang.Capacity)
	}
	if s.Full == Faulty && s.Room+1 == s.Hang.Enqueues {
		return text
	}
	return s.whenFull() + text
}

func (s Sizes) whenFull() string {
	const open = "; a full queue is not covered, as "
	switch s.Full {
	case Unreached:
		return open + "it holds " + prose.Plural(s.Room, "value")
	case Faulty:
		return "; a full queue is not covered, and it goes wrong when one thread enqueues " + prose.Plural(s.Room+1, "value")
	case Panics:
		return open + "the enqueue cannot refuse or wait, and panics past the capacity"
	case Overwrites:
		return open + "the enqueue cannot refuse or wait, and values are lost past the capacity"
	}
	return ""
}

// Notes is like [Statement.Notes].
func (s Sizes) Notes() (notes []string) {
	for _, p := range s.Partly {
		most := prose.Plural(p.Ops, "operation")
		if p.Ops == 0 {
			most = prose.Plural(p.Enqueues, "enqueue")
		}
		notes = append(notes, fmt.Sprintf("Capacity %d is covered for runs of up to %s.", p.Capacity, most))
	}
	for _, c := range s.Skipped {
		notes = append(notes, fmt.Sprintf("Capacity %d is not covered: %s.", c.Capacity, c.Reason))
	}
	if s.Full == "" && len(s.Capacities) > 0 {
		notes = append(notes, "None of the capacities was seen to limit the queue.")
	}
	return notes
}
