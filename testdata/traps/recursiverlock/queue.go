// Package recursiverlock can deadlock: the dequeue takes the read lock twice, and a writer may come between.
package recursiverlock

import "sync"

type Queue struct {
	mu    sync.RWMutex
	items []int
}

func (q *Queue) size() int   { q.mu.RLock(); defer q.mu.RUnlock(); return len(q.items) }
func (q *Queue) empty() bool { q.mu.RLock(); defer q.mu.RUnlock(); return q.size() == 0 }
func (q *Queue) Enqueue(v int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.items = append(q.items, v)
}
func (q *Queue) Dequeue() (int, bool) {
	if q.empty() {
		return 0, false
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.items) == 0 {
		return 0, false
	}
	v := q.items[0]
	q.items = q.items[1:]
	return v, true
}

// want verify --ops 4: VIOLATED with 2 operations: .*\(Deadlock\)
// want prove --ops 4: VIOLATED with 2 operations: .*\(Deadlock\)
// checks enumeration mutants
