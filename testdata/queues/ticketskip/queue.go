// Package ticketskip is a faulty ticket queue. A dequeue that finds another
// waiting ahead of it moves the tail past both, and returns its unwritten slot.
// No enqueue can then reach the first one's slot, so every run that shows the
// fault has an operation that is blocked for ever.
package ticketskip

import (
	"runtime"
	"sync/atomic"
)

type slot struct {
	full  atomic.Bool
	value int
}

type Queue struct {
	head, tail atomic.Uint32
	slots      []slot
}

// New returns a queue that accepts capacity operations in its lifetime.
func New(capacity uint32) *Queue { return &Queue{slots: make([]slot, capacity)} }

func (q *Queue) Send(v int) {
	s := &q.slots[q.tail.Add(1)-1]
	s.value = v
	s.full.Store(true)
}

func (q *Queue) Recv() (int, bool) {
	ticket := q.head.Add(1) - 1
	s := &q.slots[ticket]
	if tail := q.tail.Load(); tail < ticket && q.tail.CompareAndSwap(tail, ticket+1) {
		return s.value, true
	}
	for !s.full.Load() {
		runtime.Gosched()
	}
	return s.value, true
}

// The smallest fault, with E for enqueue and D for dequeue: one D waits for ever; a second
// D moves the tail past it and returns 0.
//
// want verify --ops 2: VIOLATED with 2 operations: .*\(VFresh\)
// want [slow] prove --no-bounded: unknown: this is not ruled out: .*changes after a dequeue has claimed it
// want unproved VFresh
// checks enumeration mutants short
