package history

import (
	"slices"
	"sync"
	"time"
)

// A Client records the operations of one goroutine. Sharing one is safe, but
// makes the goroutines synchronise with each other. A client may go on after
// it has left an operation pending.
type Client[T any] struct {
	epoch  time.Time
	number int
	queue  string

	mu  sync.Mutex // contended only by Recorder.History
	log []entry[T]

	_ [128]byte // keeps clients off each other's cache lines
}

// An entry is one call, which may stand for several operations.
type entry[T any] struct {
	call, ret int64
	value     T
	batch     []T // only ever appended to, so a copy of the entry can be read without the lock
	most      int // how many values a batch dequeue may take; 0 or less for any number
	client    int32
	kind      Kind
	form      entryForm
	state     entryState
	hasValue  bool
}

type entryForm uint8

const (
	single entryForm = iota
	batch
	drain
)

type entryState uint8

const (
	running entryState = iota
	returned
	inDoubt
	failed
	discarded
)

func (e *entry[T]) pending() bool { return e.state == running || e.state == inDoubt }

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
	return EnqueueCall[T]{c.start(entry[T]{kind: Enq, value: v, hasValue: true})}
}

// StartEnqueueBatch records the call of an enqueue of several values, which the
// queue may take in any order. If each can fail on its own, start an enqueue for each.
func (c *Client[T]) StartEnqueueBatch(values ...T) EnqueueCall[T] {
	return EnqueueCall[T]{c.start(entry[T]{kind: Enq, form: batch, batch: slices.Clone(values)})}
}

// StartDequeue records the call of a dequeue. Call it before the real one.
func (c *Client[T]) StartDequeue() DequeueCall[T] {
	return DequeueCall[T]{c.start(entry[T]{kind: Deq})}
}

// StartDequeueBatch records the call of a dequeue of up to most values, in any order.
// While it is pending it may have taken that many, or any number if most is 0.
func (c *Client[T]) StartDequeueBatch(most int) BatchCall[T] {
	return BatchCall[T]{c.start(entry[T]{kind: Deq, form: batch, most: most})}
}

// StartDrain records the call of a drain, which takes values for good, in any order,
// until it finds the queue empty. What it takes needs no ack. While it is pending it
// may have taken any values.
func (c *Client[T]) StartDrain() BatchCall[T] {
	return BatchCall[T]{c.start(entry[T]{kind: Deq, form: drain})}
}

// StartAck records the call that tells a broker that the values are done with.
func (c *Client[T]) StartAck(values ...T) AnswerCall[T] { return c.startAnswer(Ack, values) }

// StartNack records the call that gives the values back to a broker.
func (c *Client[T]) StartNack(values ...T) AnswerCall[T] { return c.startAnswer(Nack, values) }

func (c *Client[T]) startAnswer(kind Kind, values []T) AnswerCall[T] {
	if len(values) == 1 {
		return AnswerCall[T]{c.start(entry[T]{kind: kind, value: values[0], hasValue: true})}
	}
	return AnswerCall[T]{c.start(entry[T]{kind: kind, form: batch, batch: slices.Clone(values)})}
}

// start reads the clock last, so that growing the log does not widen the interval.
func (c *Client[T]) start(e entry[T]) openCall[T] {
	c.mu.Lock()
	defer c.mu.Unlock()
	e.client = int32(c.number)
	c.log = append(reserve(c.log, 1), e)
	i := len(c.log) - 1
	c.log[i].call = int64(time.Since(c.epoch))
	return openCall[T]{c, i}
}
