package runtime

const (
	maxBuffered = 1 << 20 // cells that are zero take no space
	maxBytes    = 1 << 48 // what compiled Go can allocate on a 64-bit machine
)

// A Chan is a channel. Each element is wrapped in a struct and held in an interface, so one
// model serves every type. The nil interface stands for the zero element.
//
// Sends and receives are in select.go.
type Chan struct {
	closed   bool // first, so that an unsafe read of the runtime's own count is refused
	capacity int
	length   int
	buffer   [maxBuffered]any // oldest first
	parked   parking
	alarm    alarm
	signal   signal
}

// MakeChan is make(chan T, capacity), for a T of the given size.
func MakeChan(capacity, elementBytes int) *Chan {
	if capacity < 0 || elementBytes > 0 && capacity > maxBytes/elementBytes {
		fail("makechan: size out of range")
	}
	return &Chan{capacity: capacity}
}

// Len is len(c).
func (c *Chan) Len() int {
	if c == nil {
		return 0
	}
	enter()
	n := c.length
	if c.alarm.set {
		n = c.alarm.hidden()
	}
	leave("read the length of %s", c)
	return n
}

// Cap is cap(c).
func (c *Chan) Cap() int {
	if c == nil {
		return 0
	}
	enter()
	n := c.capacity
	if c.alarm.set {
		n = c.alarm.hidden()
	}
	leave("", c)
	return n
}

// Close is close(c).
func (c *Chan) Close() {
	if c == nil {
		fail("close of nil channel")
	}
	enter()
	again := c.closed
	c.shut()
	leave("close %s", c)
	if again {
		fail("close of closed channel")
	}
}

func (c *Chan) shut() {
	c.closed = true
	c.parked.wake()
}

// meets reports whether a sender and a receiver must meet to pass a value over c.
func (c *Chan) meets() bool { return c.capacity == 0 && !c.signal.set }

func (c *Chan) push(element any) {
	if c.length == maxBuffered {
		refuse("a channel that holds over 2^20 values")
	}
	c.buffer[c.length] = element
	c.length++
	c.parked.wake()
}

// pop shifts the rest down, so that equal contents are equal states.
func (c *Chan) pop() any {
	element := c.buffer[0]
	c.length--
	for i := range c.length {
		c.buffer[i] = c.buffer[i+1]
	}
	c.buffer[c.length] = nil
	c.parked.wake()
	return element
}

// An alarm marks the channel of a timer. It needs no thread to send: while it runs, a receive
// may take a tick at any moment, and a select may pass it over.
type alarm struct {
	set     bool
	tick    any // the element that it delivers
	running bool
	repeats bool // whether it still runs after a tick
}

// ring returns a tick of a running alarm.
func (a *alarm) ring() any {
	a.running = a.repeats
	return a.tick
}

// hidden returns the length or capacity that a timer's channel shows.
func (alarm) hidden() int {
	if oldTimers() {
		refuse("len or cap of a timer's channel, in a module for a Go before 1.23")
	}
	return 0
}
