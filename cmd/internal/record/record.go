package main

import (
	"cmp"
	"math/rand/v2"
	"runtime"
	"slices"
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
	queue   queue
	modulus int64 // 0 keeps values distinct

	// The clock is a counter, so it orders events exactly as they happened.
	clock, values, depth atomic.Int64
}

// A call is an operation as its goroutine saw it.
type call struct {
	history.Op
	client, value int64
	hasValue      bool
}

func record(q queue, modulus int64) *history.History {
	r := recording{queue: q, modulus: modulus}
	logs := make([][]call, clients)
	var ready, done sync.WaitGroup
	ready.Add(clients)
	for client := range logs {
		done.Go(func() {
			ready.Done()
			ready.Wait()
			for range operationsEach {
				logs[client] = append(logs[client], r.operate(int64(client)))
			}
		})
	}
	done.Wait()
	return toHistory(slices.Concat(logs...))
}

func (r *recording) operate(client int64) call {
	c := call{client: client}
	c.Call = r.clock.Add(1)
	maybeYield()
	if r.depth.Load() < deepest && rand.IntN(2) == 0 {
		c.Kind, c.value, c.hasValue = history.Enq, r.values.Add(1), true
		if r.modulus > 0 {
			c.value %= r.modulus
		}
		r.queue.enqueue(c.value)
		r.depth.Add(1)
	} else {
		c.Kind = history.Deq
		if c.value, c.hasValue = r.queue.dequeue(); c.hasValue {
			r.depth.Add(-1)
		}
	}
	maybeYield()
	c.Return = r.clock.Add(1)
	maybeYield()
	return c
}

// maybeYield makes operations overlap. Left alone, each goroutine would finish
// so short a run before the next one started.
func maybeYield() {
	if rand.IntN(3) == 0 {
		runtime.Gosched()
	}
}

func toHistory(calls []call) *history.History {
	slices.SortFunc(calls, func(a, b call) int { return cmp.Compare(a.Call, b.Call) })
	h := new(history.History)
	for _, c := range calls {
		c.Process = h.Processes.Int(c.client)
		if c.hasValue {
			c.Value = h.Values.Int(c.value)
		}
		h.Add(c.Op)
	}
	return h
}
