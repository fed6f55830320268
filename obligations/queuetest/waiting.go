package queuetest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"
)

// tend looks after a player that may be blocked, and reports whether to go on watching it.
func (r *replay[E]) tend(p *player[E]) bool {
	in := p.round.Load()
	if in == nil {
		return true
	}
	if clock := in.clock.Load(); in != p.seen || clock != p.clock {
		p.seen, p.clock, p.since = in, clock, time.Now()
		return true
	}
	patience := time.Duration(0)
	if r.Duration == 0 {
		patience = r.Timeout / 10 // there is no other round, so do not cut this one for being slow
	}
	still, waiting := time.Since(p.since), r.waitingIn(in)
	switch {
	case still > r.Timeout && (waiting.enqueues || waiting.dequeues):
		if waiting.isOwed(r.Room) && !in.abandoned.Load() && !r.allows(deadlock) {
			r.newReferee().judge(in) // a fault in the history may be the cause
			r.fail(fmt.Sprintf("a call did not return within %v, although %s (%s)\n%s", r.Timeout, waiting.reason(r.Room), deadlock, in.describe(in.outcomes(nil))))
		}
		return false
	case still > patience:
		if extra := r.release(in); extra != nil {
			r.blocks.Store(true)
			go extra()
		}
	}
	return true
}

// wouldWaitInVain reports whether a claimed call would only block its player: every call that
// it was to overlap has returned, and it has a right to wait.
func (r *replay[E]) wouldWaitInVain(in *round[E], n int) bool {
	return r.blocks.Load() && r.beside[n] != 0 && r.beside[n]&^in.returned.Load() == 0 && !in.cut.Load() && r.waitingIn(in).isLawful(r.Room)
}

// releaseAll lets go of the calls that rightly wait, so that their players need not wait for
// the watcher. It often gives them time first, in which they may show a fault.
func (r *replay[E]) releaseAll(in *round[E]) {
	for in.returned.Load()&r.all != r.all && r.waitingIn(in).isLawful(r.Room) {
		if dawdle(); rand.IntN(4) == 0 {
			nap()
		}
		extra := r.release(in)
		if extra == nil {
			return
		}
		extra()
	}
}

// release returns a function that makes an extra call for one that rightly waits, or nil if
// there is no need. It stops the scenario's own calls, so that no more enqueues or dequeues
// overlap than the scenario lets.
func (r *replay[E]) release(in *round[E]) func() {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.abandoned.Load() || !r.standstill(in).isLawful(r.Room) {
		return nil
	}
	if !in.cut.Swap(true) {
		in.begun = in.claimed.Or(r.all)
	}
	waiting, k := r.standstill(in), len(in.extras) // again, as a call may have begun
	extra := Call{Enqueue: waiting.dequeues}
	if !waiting.isLawful(r.Room) || k == len(r.Calls) || extra.Enqueue && k >= len(r.spares) {
		return nil
	}
	if extra.Enqueue {
		extra.Value = r.spares[k]
	}
	n := len(r.Calls) + k
	in.extras, in.begun = append(in.extras, extra), in.begun|1<<n
	return func() { r.guard(in, func() { in.perform(n, extra) }) }
}

// A standstill is the kinds of call that are under way, and how many values the queue holds.
type standstill struct {
	enqueues, dequeues bool
	held               int
}

func (r *replay[E]) waitingIn(in *round[E]) standstill {
	in.mu.Lock()
	defer in.mu.Unlock()
	return r.standstill(in)
}

// standstill needs the round's mutex.
func (r *replay[E]) standstill(in *round[E]) (s standstill) {
	returned, begun := in.returned.Load(), in.claimed.Load()
	if in.cut.Load() {
		begun = in.begun
	}
	for n, c := range slices.Concat(r.Calls, in.extras) {
		switch bit := uint64(1) << n; {
		case returned&bit == 0 && begun&bit != 0:
			s.enqueues, s.dequeues = s.enqueues || c.Enqueue, s.dequeues || !c.Enqueue
		case returned&bit == 0 || !in.records[n].ok:
		case c.Enqueue:
			s.held++
		default:
			s.held--
		}
	}
	return s
}

// isOwed reports whether one of the calls ought to return with no help.
func (s standstill) isOwed(room int) bool {
	return s.enqueues && s.dequeues || s.dequeues && s.held > 0 || s.enqueues && s.held < room
}

// isLawful reports whether calls are under way, and all of them may wait.
func (s standstill) isLawful(room int) bool { return (s.enqueues || s.dequeues) && !s.isOwed(room) }

func (s standstill) reason(room int) string {
	switch {
	case s.dequeues && s.held > 0:
		return "the queue holds a value for a dequeue to take"
	case s.enqueues && s.held < room:
		return "the queue has room for an enqueue"
	}
	return "an enqueue and a dequeue both wait"
}
