package queuetest

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"
)

// A worker is one goroutine that uses the queue.
type worker struct {
	client    *client
	successes atomic.Int64
	failures  int // in a row
	ended     atomic.Bool
}

// start runs work in a new worker, and notes it if the queue ends the goroutine.
func (r *run) start(work func(*worker)) *worker {
	w := &worker{client: r.recorder.Client()}
	r.workers = append(r.workers, w)
	go func() {
		defer w.ended.Store(true)
		returned := false
		defer func() {
			if returned {
				return
			}
			text := ending(recover()) + "\n" + string(debug.Stack())
			r.crash.CompareAndSwap(nil, &text)
		}()
		work(w)
		returned = true
	}()
	return w
}

// ending says why a goroutine did not return from the queue, given what it recovered.
func ending(cause any) string {
	if cause == nil {
		return "the queue ended its goroutine, as t.Fatal and runtime.Goexit do"
	}
	return fmt.Sprintf("the queue panicked: %v", cause)
}

// pace follows each operation. Yields vary the order of the goroutines. Naps
// matter more: a thread that wakes displaces another at an arbitrary
// instruction, which is how operations come to overlap on few cores.
func (w *worker) pace(succeeded bool) {
	if succeeded {
		w.successes.Add(1)
		w.failures = 0
	} else {
		w.failures++
	}
	switch n := rand.IntN(256); {
	case n == 0 || w.failures > 8:
		nap()
	case n < 16 || !succeeded:
		runtime.Gosched()
	}
}

func nap() { time.Sleep(time.Microsecond + rand.N(50*time.Microsecond)) }

type crew []*worker

func (c crew) busy() (n int) {
	for _, w := range c {
		if !w.ended.Load() {
			n++
		}
	}
	return n
}

func (c crew) progress() (n int64) {
	for _, w := range c {
		n += w.successes.Load()
	}
	return n
}

// widened counts the runs under way, since parallel tests share GOMAXPROCS.
var widened struct {
	sync.Mutex
	runs, before int
}

// widen raises GOMAXPROCS until restore is called. With one thread, Go would
// interrupt an operation only about once in 10 ms.
func widen() (restore func()) {
	const threads = 4
	widened.Lock()
	defer widened.Unlock()
	if widened.runs++; widened.runs == 1 {
		if widened.before = runtime.GOMAXPROCS(0); widened.before < threads {
			runtime.GOMAXPROCS(threads)
		}
	}
	return func() {
		widened.Lock()
		defer widened.Unlock()
		if widened.runs--; widened.runs == 0 && widened.before < threads {
			runtime.GOMAXPROCS(widened.before)
		}
	}
}
