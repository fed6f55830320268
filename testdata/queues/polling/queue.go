// Package polling is correct. Take waits for a value by taking and releasing
// the lock, so even its fruitless rounds write to shared memory.
package polling

import (
	"runtime"
	"sync"
)

type Queue[T any] struct {
	mu    sync.Mutex
	items []T
}

func (q *Queue[T]) Put(v T) {
	q.mu.Lock()
	q.items = append(q.items, v)
	q.mu.Unlock()
}

func (q *Queue[T]) Take() T {
	q.mu.Lock()
	for len(q.items) == 0 {
		q.mu.Unlock()
		runtime.Gosched()
		q.mu.Lock()
	}
	v := q.items[0]
	q.items = q.items[1:]
	q.mu.Unlock()
	return v
}

// want verify --ops 4: verified
// want prove --no-bounded: unknown: .*cannot follow a slice or array
// checks enumeration mutants
