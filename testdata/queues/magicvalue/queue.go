// Package magicvalue is right on every value but 42, which it drops.
package magicvalue

import "sync"

type Queue struct {
	mu    sync.Mutex
	items []int
}

func (q *Queue) Enqueue(v int) {
	if v == 42 {
		return
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	q.items = append(q.items, v)
}

func (q *Queue) Dequeue() (v int, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if ok = len(q.items) > 0; ok {
		v, q.items = q.items[0], q.items[1:]
	}
	return v, ok
}

// The smallest fault, with E for enqueue and D for dequeue: E(42), then D returns empty.
//
// want verify --ops 2: VIOLATED with 2 operations: .*\(VWit\)
// want prove --no-bounded: unknown: .*cannot follow code that looks at enqueued values
// want unproved VWit
// checks enumeration mutants
