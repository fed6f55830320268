// Package deadclock is correct, and never reads the clock: Dequeue passes a
// constant zero for the deadline.
package deadclock

import (
	"sync"
	"time"
)

type Queue struct {
	mu     sync.Mutex
	values []int
}

func (q *Queue) Enqueue(v int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.values = append(q.values, v)
}

func (q *Queue) Dequeue() (int, bool) { return q.before(0) }

func (q *Queue) before(deadline int64) (int, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.values) == 0 || deadline != 0 && time.Now().Unix() > deadline {
		return 0, false
	}
	v := q.values[0]
	q.values = q.values[1:]
	return v, true
}

// want verify --ops 4: verified
// want prove --no-bounded: unknown: .*the prover cannot follow
// checks enumeration
