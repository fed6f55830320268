// Package onecell holds one value, and refuses another.
//
// want broken:
package onecell

import "sync/atomic"

type Queue struct{ item atomic.Pointer[int] }

func New() *Queue { return &Queue{} }

func (q *Queue) Enqueue(v int) bool {
	return q.item.CompareAndSwap(nil, &v)
}

func (q *Queue) Dequeue() (int, bool) {
	if p := q.item.Swap(nil); p != nil {
		return *p, true
	}
	return 0, false
}
