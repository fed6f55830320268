// Package constructors has many ways to get from a capacity to the fields of a queue.
package constructors

import (
	"errors"
	"math/bits"
	"sync/atomic"
)

type Queue struct {
	size  int
	small int32
	mode  bool
	items []slot
}

type slot struct {
	v    int
	open atomic.Bool
}

func (q *Queue) Enqueue(v int)        { q.items[q.size].v = v }
func (q *Queue) Dequeue() (int, bool) { return q.items[q.small].v, q.mode }

func Plain(n int) *Queue { return &Queue{size: n, items: make([]slot, n+1)} }

func Modes(n int) *Queue { return &Queue{size: 3 - n, mode: n == 0 || n > 100 && n <= 200} }

func Wraps(n int) *Queue { return &Queue{size: 3*n + 7, small: int32(n), mode: n+5 < n} }

func Unsigned(n uint) *Queue { return &Queue{size: int(n >> 3), mode: n > 1000} }

func Narrow(n uint16) *Queue { return &Queue{size: int(n + 1), items: make([]slot, n)} }

func Halves(n int) *Queue { return &Queue{size: n / 2, mode: n/2 == 50, small: int32(n % 7)} }

func Checked(n int) (*Queue, error) {
	if n < 2 || n&(n-1) != 0 {
		return nil, errors.New("not a power of two")
	}
	return &Queue{items: make([]slot, n)}, nil
}

func Doubles(n int) *Queue {
	size := 1
	for size < n {
		size <<= 1
	}
	return &Queue{size: size}
}

func Rounds(n int) *Queue { return &Queue{size: 1 << bits.Len(uint(n-1))} }

func Fills(n int) *Queue {
	q := &Queue{items: make([]slot, max(n, 3))}
	for i := range q.items {
		q.items[i].open.Store(true)
	}
	return q
}

func FillsByCount(n int) *Queue {
	items := make([]slot, n)
	for i := range n {
		items[i].v = 9
	}
	return &Queue{items: items}
}

// The elements of the rest differ, so no one heap stands for a range of capacities.

func Numbers(n int) *Queue {
	items := make([]slot, n)
	for i := range items {
		items[i].v = i
	}
	return &Queue{items: items}
}

func SkipsFirst(n int) *Queue {
	items := make([]slot, n)
	for i := 1; i < n; i++ {
		items[i].v = 9
	}
	return &Queue{items: items}
}

func FillsTwo(n int) *Queue {
	items := make([]slot, max(n, 2))
	for i := 0; i < 2; i++ {
		items[i].v = 9
	}
	return &Queue{items: items}
}

func FillsHalf(n int) *Queue {
	items := make([]slot, 2*max(n, 1)-1)
	for i := 0; i < n; i++ {
		items[i].v = 9
	}
	return &Queue{items: items}
}

func MarksFirst(n int) *Queue {
	items := make([]slot, n)
	items[0].v = 9
	return &Queue{items: items}
}
