// Package wraparound compares its 8-bit counters by size. They start just short
// of wraparound, so after two enqueues the queue looks empty.
package wraparound

import "sync"

type Queue struct {
	mu         sync.Mutex
	head, tail uint8
	slots      [4]int
}

func MakeQueue() Queue { return Queue{head: 254, tail: 254} }

func (q *Queue) Produce(v int) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.tail-q.head == 4 {
		return false
	}
	q.slots[q.tail&3] = v
	q.tail++
	return true
}

func (q *Queue) Consume() (int, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.head >= q.tail {
		return 0, false
	}
	v := q.slots[q.head&3]
	q.head++
	return v, true
}

// The smallest fault, with E for enqueue and D for dequeue: E(a), then E(b) wraps the tail
// to 0, then D returns empty.
//
// want verify --ops 3: VIOLATED with 3 operations: .*\(VWit\)
// want prove --no-bounded: unknown: .*cannot follow arithmetic
// want unproved VWit
// checks enumeration mutants
