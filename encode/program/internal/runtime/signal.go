package runtime

// A signal marks the Done channel of a context. Nothing is sent on it, and it needs no thread
// to close it for a deadline or for its parent: whoever looks at it decides if that happened.
type signal struct {
	set     bool
	expires bool  // whether it has a deadline of its own
	parent  *Chan // the Done channel of the parent context
	// spread is set once cancel has returned, by when all derived contexts are done too.
	spread bool
	reason reason
}

// A reason says why a context is done.
type reason int

const (
	notDone reason = iota
	cancelled
	expired
	inherited
)

// closing says whether c is closed, or could be by now.
func (c *Chan) closing() readiness {
	if c.closed {
		return ready
	}
	r := blocked
	for d := c; d != nil; d = d.signal.parent {
		if d.signal.spread {
			return ready
		}
		if d.closed || d.signal.expires {
			r = perhaps
		}
	}
	return r
}

// catchUp closes c, for which closing is not blocked, and picks a reason that it could have.
func (c *Chan) catchUp() {
	for d := c; !d.closed; d = d.signal.parent {
		d.shut()
		parent := d.signal.parent
		if parent == nil || parent.closing() == blocked || d.signal.expires && !likely() {
			d.signal.reason = expired
			return
		}
		d.signal.reason = inherited
	}
}

// poll decides whether c is closed by now.
func (c *Chan) poll() bool {
	if r := c.closing(); r == ready || r == perhaps && !likely() {
		c.catchUp()
	}
	return c.closed
}
