package live

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// A Queue is what is recorded. Its dequeue does not wait for a value.
type Queue interface {
	enqueue(v int64)
	dequeue() (v int64, ok bool)
}

// channel is a buffered Go channel: a correct queue.
type channel chan int64

// Channel returns a correct queue with room for all that l can enqueue.
func Channel(l Load) Queue { return newChannel(l) }

func newChannel(l Load) channel { return make(channel, l.Clients*l.OperationsEach) }

func (c channel) enqueue(v int64) { c <- v }

func (c channel) dequeue() (int64, bool) {
	select {
	case v := <-c:
		return v, true
	default:
		return 0, false
	}
}

// sharded deals values out to two channels in turn, and takes them back in
// turn. A dequeue that finds its shard empty steals from the other, after
// which the turns are out of step and values overtake each other.
type sharded struct {
	shards  [2]channel
	in, out atomic.Uint32
}

// Sharded returns a queue that reorders values.
func Sharded(l Load) Queue { return &sharded{shards: [2]channel{newChannel(l), newChannel(l)}} }

func (q *sharded) enqueue(v int64) { q.shards[q.in.Add(1)%2].enqueue(v) }

func (q *sharded) dequeue() (int64, bool) {
	turn := q.out.Add(1) % 2
	if v, ok := q.shards[turn].dequeue(); ok {
		return v, true
	}
	return q.shards[1-turn].dequeue()
}

// locked is a slice behind a mutex: the sound part of the two queues below.
type locked struct {
	mu    sync.Mutex
	items []int64
}

func (q *locked) enqueue(v int64) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.items = append(q.items, v)
}

// peekPop reads the head and removes it under separate holds of the lock, so
// two dequeues can return the same value.
type peekPop struct{ locked }

// PeekPop returns a queue that repeats values.
func PeekPop(Load) Queue { return new(peekPop) }

func (q *peekPop) dequeue() (int64, bool) {
	q.mu.Lock()
	seen := q.items
	q.mu.Unlock()
	if len(seen) == 0 {
		return 0, false
	}
	runtime.Gosched()
	q.mu.Lock()
	defer q.mu.Unlock()
	q.items = q.items[min(1, len(q.items)):]
	return seen[0], true
}

// tryLock reports an empty queue when it is only busy.
type tryLock struct{ locked }

// TryLock returns a queue that claims to be empty when it is not.
func TryLock(Load) Queue { return new(tryLock) }

func (q *tryLock) dequeue() (int64, bool) {
	if !q.mu.TryLock() {
		return 0, false
	}
	defer q.mu.Unlock()
	runtime.Gosched()
	if len(q.items) == 0 {
		return 0, false
	}
	v := q.items[0]
	q.items = q.items[1:]
	return v, true
}
