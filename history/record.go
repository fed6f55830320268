package history

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
	"time"
)

// A Recorder records what goroutines do to one queue of T, which must start
// empty. Each goroutine takes a [Client] of its own. Clients share no lock or
// counter, so recording neither serialises the queue nor hides its races from
// the race detector.
//
// Values are kept as they are until History passes them to [ValueOf]. The
// contents of a recorded slice or map must therefore not change.
//
// The zero Recorder is ready to use. It must not be copied after first use.
type Recorder[T any] struct {
	mu      sync.Mutex
	epoch   time.Time
	clients []*Client[T]
}

// Client returns a new client. Clients are numbered from 0, and the number is
// the Process of their operations.
func (r *Recorder[T]) Client() *Client[T] {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.clients) == 0 {
		r.epoch = time.Now()
	}
	c := &Client[T]{epoch: r.epoch, number: len(r.clients)}
	r.clients = append(r.clients, c)
	return c
}

// History returns the operations so far, in the order of their calls, with
// times in nanoseconds. It may be called at any moment, and more than once:
// operations that are still blocked or running are pending in the result.
// The only error is a value that [ValueOf] refuses.
func (r *Recorder[T]) History() (*History, error) {
	entries := r.cut()
	slices.SortStableFunc(entries, func(a, b entry[T]) int { return cmp.Compare(a.call, b.call) })
	h := &History{Ops: make([]Op, 0, len(entries))}
	for _, e := range entries {
		op := Op{Kind: e.kind, Call: e.call, Return: e.ret, Pending: e.state == running, Process: h.Processes.Int(int64(e.client))}
		if e.hasValue {
			var err error
			if op.Value, err = ValueOf(&h.Values, e.value); err != nil {
				return nil, fmt.Errorf("%s by client %d: %w", e.kind, e.client, err)
			}
		}
		h.Add(op)
	}
	return h, nil
}

// cut copies the logs while it holds every client's lock at once. Copied one
// after another, a late log could show the dequeue of a value whose enqueue
// began after an early log was copied. As it is, an operation that is missing
// has yet to touch the queue, and so has affected none that has returned.
func (r *Recorder[T]) cut() []entry[T] {
	r.mu.Lock()
	defer r.mu.Unlock()
	size := 0
	for _, c := range r.clients {
		c.mu.Lock()
		size += len(c.log)
	}
	entries := make([]entry[T], 0, size)
	for _, c := range r.clients {
		entries = append(entries, c.log...)
		c.mu.Unlock()
	}
	return slices.DeleteFunc(entries, func(e entry[T]) bool { return e.state == discarded })
}
