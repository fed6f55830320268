// Package array is the queue of Herlihy and Wing, which runs off its array in the end.
//
// want broken: Panic
package array

import "sync/atomic"

type Queue struct {
	back  atomic.Int64
	items []atomic.Pointer[int]
}

func New(capacity int) *Queue { return &Queue{items: make([]atomic.Pointer[int], capacity)} }

func (q *Queue) Enqueue(v int) {
	i := q.back.Add(1) - 1
	q.items[i].Store(&v)
}

func (q *Queue) Dequeue() int {
	for {
		n := q.back.Load()
		for i := int64(0); i < n; i++ {
			if p := q.items[i].Swap(nil); p != nil {
				return *p
			}
		}
	}
}
