// Package forgetunlock deadlocks: an empty dequeue returns with the mutex held.
package forgetunlock

import "sync"

type Queue struct {
	mu    sync.Mutex
	items []int
}

func (q *Queue) Enqueue(v int) {
	q.mu.Lock()
	q.items = append(q.items, v)
	q.mu.Unlock()
}
func (q *Queue) Dequeue() (int, bool) {
	q.mu.Lock()
	if len(q.items) == 0 {
		return 0, false
	}
	v := q.items[0]
	q.items = q.items[1:]
	q.mu.Unlock()
	return v, true
}

// want verify --ops 4: VIOLATED with 2 operations: .*\(Deadlock\)
// want prove --ops 4: VIOLATED with 2 operations: .*\(Deadlock\)
// checks short enumeration
