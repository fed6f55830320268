package generate

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// A Fault is a defect to plant in a history. The zero Fault is none.
//
// Each of the four named after a violation makes the history certainly not
// linearizable, with that violation the first that applies. To be certain, the
// clients pause round it, and except for VFresh they first empty the queue.
type Fault string

// The faults that History can plant.
const (
	VFresh = Fault(witness.VFresh) // a dequeue returns 0, which is never enqueued
	VRepet = Fault(witness.VRepet) // a value comes out more often than it went in
	VOrd   = Fault(witness.VOrd)   // a value overtakes an earlier one
	VWit   = Fault(witness.VWit)   // a dequeue finds the queue empty when it cannot be

	// Swap exchanges the results of two dequeues under full load. That is much
	// harder to find, and the history may still be linearizable.
	Swap Fault = "swap"
)

var leastOperations = map[Fault]int{"": 0, VFresh: 1, VRepet: 3, VOrd: 4, VWit: 3, Swap: 4}

// ParseFault returns the Fault with the given name, in any case. Both "" and
// "none" name the zero Fault.
func ParseFault(name string) (Fault, error) {
	if strings.EqualFold(name, "none") {
		return "", nil
	}
	for f := range leastOperations {
		if strings.EqualFold(name, string(f)) {
			return f, nil
		}
	}
	return "", unknownFault(name)
}

func unknownFault(name string) error {
	return fmt.Errorf("unknown fault %q: want VFresh, VRepet, VOrd, VWit or swap", name)
}

func (f Fault) scripted() bool { return f != "" && f != Swap }

// faultIsDue reports whether the fault's place has come, or one more random
// operation might leave too few for plant.
func (s *simulation) faultIsDue() bool {
	// One operation uses up one, may lengthen the queue, and may crash.
	const perCrash, perOperation = 4, 6
	needed := leastOperations[s.Fault]
	if s.Fault != VFresh {
		needed += len(s.queue) + s.busy
		if s.Values > 0 {
			needed += perCrash * s.crashed
		}
	}
	return len(s.h.Ops) >= s.faultPosition() || s.remaining() < needed+perOperation
}

// plant adds the fault as a series of batches, each of which precedes the next.
// With repeated values, an earlier crash could explain away a single wrong
// result, so the batches are one longer than the crashes could account for.
func (s *simulation) plant() {
	if s.Fault == VFresh {
		s.forge(history.Deq, s.h.Values.Int(0), 1)
		return
	}
	s.batch(plan{kind: history.Deq}, len(s.queue))
	a := s.newValue()
	switch s.Fault {
	case VRepet:
		s.forge(history.Enq, a, 1)
		s.forge(history.Deq, a, s.unclaimed(a)+1)
	case VOrd:
		// Some b that comes out is one of these, and some a is still ahead of it.
		b := s.newValue()
		for b == a {
			b = s.newValue()
		}
		as, bs := s.removable()+1, s.unclaimed(b)+1
		s.forge(history.Enq, a, as)
		s.forge(history.Enq, b, bs)
		s.forge(history.Deq, b, bs)
		s.forge(history.Deq, a, as)
	case VWit:
		as := s.removable() + 1
		s.forge(history.Enq, a, as)
		s.forge(history.Deq, history.Null, 1)
		s.forge(history.Deq, a, as)
	}
}

func (s *simulation) batch(p plan, n int) {
	end := len(s.h.Ops) + n
	s.run(func() bool { return len(s.h.Ops) < end }, func() plan { return p })
}

// forge adds n operations that have the given value and bypass the queue.
func (s *simulation) forge(kind history.Kind, v history.Value, n int) {
	s.batch(plan{kind: kind, value: v, skips: true}, n)
}

// unclaimed counts the enqueues of v beyond the dequeues that returned it.
func (s *simulation) unclaimed(v history.Value) int {
	n := 0
	for _, op := range s.h.Ops {
		switch {
		case op.Value != v:
		case op.Kind == history.Enq:
			n++
		case op.Kind == history.Deq:
			n--
		}
	}
	return n
}

// removable bounds how many planted values the crashed dequeues could have
// taken. They cannot have taken a distinct value that another dequeue returns.
func (s *simulation) removable() int {
	if s.Values == 0 {
		return 0
	}
	return len(s.h.Select(func(op history.Op) bool { return op.Pending && op.Kind == history.Deq }))
}

// swapResults exchanges the result of a dequeue near the fault's position with a
// different one: FaultDistance away, or if possible far enough off that overlap
// is unlikely to excuse it.
func (s *simulation) swapResults() error {
	h, distances := s.h, []int{3 * len(s.clients), 1}
	errTooFew := errors.New("no two dequeues returned different values, so there is nothing to swap")
	if s.FaultDistance > 0 {
		distances = []int{s.FaultDistance}
		errTooFew = fmt.Errorf("no dequeue %d or more values away from the fault's position returned a different one, so there is nothing to swap", s.FaultDistance)
	}
	took := h.Select(history.Op.Took)
	if len(took) == 0 {
		return errTooFew
	}
	i, _ := slices.BinarySearch(took, history.Index(s.faultPosition()))
	i = min(i, len(took)-1)
	first := &h.Ops[took[i]]
	for _, least := range distances {
		for distance := least; distance < len(took); distance++ {
			for _, j := range [...]int{i + distance, i - distance} {
				if j < 0 || j >= len(took) {
					continue
				}
				if second := &h.Ops[took[j]]; second.Value != first.Value {
					first.Value, second.Value = second.Value, first.Value
					return nil
				}
			}
		}
	}
	return errTooFew
}
