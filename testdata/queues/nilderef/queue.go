// Package nilderef lets go of its lock between the test for empty and the
// removal. Of two dequeues that see one value, the slower follows a nil pointer.
package nilderef

import "sync"

type node struct {
	value int
	next  *node
}

type Queue struct {
	mu         sync.Mutex
	head, tail *node
}

func (q *Queue) Empty() bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.head == nil
}

func (q *Queue) Enqueue(v int) {
	n := &node{value: v}
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.head == nil {
		q.head = n
	} else {
		q.tail.next = n
	}
	q.tail = n
}

func (q *Queue) Dequeue() (int, bool) {
	if q.Empty() {
		return 0, false
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	n := q.head
	q.head = n.next
	return n.value, true
}

// The smallest fault, with E for enqueue and D for dequeue: E(a), then two D both find it
// not empty; the slower follows nil.
//
// want verify --ops 3: VIOLATED with 3 operations: .*\(Panic\)
// want [slow] prove --no-bounded: unknown: no invariant was found for Panic
// want unproved Panic
// checks enumeration mutants short
