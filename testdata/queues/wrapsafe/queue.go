// Package wrapsafe is correct. Its 8-bit counters start just short of
// wraparound, and only their difference is ever used.
package wrapsafe

import "sync"

type Queue struct {
	mu         sync.Mutex
	head, tail uint8
	slots      [4]int
}

func (q *Queue) Init() { q.head, q.tail = 254, 254 }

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
	if q.tail-q.head == 0 {
		return 0, false
	}
	v := q.slots[q.head&3]
	q.head++
	return v, true
}

// want verify --ops 4: verified
// want prove --no-bounded: unknown: .*cannot follow arithmetic
// checks enumeration mutants
