// Package outofrange is an array whose test for full is off by one, so the third
// enqueue writes past its end.
package outofrange

import "sync"

type Queue struct {
	mu    sync.Mutex
	items [2]int
	count int
}

func (q *Queue) Offer(v int) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.count > len(q.items) {
		return false
	}
	q.items[q.count] = v
	q.count++
	return true
}

func (q *Queue) Poll() (int, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.count == 0 {
		return 0, false
	}
	v := q.items[0]
	q.items[0] = q.items[1]
	q.count--
	return v, true
}

// The smallest fault, with E for enqueue and D for dequeue: E(a), E(b), then E(c) indexes
// past the array.
//
// want verify --ops 3: VIOLATED with 3 operations: .*\(Panic\)
// want prove --no-bounded: unknown: no invariant was found for .*Panic
// want unproved Panic
// checks enumeration mutants
