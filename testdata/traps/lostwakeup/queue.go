// Package lostwakeup hangs: a dequeue clears the flag although more values wait.
package lostwakeup

import (
	"runtime"
	"sync"
	"sync/atomic"
)

type Queue struct {
	mu    sync.Mutex
	ready atomic.Bool
	items []int
}

func (q *Queue) Enqueue(v int) {
	q.mu.Lock()
	q.items = append(q.items, v)
	q.ready.Store(true)
	q.mu.Unlock()
}
func (q *Queue) Dequeue() int {
	for {
		for !q.ready.Load() {
			runtime.Gosched()
		}
		q.mu.Lock()
		if len(q.items) > 0 {
			v := q.items[0]
			q.items = q.items[1:]
			q.ready.Store(false)
			q.mu.Unlock()
			return v
		}
		q.mu.Unlock()
	}
}

// want verify --ops 4: VIOLATED with 4 operations: .*\(Deadlock\)
// want prove --ops 4: VIOLATED with 4 operations: .*\(Deadlock\)
// checks enumeration mutants
