package search

import (
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

const none history.Index = -1

// A pair is an enqueue and the dequeue that takes it.
type pair struct{ enq, deq history.Index }

// A cursor is the part of a state that a step moves forward.
type cursor struct {
	enq, deq int32 // the first unused operation of state.enqs and state.deqs
	empty    int32 // the first of state.empties that has not found its moment
	lastCall int64 // of the dequeues used
}

// A step is one rank of the Match so far, with what it takes to undo it.
type step struct {
	pair
	choice int32
	before cursor
}

// A state is a prefix of the queue order.
type state struct {
	h *history.History
	cursor
	trail []step
	used  []bool

	hash uint64 // of the used operations

	enqs, deqs []history.Index // completed and not empty, by return
	empties    []history.Index // by call
	deadline   []int64         // deadline[k] is the first return among empties[k:]
	unused     lists
	supply     supply
}

func newState(h *history.History, ignoreEmpties bool) *state {
	s := &state{h: h, used: make([]bool, len(h.Ops)), unused: newLists(h)}
	s.enqs = h.ByReturn(h.Select(func(op history.Op) bool { return op.Kind == history.Enq && !op.Pending }))
	s.deqs = h.ByReturn(h.Select(history.Op.Took))
	if !ignoreEmpties {
		s.empties = h.ByCall(h.Select(history.Op.Empty))
	}
	s.deadline = append(make([]int64, len(s.empties)), history.Never)
	for k, d := range slices.Backward(s.empties) {
		s.deadline[k] = min(s.deadline[k+1], h.Ops[d].Return)
	}
	s.supply = newSupply(h, s.deqs)
	s.trail = make([]step, 0, len(s.deqs)+len(s.deqs)/8)
	s.lastCall = -history.Never - 1
	s.advance()
	return s
}

// first returns the operation at position k of a list by return, and its return.
func (s *state) first(byReturn []history.Index, k int32) (history.Index, int64) {
	if int(k) == len(byReturn) {
		return none, history.Never
	}
	return byReturn[k], s.h.Ops[byReturn[k]].Return
}

func (s *state) done() bool { return int(s.deq) == len(s.deqs) && int(s.empty) == len(s.empties) }

func (s *state) place() Place {
	d, at := s.first(s.deqs, s.deq)
	if int(s.empty) < len(s.empties) && (d == none || s.h.Ops[s.empties[s.empty]].Return < at) {
		d = s.empties[s.empty]
	}
	return Place{len(s.trail), d}
}

// key sums up s for the memo.
func (s *state) key() uint64 { return s.hash ^ mix(^uint64(s.empty)) }

// take gives the next rank to p, which was the state's choice-th move.
func (s *state) take(p pair, choice int) {
	s.trail = append(s.trail, step{p, int32(choice), s.cursor})
	s.unused.remove(p.enq)
	s.unused.remove(p.deq)
	s.mark(p, true)
	s.lastCall = max(s.lastCall, s.h.Ops[p.deq].Call)
	s.advance()
}

// undo takes back the last step, and returns which move it was.
func (s *state) undo() int {
	last := s.trail[len(s.trail)-1]
	s.trail = s.trail[:len(s.trail)-1]
	s.unused.restore(last.deq)
	s.unused.restore(last.enq)
	s.mark(last.pair, false)
	s.cursor = last.before
	return int(last.choice)
}

func (s *state) mark(p pair, used bool) {
	s.used[p.enq], s.used[p.deq] = used, used
	s.hash ^= mix(uint64(p.enq)) ^ mix(uint64(p.deq))
	if s.h.Ops[p.deq].Pending && used {
		s.supply.lost[s.h.Ops[p.enq].Value]++
	} else if s.h.Ops[p.deq].Pending {
		s.supply.lost[s.h.Ops[p.enq].Value]--
	}
}

// advance moves the cursor past used operations. If the queue can be empty
// here, every empty dequeue called before the next enqueue returns is settled.
func (s *state) advance() {
	for int(s.enq) < len(s.enqs) && s.used[s.enqs[s.enq]] {
		s.enq++
	}
	for int(s.deq) < len(s.deqs) && s.used[s.deqs[s.deq]] {
		s.deq++
	}
	if _, until := s.first(s.enqs, s.enq); s.lastCall <= until {
		for int(s.empty) < len(s.empties) && s.h.Ops[s.empties[s.empty]].Call <= until {
			s.empty++
		}
	}
}

func (s *state) match() witness.Match {
	m := witness.NewMatch(s.h)
	for _, step := range s.trail {
		m[step.deq] = step.enq
	}
	return m
}
