package queuetest

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"sync/atomic"
	"time"
)

const (
	// mostGoroutines ends a replay early, if each queue leaves goroutines of its own behind.
	mostGoroutines = 20_000

	// A player looks so many times for a call that may begin, before it turns to a new round.
	looks = 300
)

// A replay runs the rounds of one Scenario.
type replay[E any] struct {
	Scenario[E]
	ctx    context.Context
	after  []uint64 // by call, the set that must return first
	beside []uint64 // by call, the set that may overlap it
	all    uint64   // the set of the scenario's calls
	spares []int    // the values that no call enqueues

	current atomic.Pointer[round[E]]
	rounds  atomic.Int64
	blocks  atomic.Bool // whether a call has had to be released
	over    atomic.Bool
	failure atomic.Pointer[string] // the first
}

// A player is a goroutine that makes calls.
type player[E any] struct {
	round atomic.Pointer[round[E]]
	ended atomic.Bool

	// These belong to the watcher: what it last saw, and since when.
	seen  *round[E]
	clock uint32
	since time.Time
}

func newReplay[E any](ctx context.Context, s Scenario[E]) *replay[E] {
	r := &replay[E]{Scenario: s, ctx: ctx, all: 1<<len(s.Calls) - 1}
	r.after, r.beside = make([]uint64, len(s.Calls)), make([]uint64, len(s.Calls))
	for n, c := range s.Calls {
		for _, earlier := range c.After {
			r.after[n] |= 1<<earlier | r.after[earlier]
		}
		for other := range n {
			if r.after[n]>>other&1 == 0 {
				r.beside[n] |= 1 << other
				r.beside[other] |= 1 << n
			}
		}
	}
	for k := range s.Values() {
		if !slices.ContainsFunc(s.Calls, func(c Call) bool { return c.Enqueue && c.Value == k }) {
			r.spares = append(r.spares, k)
		}
	}
	return r
}

func (r *replay[E]) allows(kind string) bool { return slices.Contains(r.Allow, kind) }

func (r *replay[E]) fail(text string) {
	r.failure.CompareAndSwap(nil, &text)
	r.over.Store(true)
}

// run starts the players, and watches them until they end or there is a failure. Those
// that are blocked for good are abandoned.
func (r *replay[E]) run() {
	defer widen()()
	defer r.over.Store(true)
	players := make([]*player[E], 1)
	if r.Duration > 0 {
		players = make([]*player[E], max(4, len(r.Calls)))
	}
	for n := range players {
		p := &player[E]{}
		players[n] = p
		go func() {
			defer p.ended.Store(true)
			r.guard(nil, func() { r.play(p) })
		}()
	}
	end, goroutines := time.Now().Add(r.Duration), runtime.NumGoroutine()
	for len(players) > 0 && r.failure.Load() == nil && r.ctx.Err() == nil {
		time.Sleep(tick / 4)
		if time.Now().After(end) || runtime.NumGoroutine() > goroutines+mostGoroutines {
			r.over.Store(true)
		}
		players = slices.DeleteFunc(players, func(p *player[E]) bool { return p.ended.Load() || !r.tend(p) })
	}
}

// guard runs the queue's code, in a round unless that is nil, and reports a panic.
func (r *replay[E]) guard(in *round[E], work func()) {
	returned := false
	defer func() {
		if returned {
			return
		}
		text := ending(recover()) + " (" + panics + ")\n"
		if in != nil && r.allows(panics) {
			r.abandon(in)
			return
		} else if in != nil {
			text += in.describe(in.outcomes(nil))
		}
		r.fail(text + string(debug.Stack()))
	}()
	work()
	returned = true
}

// abandon lets no more calls of a round begin, and expects nothing of those under way.
func (r *replay[E]) abandon(in *round[E]) {
	in.abandoned.Store(true)
	in.claimed.Or(r.all)
}

// play takes part in one round after another, and in at least one.
func (r *replay[E]) play(p *player[E]) {
	referee := r.newReferee()
	var next *round[E]
	for first := true; first || r.Duration > 0 && !r.over.Load(); first = false {
		in := r.current.Load()
		if in == nil || !r.awaitCall(in) {
			if next == nil {
				next = r.newRound()
			}
			if next == nil {
				return
			}
			if !r.current.CompareAndSwap(in, next) {
				continue
			}
			in, next = next, nil
			r.rounds.Add(1)
		}
		p.round.Store(in)
		for n, ok := r.claim(in); ok; n, ok = r.claim(in) {
			if r.wouldWaitInVain(in, n) {
				r.abandon(in)
				referee.judge(in)
				break
			}
			if r.Duration > 0 {
				dawdle()
			}
			r.guard(in, func() { in.perform(n, r.Calls[n]) })
			// A run that is made once is judged as it goes, since a later call may wait.
			if r.Duration == 0 || in.cut.Load() || in.returned.Load() == r.all {
				referee.judge(in)
			}
		}
		r.releaseAll(in)
		p.round.Store(nil)
	}
}

func (r *replay[E]) newRound() *round[E] {
	in := &round[E]{values: r.Values(), records: make([]record[E], 2*len(r.Calls))}
	if in.enqueue, in.dequeue = r.New(); in.enqueue == nil || in.dequeue == nil {
		r.fail("the constructor failed")
		return nil
	}
	return in
}

// ready returns the calls that may begin and are not among those claimed.
func (r *replay[E]) ready(in *round[E], claimed uint64) (set uint64) {
	returned := in.returned.Load()
	for n, after := range r.after {
		if after&^returned == 0 {
			set |= 1 << n
		}
	}
	return set &^ claimed
}

// awaitCall reports whether a call of the round may begin, now or in a moment. If not,
// whoever is in the middle of a call is left to finish the round.
func (r *replay[E]) awaitCall(in *round[E]) bool {
	for range looks {
		if claimed := in.claimed.Load(); claimed == r.all || r.ready(in, claimed) != 0 {
			return claimed != r.all
		}
	}
	return false
}

// claim takes a call that may begin: mostly the first, as in the counterexample.
func (r *replay[E]) claim(in *round[E]) (n int, ok bool) {
	for r.failure.Load() == nil {
		claimed := in.claimed.Load()
		set := r.ready(in, claimed)
		if set == 0 {
			break
		}
		for r.Duration > 0 && set&(set-1) != 0 && rand.IntN(4) == 0 {
			set &= set - 1
		}
		if n = bits.TrailingZeros64(set); in.claimed.CompareAndSwap(claimed, claimed|1<<n) {
			return n, true
		}
	}
	return 0, false
}

// dawdle delays a call by a random time, so that calls meet at all offsets. As in
// [worker.pace], a nap serves to interrupt some other thread when it ends.
func dawdle() {
	if rand.IntN(64) == 0 {
		nap()
		return
	}
	for range rand.IntN(1 << rand.IntN(8)) {
		rand.Uint32()
	}
}
