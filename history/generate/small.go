package generate

import (
	"math/rand/v2"
	"slices"

	"github.com/qproof/qproof/history"
)

// A SmallConfig says what a history from Small may contain.
type SmallConfig struct {
	Operations int // at most
	Values     int // how many values enqueues draw from; 0 for distinct values

	Pending    bool // operations that never return
	EqualTimes bool // events that share a time
	Empties    bool // dequeues that find the queue empty
}

// Small returns a tiny history, for comparing checkers with each other. Most
// are runs of a queue that slips now and then; some are wholly random. From
// about 6 operations up, roughly half are linearizable and each violation is
// common, except that VWit needs Empties and VOrd needs two values.
func Small(r *rand.Rand, c SmallConfig) *history.History {
	s := sketch{SmallConfig: c, r: r, h: new(history.History)}
	if c.Operations < 1 {
		return s.h
	}
	n := 1 + max(r.IntN(c.Operations), r.IntN(c.Operations), r.IntN(c.Operations))
	if r.IntN(10) == 0 {
		s.scribble(n)
	} else {
		s.play(n)
	}
	s.spread()
	if c.Pending && r.IntN(3) > 0 {
		s.crash()
	}
	r.Shuffle(n, func(i, j int) { s.h.Ops[i], s.h.Ops[j] = s.h.Ops[j], s.h.Ops[i] })
	if !c.EqualTimes || r.IntN(4) == 0 {
		s.separateTimes()
	}
	return s.h
}

// A sketch is a small history under construction.
type sketch struct {
	SmallConfig
	r *rand.Rand
	h *history.History

	queue, gone []history.Value
	enqueues    int
}

func (s *sketch) enqueue() {
	s.enqueues++
	n := s.enqueues
	// Counting round the alphabet makes neighbours differ, so that order matters.
	if s.Values > 0 {
		if s.r.IntN(3) == 0 {
			n = s.r.IntN(s.Values)
		}
		n = 1 + n%s.Values
	}
	v := s.h.Values.Int(int64(n))
	s.queue = append(s.queue, v)
	s.h.Add(history.Op{Kind: history.Enq, Value: v})
}

func (s *sketch) dequeue(v history.Value) { s.h.Add(history.Op{Kind: history.Deq, Value: v}) }

// take dequeues the i-th value in the queue.
func (s *sketch) take(i int) {
	s.dequeue(s.queue[i])
	s.gone = append(s.gone, s.queue[i])
	s.queue = slices.Delete(s.queue, i, i+1)
}

// scribble adds n operations with no regard to what a queue would do.
func (s *sketch) scribble(n int) {
	values := s.Values
	if values <= 0 {
		values = (n + 1) / 2
	}
	for range n {
		switch roll := s.r.IntN(8); {
		case roll < 4:
			s.enqueue()
		case roll == 4 && s.Empties:
			s.dequeue(history.Null)
		default:
			s.dequeue(s.h.Values.Int(1 + int64(s.r.IntN(values))))
		}
	}
}

// play adds a sequential run of n operations on a queue with at most one flaw,
// and now and then a slip of another kind. The flaws that overlap and pending
// operations most often excuse are chosen most often.
func (s *sketch) play(n int) {
	flaws := []Fault{"", "", VFresh, VRepet, VRepet, VRepet, VOrd, VOrd, VOrd, VOrd, VOrd}
	if s.Empties {
		flaws = append(flaws, VWit, VWit, VWit)
	}
	flaw := flaws[s.r.IntN(len(flaws))]
	for range n {
		if s.r.IntN(30) == 0 && s.slip(flaws[s.r.IntN(len(flaws))]) {
			continue
		}
		if s.r.IntN(2) == 0 && s.slip(flaw) {
			continue
		}
		switch depth := len(s.queue); {
		case depth == 0 && s.Empties && s.r.IntN(5) == 0:
			s.dequeue(history.Null)
		case depth == 0, depth == 1 && flaw == VOrd, s.r.IntN(5) < 2:
			s.enqueue()
		default:
			s.take(0)
		}
	}
}

// slip adds a dequeue with the given flaw, if the queue's state allows one.
func (s *sketch) slip(flaw Fault) bool {
	switch {
	case flaw == VFresh:
		// The value is never enqueued, or perhaps only later.
		s.dequeue(s.h.Values.Int(int64(s.r.IntN(2) * (s.enqueues + 1))))
	case flaw == VRepet && len(s.gone) > 0:
		s.dequeue(s.gone[s.r.IntN(len(s.gone))])
	case flaw == VOrd && len(s.queue) > 1:
		s.take(1 + s.r.IntN(len(s.queue)-1))
	case flaw == VWit && len(s.queue) > 0:
		s.dequeue(history.Null)
	default:
		return false
	}
	return true
}

// spread gives each operation an interval round its place in the run. Places
// are 2 apart, so that intervals often just touch.
func (s *sketch) spread() {
	widths := [...]int{1, 2, 2, 2, 3, 3, 4, 7}
	width := widths[s.r.IntN(len(widths))]
	reach := func() int64 {
		if s.r.IntN(12) == 0 {
			return int64(s.r.IntN(2 * len(s.h.Ops)))
		}
		return int64(s.r.IntN(width))
	}
	for i := range s.h.Ops {
		place := 2 * int64(len(s.h.Ops)+i)
		s.h.Ops[i].Call, s.h.Ops[i].Return = place-reach(), place+reach()
	}
}

// crash makes some operations pending. A few change kind too, which stands for
// one operation that went unrecorded and another that had no effect.
func (s *sketch) crash() {
	odds := 3 + s.r.IntN(6)
	for i := range s.h.Ops {
		if s.r.IntN(odds) > 0 {
			continue
		}
		op := &s.h.Ops[i]
		op.Pending, op.Return = true, history.Never
		if op.Kind == history.Deq || s.r.IntN(8) == 0 {
			op.Kind, op.Value = history.Deq, history.Null
		}
	}
}

// separateTimes gives each event a time of its own and keeps the real-time
// order: among events that shared a time, the calls come first.
func (s *sketch) separateTimes() {
	n := int64(len(s.h.Ops))
	for i := range s.h.Ops {
		op := &s.h.Ops[i]
		op.Call = 2*n*op.Call + int64(i)
		if !op.Pending {
			op.Return = 2*n*op.Return + n + int64(i)
		}
	}
}
