// Package coalescing is right on distinct values, and drops a value that equals
// the last one it holds.
package coalescing

import "sync"

type Queue[T comparable] struct {
	mu    sync.Mutex
	items []T
}

func (q *Queue[T]) Push(v T) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if n := len(q.items); n == 0 || q.items[n-1] != v {
		q.items = append(q.items, v)
	}
}

func (q *Queue[T]) Pop() (v T, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if ok = len(q.items) > 0; ok {
		v, q.items = q.items[0], q.items[1:]
	}
	return v, ok
}

// The smallest fault, with E for enqueue and D for dequeue: E(a), E(a), then D returns a,
// then D returns empty.
//
// want verify --ops 4: VIOLATED with 4 operations: .*\(VWit\)
// want prove --no-bounded: unknown: .*cannot follow a slice or array
// want unproved VWit
// checks enumeration mutants
