package runtime

import (
	"context"
	"time"
)

// A rootContext is never done, and has no values.
type rootContext struct{ todo bool }

func (rootContext) Deadline() (deadline time.Time, ok bool) { return deadline, false }
func (rootContext) Done() <-chan struct{}                   { return nil }
func (rootContext) Err() error                              { return nil }
func (rootContext) Value(any) any                           { return nil }

// ContextBackground is context.Background.
func ContextBackground() context.Context { return rootContext{} }

// ContextTODO is context.TODO.
func ContextTODO() context.Context { return rootContext{todo: true} }

func checkParent(parent context.Context) {
	if parent == nil {
		panic("cannot create context from nil parent")
	}
}

type valueContext struct {
	context.Context
	key, value any
}

// ContextWithValue is context.WithValue.
func ContextWithValue(parent context.Context, key, value any) context.Context {
	if checkParent(parent); key == nil {
		panic("nil key")
	}
	hash(key)
	return &valueContext{parent, key, value}
}

func (c *valueContext) Value(key any) any {
	if key == c.key {
		return c.value
	}
	return c.Context.Value(key)
}

type detachedContext struct {
	rootContext
	parent context.Context
}

// ContextWithoutCancel is context.WithoutCancel.
func ContextWithoutCancel(parent context.Context) context.Context {
	checkParent(parent)
	return detachedContext{parent: parent}
}

func (c detachedContext) Value(key any) any {
	if key == (nearest{}) {
		return nil
	}
	return c.parent.Value(key)
}

// nearest is the key for which Value gives the innermost cancelContext.
type nearest struct{}

// A cancelContext keeps its state in the signal of its Done channel. Only cause ever changes
// besides, and it is read only once the context is done.
type cancelContext struct {
	parent      context.Context
	done        chan struct{}
	hasDeadline bool
	cause       error // that was given to cancel
	lateCause   error // for the deadline
}

func derive(parent context.Context, hasDeadline bool) *cancelContext {
	checkParent(parent)
	c := &cancelContext{parent: parent, done: make(chan struct{}), hasDeadline: hasDeadline}
	above, own := modelOf(parent.Done()), modelOf(c.done)
	own.signal = signal{set: true, expires: hasDeadline, parent: above}
	if above != nil {
		enter()
		if above.closed {
			own.closed, own.signal.reason = true, inherited
		}
		leave("", own)
	}
	return c
}

// end makes c done, unless it already is. Other threads may see that before they see it of
// the contexts derived from c.
func (c *cancelContext) end(why reason, cause error) {
	enter()
	own := modelOf(c.done)
	if !own.poll() {
		own.shut()
		own.signal.reason, c.cause = why, cause
	}
	leave("cancel %s", c)

	enter()
	own.signal.spread = true
	own.parked.wake()
	leave("", c)
}

func (c *cancelContext) cancel() { c.end(cancelled, nil) }

func (c *cancelContext) state() reason {
	enter()
	own := modelOf(c.done)
	own.poll()
	why := own.signal.reason
	leave("ask whether %s is done", c)
	return why
}

func (c *cancelContext) Done() <-chan struct{} { return c.done }

func (c *cancelContext) Err() error {
	switch c.state() {
	case cancelled:
		return context.Canceled
	case expired:
		return context.DeadlineExceeded
	case inherited:
		return c.parent.Err()
	}
	return nil
}

func (c *cancelContext) Deadline() (time.Time, bool) {
	if c.hasDeadline {
		return time.Now(), true // one unknown instant is like another
	}
	return c.parent.Deadline()
}

func (c *cancelContext) Value(key any) any {
	if key == (nearest{}) {
		return c
	}
	return c.parent.Value(key)
}

// ContextCause is context.Cause.
func ContextCause(ctx context.Context) error {
	err := ctx.Err()
	if err == nil {
		return nil
	}
	c, ok := ctx.Value(nearest{}).(*cancelContext)
	if !ok {
		return err
	}
	switch why := c.state(); {
	case why == notDone:
		return err
	case why == inherited:
		return ContextCause(c.parent)
	case why == cancelled && c.cause != nil:
		return c.cause
	case why == expired && c.lateCause != nil:
		return c.lateCause
	}
	return c.Err()
}

// ContextWithCancel is context.WithCancel.
func ContextWithCancel(parent context.Context) (context.Context, context.CancelFunc) {
	c := derive(parent, false)
	return c, c.cancel
}

// ContextWithCancelCause is context.WithCancelCause.
func ContextWithCancelCause(parent context.Context) (context.Context, context.CancelCauseFunc) {
	c := derive(parent, false)
	return c, func(cause error) { c.end(cancelled, cause) }
}

// ContextWithTimeout is context.WithTimeout.
func ContextWithTimeout(parent context.Context, timeout time.Duration) (context.Context, context.CancelFunc) {
	return ContextWithTimeoutCause(parent, timeout, nil)
}

// ContextWithTimeoutCause is context.WithTimeoutCause.
func ContextWithTimeoutCause(parent context.Context, timeout time.Duration, cause error) (context.Context, context.CancelFunc) {
	c := derive(parent, true)
	if c.lateCause = cause; timeout <= 0 {
		c.end(expired, nil)
	}
	return c, c.cancel
}

// ContextWithDeadline is context.WithDeadline.
func ContextWithDeadline(parent context.Context, deadline time.Time) (context.Context, context.CancelFunc) {
	return ContextWithDeadlineCause(parent, deadline, nil)
}

// ContextWithDeadlineCause is context.WithDeadlineCause. The deadline may pass at any moment.
func ContextWithDeadlineCause(parent context.Context, deadline time.Time, cause error) (context.Context, context.CancelFunc) {
	if deadline.IsZero() {
		refuse("a context whose deadline may be the zero Time")
	}
	return ContextWithTimeoutCause(parent, time.Hour, cause)
}

// ContextAfterFunc is context.AfterFunc.
func ContextAfterFunc(ctx context.Context, action func()) (stop func() bool) {
	c, taken := derive(ctx, false), false
	take := func() bool {
		enter()
		first := !taken
		taken = true
		leave("", c)
		return first
	}
	go func() {
		if <-c.done; take() {
			action()
		}
	}()
	return func() bool {
		stopped := c.state() == notDone && take()
		c.cancel() // lets the goroutine end
		return stopped
	}
}
