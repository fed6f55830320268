// Package spinlock is correct: a linked list under a compare-and-swap lock,
// behind an interface.
package spinlock

import (
	"runtime"
	"sync/atomic"
)

type Queue interface {
	Offer(v uint64)
	Poll() (uint64, bool)
}

func New() Queue {
	q := new(linked)
	q.end = &q.first
	return q
}

type spin uint32

func (s *spin) lock() {
	for !atomic.CompareAndSwapUint32((*uint32)(s), 0, 1) {
		runtime.Gosched()
	}
}

func (s *spin) unlock() { atomic.StoreUint32((*uint32)(s), 0) }

type node struct {
	value uint64
	next  *node
}

type linked struct {
	spin
	first *node
	end   **node
}

func (q *linked) Offer(v uint64) {
	n := &node{value: v}
	q.lock()
	*q.end = n
	q.end = &n.next
	q.unlock()
}

func (q *linked) Poll() (uint64, bool) {
	q.lock()
	defer q.unlock()
	n := q.first
	if n == nil {
		return 0, false
	}
	if q.first = n.next; q.first == nil {
		q.end = &q.first
	}
	return n.value, true
}

// want verify --ops 4: verified
// want prove --no-bounded: unknown: .*cannot follow what is stored in
// checks enumeration mutants
