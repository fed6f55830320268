package history

import "time"

// An openCall is what all calls under way have: a place in a client's log, and the
// two ways to end in an error.
type openCall[T any] struct {
	client *Client[T]
	index  int
}

// Fail records that the call certainly had no effect, beyond any values that it is
// already recorded to have taken. Use it only when the queue itself said so, or the
// request was never sent. A failed enqueue is kept in [History.Failed], for reports.
func (o openCall[T]) Fail() { o.advance(failed, nil, nil) }

// InDoubt records that the call timed out, or ended in any error that leaves its
// outcome unknown. It stays pending: it may take effect at any later time, or never.
func (o openCall[T]) InDoubt() { o.advance(inDoubt, nil, nil) }

// advance adds what a call took, and gives it a new state, unless it has already ended.
func (o openCall[T]) advance(state entryState, took *T, more []T) {
	c := o.client
	c.mu.Lock()
	defer c.mu.Unlock()
	e := &c.log[o.index]
	if e.state != running {
		return
	}
	e.ret, e.state = int64(time.Since(c.epoch)), state
	if e.batch = append(e.batch, more...); took != nil {
		e.value, e.hasValue = *took, true
	}
}

// An EnqueueCall is an enqueue under way. It is pending until one of its methods
// says otherwise. Only the first call counts.
type EnqueueCall[T any] struct{ openCall[T] }

// Done records that the enqueue has returned, and succeeded.
func (e EnqueueCall[T]) Done() { e.advance(returned, nil, nil) }

// Discard leaves out an enqueue that certainly had no effect, such as one that
// a full queue refused. Unlike Fail, it leaves no trace.
func (e EnqueueCall[T]) Discard() { e.advance(discarded, nil, nil) }

// A DequeueCall is a dequeue under way. It is pending until one of its methods
// says otherwise. Only the first call counts.
type DequeueCall[T any] struct{ openCall[T] }

// Took records that the dequeue has returned v.
func (d DequeueCall[T]) Took(v T) { d.advance(returned, &v, nil) }

// Empty records that the dequeue has returned, and found the queue empty.
func (d DequeueCall[T]) Empty() { d.advance(returned, nil, nil) }

// Discard leaves out a dequeue that certainly took nothing, and that does not
// claim that the queue was empty.
func (d DequeueCall[T]) Discard() { d.advance(discarded, nil, nil) }

// An AnswerCall is an ack or a nack under way. It is pending until one of its
// methods says otherwise. Only the first call counts.
type AnswerCall[T any] struct{ openCall[T] }

// Done records that the broker has confirmed the answer. One that was only sent
// may yet be lost, and is in doubt.
func (a AnswerCall[T]) Done() { a.advance(returned, nil, nil) }

// A BatchCall is a drain, or a dequeue of several values, under way. It is pending
// until Done or Fail. After those or InDoubt, no further call counts.
type BatchCall[T any] struct{ openCall[T] }

// Took records values that have come out. Call it as often as they do, and then end the call.
func (b BatchCall[T]) Took(values ...T) { b.advance(running, nil, values) }

// Done records that the call has returned, and took no other values. A drain has then
// found the queue empty, and so has a batch dequeue that took nothing.
func (b BatchCall[T]) Done() { b.advance(returned, nil, nil) }
