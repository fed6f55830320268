// Package snapshot is correct: each operation replaces an immutable snapshot in
// an atomic.Value by compare-and-swap.
package snapshot

import "sync/atomic"

type state struct{ items []int }

type Queue struct{ current atomic.Value }

func New() *Queue {
	q := new(Queue)
	q.current.Store(&state{})
	return q
}

func (q *Queue) Enqueue(v int) {
	for {
		old := q.current.Load().(*state)
		items := make([]int, len(old.items)+1)
		items[copy(items, old.items)] = v
		if q.current.CompareAndSwap(old, &state{items}) {
			return
		}
	}
}

func (q *Queue) Dequeue() (int, bool) {
	for {
		old := q.current.Load().(*state)
		if len(old.items) == 0 {
			return 0, false
		}
		if q.current.CompareAndSwap(old, &state{old.items[1:]}) {
			return old.items[0], true
		}
	}
}

// want verify --ops 4: verified
// want prove --no-bounded: unknown: .*cannot follow a slice or array
// checks enumeration mutants
