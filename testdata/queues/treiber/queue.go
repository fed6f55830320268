// Package treiber is Treiber's stack: a good stack, and so not a FIFO queue.
package treiber

import "sync/atomic"

type node[T any] struct {
	value T
	below *node[T]
}

type Stack[T any] struct{ top atomic.Pointer[node[T]] }

func (s *Stack[T]) Push(v T) {
retry:
	top := s.top.Load()
	if !s.top.CompareAndSwap(top, &node[T]{v, top}) {
		goto retry
	}
}

// Pop returns nil when the stack is empty.
func (s *Stack[T]) Pop() *T {
	for top := s.top.Load(); top != nil; top = s.top.Load() {
		if s.top.CompareAndSwap(top, top.below) {
			return &top.value
		}
	}
	return nil
}

// The smallest fault, with E for enqueue and D for dequeue: E(a), then E(b), then D
// returns b.
//
// want verify --ops 3: VIOLATED with 3 operations: .*\(VOrd\)
// want [slow] prove --no-bounded: unknown: no invariant was found for .*VOrd
// want unproved VOrd
// checks enumeration mutants
