package history

import (
	"sync"
	"time"
)

// A Client records the operations of one goroutine. Sharing one is safe, but
// makes the goroutines synchronise with each other. A client may go on after
// it has left an operation pending.
type Client[T any] struct {
	epoch  time.Time
	number int

	mu  sync.Mutex // contended only by Recorder.History
	log []entry[T]

	_ [128]byte // keeps clients off each other's cache lines
}

type entry[T any] struct {
	call, ret int64
	value     T
	client    int
	kind      Kind
	state     entryState
	hasValue  bool
}

type entryState uint8

const (
	running entryState = iota
	returned
	discarded
)

// Enqueue records enqueue(v). The operation stays pending if enqueue panics or
// never returns. For an enqueue that can fail, use StartEnqueue.
func (c *Client[T]) Enqueue(v T, enqueue func(T)) {
	call := c.StartEnqueue(v)
	enqueue(v)
	call.Done()
}

// Dequeue records dequeue() and returns its results, of which false means that
// the queue was empty. The operation stays pending if dequeue panics or never
// returns. For a dequeue that can fail, use StartDequeue.
func (c *Client[T]) Dequeue(dequeue func() (T, bool)) (T, bool) {
	call := c.StartDequeue()
	v, ok := dequeue()
	if ok {
		call.Took(v)
	} else {
		call.Empty()
	}
	return v, ok
}

// StartEnqueue records the call of an enqueue. Call it before the real one.
func (c *Client[T]) StartEnqueue(v T) EnqueueCall[T] {
	return EnqueueCall[T]{c, c.start(entry[T]{kind: Enq, value: v, hasValue: true})}
}

// StartDequeue records the call of a dequeue. Call it before the real one.
func (c *Client[T]) StartDequeue() DequeueCall[T] {
	return DequeueCall[T]{c, c.start(entry[T]{kind: Deq})}
}

// An EnqueueCall is an enqueue under way. It is pending until one of its
// methods is called, so after a time-out, or any error that leaves the outcome
// in doubt, call neither. Only the first call counts.
type EnqueueCall[T any] struct {
	client *Client[T]
	index  int
}

// Done records that the enqueue has returned, and succeeded.
func (e EnqueueCall[T]) Done() { e.client.finish(e.index, returned, nil) }

// Discard leaves out an enqueue that certainly had no effect, such as one that
// a full queue refused.
func (e EnqueueCall[T]) Discard() { e.client.finish(e.index, discarded, nil) }

// A DequeueCall is a dequeue under way. It is pending until one of its methods
// is called, so after a time-out, or any error that leaves the outcome in
// doubt, call none. Only the first call counts.
type DequeueCall[T any] struct {
	client *Client[T]
	index  int
}

// Took records that the dequeue has returned v.
func (d DequeueCall[T]) Took(v T) { d.client.finish(d.index, returned, &v) }

// Empty records that the dequeue has returned, and found the queue empty.
func (d DequeueCall[T]) Empty() { d.client.finish(d.index, returned, nil) }

// Discard leaves out a dequeue that certainly took nothing, and that does not
// claim that the queue was empty.
func (d DequeueCall[T]) Discard() { d.client.finish(d.index, discarded, nil) }

// start reads the clock last, so that growing the log does not widen the interval.
func (c *Client[T]) start(e entry[T]) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	e.client = c.number
	c.log = append(reserve(c.log, 1), e)
	i := len(c.log) - 1
	c.log[i].call = int64(time.Since(c.epoch))
	return i
}

func (c *Client[T]) finish(i int, state entryState, took *T) {
	c.mu.Lock()
	defer c.mu.Unlock()
	e := &c.log[i]
	if e.state != running {
		return
	}
	e.ret, e.state = int64(time.Since(c.epoch)), state
	if took != nil {
		e.value, e.hasValue = *took, true
	}
}
