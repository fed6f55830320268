// Package ticket is correct, though not purely blocking: a dequeue takes a
// ticket, which others can see, and then waits for that slot.
package ticket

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

// New returns a queue that accepts capacity enqueues and capacity dequeues in its lifetime.
func New(capacity uint32) *Queue { return &Queue{slots: make([]slot, capacity)} }

func (q *Queue) Send(v int) {
	s := &q.slots[q.tail.Add(1)-1]
	s.value = v
	s.full.Store(true)
}

func (q *Queue) Recv() int {
	s := &q.slots[q.head.Add(1)-1]
	for !s.full.Load() {
		runtime.Gosched()
	}
	return s.value
}

// want verify --ops 4: verified
// want [slow] prove --no-bounded: unknown: no invariant was found for .*PurelyBlocking
// checks enumeration mutants short
