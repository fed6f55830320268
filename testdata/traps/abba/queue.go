// Package abba deadlocks: its two methods take two locks in opposite orders.
package abba

import "sync"

type Queue struct {
	a, b  sync.Mutex
	items []int
}

func (q *Queue) Enqueue(v int) {
	q.a.Lock()
	defer q.a.Unlock()
	q.b.Lock()
	defer q.b.Unlock()
	q.items = append(q.items, v)
}
func (q *Queue) Dequeue() (int, bool) {
	q.b.Lock()
	defer q.b.Unlock()
	q.a.Lock()
	defer q.a.Unlock()
	if len(q.items) == 0 {
		return 0, false
	}
	v := q.items[0]
	q.items = q.items[1:]
	return v, true
}

// want verify --ops 4: VIOLATED with 2 operations: .*\(Deadlock\)
// want prove --ops 4: VIOLATED with 2 operations: .*\(Deadlock\)
// checks enumeration
