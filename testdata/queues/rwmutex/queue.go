// Package rwmutex is correct: it tests for empty under a read lock, and tests
// again under the write lock.
package rwmutex

import "sync"

type Job struct{ ID int }

type Queue struct {
	mu   sync.RWMutex
	jobs []*Job
}

func (q *Queue) Len() int {
	q.mu.RLock()
	defer q.mu.RUnlock()
	return len(q.jobs)
}

func (q *Queue) Put(j *Job) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.jobs = append(q.jobs, j)
}

// Get returns nil when the queue is empty.
func (q *Queue) Get() *Job {
	if q.Len() == 0 {
		return nil
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if len(q.jobs) == 0 {
		return nil
	}
	j := q.jobs[0]
	q.jobs[0], q.jobs = nil, q.jobs[1:]
	return j
}

// want verify --ops 4: verified
// want prove --no-bounded: unknown: .*cannot follow a slice or array
// checks enumeration mutants
