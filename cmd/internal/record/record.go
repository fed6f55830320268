package main

import (
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/qproof/qproof/history"
)

const (
	clients        = 4
	operationsEach = 75

	// Porcupine must confirm each history, and its work doubles with every
	// pair of overlapping enqueues that are still in the queue.
	deepest = 4
)

// A recording is one run of goroutines on one queue.
type recording struct {
	queue         queue
	modulus       int64 // 0 keeps values distinct
	values, depth atomic.Int64
}

func record(q queue, modulus int64) (*history.History, error) {
	r := recording{queue: q, modulus: modulus}
	var recorder history.Recorder[int64]
	var ready, done sync.WaitGroup
	ready.Add(clients)
	for range clients {
		c := recorder.Client()
		done.Go(func() {
			ready.Done()
			ready.Wait()
			for range operationsEach {
				r.operate(c)
				maybeYield()
			}
		})
	}
	done.Wait()
	return recorder.History()
}

func (r *recording) operate(c *history.Client[int64]) {
	if r.depth.Load() >= deepest || rand.IntN(2) == 0 {
		c.Dequeue(r.dequeue)
		return
	}
	v := r.values.Add(1)
	if r.modulus > 0 {
		v %= r.modulus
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
