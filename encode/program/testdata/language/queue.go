// Package language is not really a queue: enqueueing a number runs one case on
// one input, and dequeueing returns the result. That lets a test compare the
// interpreter with compiled Go.
package language

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"
)

var inputs = [...]int{0, 1, -1, 3, 7, 64, 200, math.MinInt64}

// private holds the cases that use no queue.
var private = slices.Concat(local, floating, recovering)

// Queue holds the result, and memory for cases that need it to be shared.
type Queue struct {
	result int
	valid  bool

	mu     sync.Mutex
	rw     sync.RWMutex
	once   sync.Once
	items  []int
	pairs  [3]pair
	big    [300]int
	hook   func(int) int
	held   any
	raw    unsafe.Pointer
	word   uint32
	flag   atomic.Bool
	count  atomic.Int32
	size   atomic.Uintptr
	latest atomic.Pointer[pair]
	value  atomic.Value
	unused map[string]chan float64
}

// New runs the cases that use no queue, as the constructor has a heap of its own.
func New() *Queue {
	q := &Queue{}
	for _, run := range private {
		q.big[299] = mix(q.big[299], run(5))
	}
	return q
}

func (q *Queue) Enqueue(k int) {
	i, x := (k-1)/len(inputs), inputs[(k-1)%len(inputs)]
	q.result, q.valid = 0, i < len(private)+len(shared)+len(panicking)
	switch {
	case i < len(private):
		q.result = private[i](x)
	case i < len(private)+len(shared):
		q.result = shared[i-len(private)](q, x)
	case q.valid:
		q.result = panicking[i-len(private)-len(shared)](x)
	}
}

func (q *Queue) Dequeue() (int, bool) { return q.result, q.valid }

func mix(values ...int) int {
	h := len(values)
	for _, v := range values {
		h = h*1000003 + v
	}
	return h
}

func bit(conditions ...bool) (n int) {
	for _, c := range conditions {
		if n <<= 1; c {
			n++
		}
	}
	return n
}
