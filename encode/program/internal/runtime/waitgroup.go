package runtime

// SyncWaitGroup is sync.WaitGroup.
type SyncWaitGroup struct {
	counter  int32
	waiters  int // for the counter to reach zero
	released int // waiters for which it has, and that have not woken yet
}

// Add releases the waiters if it brings the counter to zero.
func (g *SyncWaitGroup) Add(delta int) {
	if g == nil {
		fail("nil dereference")
	}
	enter()
	g.counter += int32(delta)
	negative := g.counter < 0
	if g.counter == 0 {
		g.released, g.waiters = g.released+g.waiters, 0
	}
	leave("change the counter of %s", g)
	if negative {
		panic("sync: negative WaitGroup counter")
	}
}

// Done is Add(-1).
func (g *SyncWaitGroup) Done() { g.Add(-1) }

// Go runs task as one more goroutine of the group.
func (g *SyncWaitGroup) Go(task func()) {
	g.Add(1)
	go func() {
		task()
		g.Done()
	}()
}

// Wait panics, as the real one does, if the group is used again before it has woken.
func (g *SyncWaitGroup) Wait() {
	if g == nil {
		fail("nil dereference")
	}
	enter()
	if g.counter == 0 {
		leave("find the counter of %s zero", g)
		return
	}
	g.waiters++
	leave("start to wait for %s", g)

	enter()
	if g.released == 0 {
		wait("waits for %s", g)
	}
	g.released--
	reused := g.counter != 0
	leave("wake from %s", g)
	if reused {
		panic("sync: WaitGroup is reused before previous Wait has returned")
	}
}
