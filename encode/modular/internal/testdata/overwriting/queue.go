// Package overwriting loses a value to the next.
//
// want broken: VOrd VWit
package overwriting

import "sync/atomic"

type Queue struct{ item atomic.Pointer[int] }

func New() *Queue { return &Queue{} }

func (q *Queue) Enqueue(v int) bool {
	q.item.Store(&v)
	return true
}

func (q *Queue) Dequeue() (int, bool) {
	if p := q.item.Swap(nil); p != nil {
		return *p, true
	}
	return 0, false
}
