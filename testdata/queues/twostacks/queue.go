// Package twostacks is correct: under one lock, values move from one stack to
// another, which reverses them.
package twostacks

import "sync"

type stack []int

func (s *stack) push(v int) { *s = append(*s, v) }

func (s *stack) pop() int {
	last := len(*s) - 1
	v := (*s)[last]
	*s = (*s)[:last]
	return v
}

type Queue struct {
	mu      sync.Mutex
	in, out stack
}

func (q *Queue) Add(v int) {
	q.mu.Lock()
	q.in.push(v)
	q.mu.Unlock()
}

func (q *Queue) Remove() (int, bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.out) == 0 {
		for len(q.in) > 0 {
			q.out.push(q.in.pop())
		}
	}
	if len(q.out) == 0 {
		return 0, false
	}
	return q.out.pop(), true
}

// want verify --ops 4: verified
// want prove --no-bounded: unknown: .*cannot follow a slice or array
// checks enumeration mutants
