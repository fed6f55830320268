// Package spinpoll is a correct blocking queue. Its dequeue polls under a
// test-and-test-and-set spin lock, so every idle round writes to memory.
package spinpoll

import (
	"runtime"
	"sync/atomic"
)

type Queue struct {
	busy  atomic.Bool
	items []int
}

func (q *Queue) lock() {
	for q.busy.Load() || q.busy.Swap(true) {
		runtime.Gosched()
	}
}

func (q *Queue) Put(v int) {
	q.lock()
	q.items = append(q.items, v)
	q.busy.Store(false)
}

func (q *Queue) Take() int {
	for {
		q.lock()
		if len(q.items) > 0 {
			v := q.items[0]
			q.items = q.items[1:]
			q.busy.Store(false)
			return v
		}
		q.busy.Store(false)
	}
}

// want verify --ops 4: verified
// want prove --no-bounded: unknown: .*cannot follow a slice or array
// checks enumeration mutants
