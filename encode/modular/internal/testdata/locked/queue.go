// Package locked holds one value under a mutex, so each operation is one step.
//
// want broken:
package locked

import "sync"

type Queue struct {
	mu   sync.Mutex
	item int
	full bool
}

func New() *Queue { return &Queue{} }

func (q *Queue) Enqueue(v int) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.full {
		return false
	}
	q.item, q.full = v, true
	return true
}

func (q *Queue) Dequeue() (int, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !q.full {
		return 0, false
	}
	q.full = false
	return q.item, true
}
