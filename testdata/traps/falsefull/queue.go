// Package falsefull says that it is full whenever an enqueue loses a race with
// another, however much room is left.
package falsefull

import "sync/atomic"

type Queue struct {
	cells   []atomic.Int64
	in, out atomic.Int64
}

func New(capacity int) *Queue { return &Queue{cells: make([]atomic.Int64, capacity)} }

// Enqueue should return false only when every cell has been used.
func (q *Queue) Enqueue(v int64) bool {
	t := q.in.Load()
	if t == int64(len(q.cells)) || !q.in.CompareAndSwap(t, t+1) {
		return false
	}
	q.cells[t].Store(v)
	return true
}

func (q *Queue) Dequeue() (int64, bool) {
	for {
		t := q.out.Load()
		if t == q.in.Load() {
			return 0, false
		}
		if v := q.cells[t].Load(); v != 0 && q.out.CompareAndSwap(t, t+1) {
			return v, true
		}
	}
}

// want verify --ops 4: VIOLATED with 2 operations: .*\(VFull\)
// want prove --ops 4: VIOLATED with 2 operations: .*\(VFull\)
// want prove --ops 3 --allow VFull: proved .*safety only
// checks enumeration mutants short
