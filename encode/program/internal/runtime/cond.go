package runtime

import "sync"

// SyncCond is sync.Cond. Each waiter has a bit of its own, so a signal goes to one that
// waited at the time, and no later one can take it.
type SyncCond struct {
	L sync.Locker

	waiting  uint64    // those inside Wait
	sleeping uint64    // those among them that nothing has woken
	self     *SyncCond // set on first use, to detect a copy
}

// SyncNewCond is sync.NewCond.
func SyncNewCond(l sync.Locker) *sync.Cond { return &sync.Cond{L: l} }

// use begins a section.
func (c *SyncCond) use() {
	if c == nil {
		fail("nil dereference")
	}
	enter()
	if c.self != nil && c.self != c {
		leave("", c)
		panic("sync.Cond is copied")
	}
	c.self = c
}

// Wait joins the waiters before it unlocks, and never wakes without a signal.
func (c *SyncCond) Wait() {
	c.use()
	me := ^c.waiting & (c.waiting + 1) // the lowest free bit
	if me == 0 {
		refuse("over 64 goroutines that wait on one sync.Cond")
	}
	c.waiting |= me
	c.sleeping |= me
	leave("start to wait on %s", c)
	c.L.Unlock()

	enter()
	if c.sleeping&me != 0 {
		wait("waits for a signal on %s", c)
	}
	c.waiting &^= me
	leave("wake from %s", c)
	c.L.Lock()
}

// Signal wakes any one waiter. The runtime wakes the oldest, but does not promise to.
func (c *SyncCond) Signal() {
	c.use()
	if c.sleeping == 0 {
		leave("signal %s, on which nothing waits", c)
		return
	}
	n := 0
	for rest := c.sleeping; rest != 0; rest &= rest - 1 {
		n++
	}
	rest := c.sleeping
	for range choose(n) {
		rest &= rest - 1
	}
	c.sleeping &^= rest & -rest
	leave("signal %s", c)
}

// Broadcast wakes every waiter.
func (c *SyncCond) Broadcast() {
	c.use()
	c.sleeping = 0
	leave("broadcast on %s", c)
}
