// Package vyukov is Vyukov's queue for many producers and one consumer. It is
// not linearizable even so: a producer that has swapped the tail but not linked
// its node hides the finished pushes behind it.
package vyukov

import (
	"sync/atomic"
	"unsafe"
)

type node struct {
	next  unsafe.Pointer
	value any
}

type Queue struct {
	head *node
	tail unsafe.Pointer
}

func New() *Queue {
	stub := new(node)
	return &Queue{head: stub, tail: unsafe.Pointer(stub)}
}

func (q *Queue) Push(v any) {
	n := unsafe.Pointer(&node{value: v})
	prev := (*node)(atomic.SwapPointer(&q.tail, n))
	atomic.StorePointer(&prev.next, n)
}

// Pop returns nil when it finds nothing.
func (q *Queue) Pop() any {
	next := (*node)(atomic.LoadPointer(&q.head.next))
	if next == nil {
		return nil
	}
	q.head = next
	return next.value
}

// The smallest fault, with E for enqueue and D for dequeue: E(a) stalls after its swap;
// E(b) finishes; D returns empty.
//
// want verify --ops 3 --consumers 1: VIOLATED with 3 operations: .*\(VWit\)
// want [slow] prove --no-bounded: unknown: no invariant was found for .*VWit
// want unproved VWit
// checks enumeration mutants
