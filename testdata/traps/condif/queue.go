// Package condif does not look again after it wakes, so another dequeue can get in first.
package condif

import "sync"

type Queue struct {
	ready *sync.Cond
	items []int
}

func New() *Queue { return &Queue{ready: sync.NewCond(new(sync.Mutex))} }

func (q *Queue) Put(v int) {
	q.ready.L.Lock()
	q.items = append(q.items, v)
	q.ready.L.Unlock()
	q.ready.Signal()
}

func (q *Queue) Take() int {
	q.ready.L.Lock()
	defer q.ready.L.Unlock()
	if len(q.items) == 0 {
		q.ready.Wait()
	}
	v := q.items[0]
	q.items = q.items[1:]
	return v
}

// want verify --ops 4: VIOLATED with 3 operations: .*\(Panic\)
// want prove --ops 4: VIOLATED with 3 operations: .*\(Panic\)
// checks enumeration mutants
