// Package mutexlist is correct: container/list under one lock.
package mutexlist

import (
	"container/list"
	"sync"
)

type Queue[T any] struct {
	mu    sync.Mutex
	items *list.List
}

func New[T any]() *Queue[T] { return &Queue[T]{items: list.New()} }

func (q *Queue[T]) PushBack(v T) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.items.PushBack(v)
}

func (q *Queue[T]) PopFront() (v T, ok bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	front := q.items.Front()
	if front == nil {
		return v, false
	}
	return q.items.Remove(front).(T), true
}

// want verify --ops 4: verified
// want prove --no-bounded: unknown: .*cannot follow a sentinel
// checks enumeration mutants
