package queuetest

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

const (
	tick = time.Millisecond // how often the goroutines are looked at

	// Producers wait while the queue is deeper than this. Most races are near
	// empty, and a slow consumer would take long to drain a deep queue.
	deepest = 1000

	// The history so far is checked after this many values, and then ever more
	// rarely, so that a plain fault ends the run while the file is still small.
	firstCheck = 2000
)

// A run is one stress of one queue. Only the test's goroutine writes its flags,
// so that reading them does not synchronise the workers with each other.
type run struct {
	Options
	enqueue  func(*client, int) bool
	dequeue  func() (int, bool)
	recorder history.Recorder[int]

	paused, stopProducers, stopConsumers, over atomic.Bool

	crash atomic.Pointer[string] // the first panic

	workers crew
	feeder  crew // the last extra enqueue
	extras  int
	owed    []int  // the values that the drain had to find
	stuck   string // what made no progress
}

// stress runs each phase once the goroutines of the last have ended, which
// keeps within Producers and Consumers.
func (r *run) stress(ctx context.Context) {
	defer widen()()
	defer r.finish()
	var producers, consumers crew
	for range r.Consumers {
		consumers = append(consumers, r.start(r.consume))
	}
	for p := range r.Producers {
		producers = append(producers, r.start(func(w *worker) { r.produce(w, p+1) }))
	}
	if !r.load(ctx, producers, consumers) {
		return
	}
	r.stopConsumers.Store(true)
	if !r.release(ctx, consumers) || !r.drain(ctx) {
		return
	}
	// One dequeue more shows whether anything is left that should not be.
	r.release(ctx, crew{r.start(func(w *worker) { w.client.Dequeue(r.dequeue) })})
}

// load lets the producers work, and waits for them to end.
func (r *run) load(ctx context.Context, producers, consumers crew) bool {
	end, checkAt := time.Now().Add(r.Duration), int64(firstCheck)
	for producers.busy() > 0 && time.Now().Before(end) && r.sound(ctx) {
		depth := producers.progress() - consumers.progress()
		if -depth/10 > int64(r.Values) {
			break // values from nowhere would fill the memory
		}
		if done := producers.progress(); done > checkAt {
			if checkAt = 8 * done; r.violated(ctx) {
				break
			}
		}
		r.paused.Store(depth > deepest)
		time.Sleep(tick)
	}
	r.stopProducers.Store(true)
	return r.await(ctx, producers, "an enqueue did not return", func() {})
}

// release waits for dequeues that may be blocked, and feeds them a value each.
// Further values, which a sound queue does not need, come slowly.
func (r *run) release(ctx context.Context, c crew) bool {
	fed, last := 0, time.Now()
	return r.await(ctx, c, "a dequeue did not return", func() {
		if r.feeder.busy() > 0 || fed >= len(c) && time.Since(last) < r.Timeout/20 {
			return
		}
		fed, last = fed+1, time.Now()
		r.extras++
		v := r.Values + r.extras
		r.feeder = crew{r.start(func(w *worker) { r.enqueue(w.client, v) })}
	})
}

// drain dequeues until every acknowledged value is out, or the queue is empty.
func (r *run) drain(ctx context.Context) bool {
	h, _ := r.recorder.History() // an int is never refused
	r.owed = missing(h)
	left := make(map[int]bool, len(r.owed))
	for _, v := range r.owed {
		left[v] = true
	}
	trustEmpty := !slices.Contains(r.Allow, witness.VWit)
	drainer := crew{r.start(func(w *worker) {
		for len(left) > 0 && !r.over.Load() {
			v, ok := w.client.Dequeue(r.dequeue)
			if !ok && trustEmpty {
				return
			}
			w.pace(ok && left[v])
			if ok {
				delete(left, v)
			}
		}
	})}
	if r.await(ctx, drainer, "the drain found no more of the values enqueued", func() {}) {
		return true
	}
	r.over.Store(true)
	r.release(ctx, drainer)
	return false
}

// await reports whether c ended. It calls nudge at each tick until then, and
// gives up once c has made no progress for Timeout.
func (r *run) await(ctx context.Context, c crew, complaint string, nudge func()) bool {
	progress, since := c.progress(), time.Now()
	for time.Sleep(tick); c.busy() > 0 && r.sound(ctx); time.Sleep(tick) {
		if now := c.progress(); now != progress {
			progress, since = now, time.Now()
		} else if time.Since(since) > r.Timeout {
			if r.stuck == "" {
				r.stuck = fmt.Sprintf("%s within %v", complaint, r.Timeout)
			}
			return false
		}
		nudge()
	}
	return r.sound(ctx)
}

func (r *run) sound(ctx context.Context) bool { return ctx.Err() == nil && r.crash.Load() == nil }

// finish stops the workers, and gives them a moment to leave the queue. Those
// that are blocked for good are abandoned, and their operations stay pending.
func (r *run) finish() {
	r.stopProducers.Store(true)
	r.stopConsumers.Store(true)
	r.over.Store(true)
	for wait := 0; wait < 100 && r.workers.busy() > 0; wait++ {
		time.Sleep(tick)
	}
}

func (r *run) produce(w *worker, first int) {
	for v := first; v <= r.Values && !r.stopProducers.Load(); {
		if r.paused.Load() {
			nap()
			continue
		}
		w.pace(r.enqueue(w.client, v))
		v += r.Producers
	}
}

func (r *run) consume(w *worker) {
	for !r.stopConsumers.Load() {
		_, ok := w.client.Dequeue(r.dequeue)
		w.pace(ok)
	}
}
