// Package racystats is a correct queue with a data race on a counter that no
// result depends on.
package racystats

import "sync"

type Queue struct {
	Calls int // updated outside the lock

	mu    sync.Mutex
	items []int
}

func (q *Queue) Enqueue(v int) {
	q.Calls++
	q.mu.Lock()
	defer q.mu.Unlock()
	q.items = append(q.items, v)
}

func (q *Queue) Dequeue() (v int, ok bool) {
	q.Calls++
	q.mu.Lock()
	defer q.mu.Unlock()
	if ok = len(q.items) > 0; ok {
		v, q.items = q.items[0], q.items[1:]
	}
	return v, ok
}

// want verify --ops 4: verified
// want warning: data race on q.Calls
// want prove --no-bounded: unknown: .*cannot follow a slice or array
// checks enumeration mutants
