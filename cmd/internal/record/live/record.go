package live

import (
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/qproof/qproof/history"
)

// A Load says what the goroutines do.
type Load struct {
	Clients        int
	OperationsEach int
	Deepest        int64 // from about this depth on, they only dequeue
	Modulus        int64 // of the values; 0 keeps them distinct
}

// A recording is one run of goroutines on one queue.
type recording struct {
	Load
	queue         Queue
	values, depth atomic.Int64
}

// Record puts a new queue under the load l.
func Record(newQueue func(Load) Queue, l Load) (*history.History, error) {
	r := recording{Load: l, queue: newQueue(l)}
	var recorder history.Recorder[int64]
	var ready, done sync.WaitGroup
	ready.Add(l.Clients)
	for range l.Clients {
		c := recorder.Client()
		done.Go(func() {
			ready.Done()
			ready.Wait()
			for range l.OperationsEach {
				r.operate(c)
				maybeYield()
			}
		})
	}
	done.Wait()
	return recorder.History()
}

func (r *recording) operate(c *history.Client[int64]) {
	if r.depth.Load() >= r.Deepest || rand.IntN(2) == 0 {
		c.Dequeue(r.dequeue)
		return
	}
	v := r.values.Add(1)
	if r.Modulus > 0 {
		v %= r.Modulus
	}
	c.Enqueue(v, r.enqueue)
}

func (r *recording) enqueue(v int64) {
	maybeYield()
	r.queue.enqueue(v)
	r.depth.Add(1)
	maybeYield()
}

func (r *recording) dequeue() (int64, bool) {
	maybeYield()
	v, ok := r.queue.dequeue()
	if ok {
		r.depth.Add(-1)
	}
	maybeYield()
	return v, ok
}

// maybeYield makes operations overlap. Left alone, each goroutine would finish
// so short a run before the next one started.
func maybeYield() {
	if rand.IntN(3) == 0 {
		runtime.Gosched()
	}
}
