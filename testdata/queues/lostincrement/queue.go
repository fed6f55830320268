// Package lostincrement is the Herlihy-Wing queue with its increment split in
// two. Two enqueues can share a slot, and later values overtake the lost one.
package lostincrement

import "sync/atomic"

type Queue[T any] struct {
	back  atomic.Int64
	items []atomic.Pointer[T]
}

// New returns a queue that accepts capacity enqueues in its lifetime.
func New[T any](capacity int) *Queue[T] {
	return &Queue[T]{items: make([]atomic.Pointer[T], capacity)}
}

func (q *Queue[T]) Enq(v T) {
	i := q.back.Load()
	q.back.Store(i + 1)
	q.items[i].Store(&v)
}

func (q *Queue[T]) Deq() T {
	for {
		for i := range q.back.Load() {
			if p := q.items[i].Swap(nil); p != nil {
				return *p
			}
		}
	}
}

// The smallest fault, with E for enqueue and D for dequeue: E(a) and E(b) share a slot and
// a is lost; E(c); two D return b and c. Without E(c), the second D waits for ever.
//
// want verify --ops 5 --allow Deadlock: VIOLATED with 5 operations: .*\(VOrd\)
// want prove --no-bounded: unknown: no invariant was found for VOrd
// want unproved VOrd
// checks enumeration mutants
