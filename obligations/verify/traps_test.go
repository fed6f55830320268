package verify_test

import (
	"cmp"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/verify"
)

// A trap is a queue made to draw a wrong verdict. It gives the bodies of two
// methods; one that is left out is the plain one under the lock.
type trap struct {
	name, enq, deq string
	options        verify.Options
	verdict        verify.Verdict
	kind           verify.Name // of the counterexample
	open           verify.Name // an obligation that must not hold
	endless        bool        // there are too many states to enumerate
	cycles         bool        // the states are few, but no unrolling holds every run
}

const (
	locked   = "q.mu.Lock(); defer q.mu.Unlock()\n"
	plainEnq = locked + "q.push(v); return true"
	plainDeq = locked + "return q.pop()"
	polling  = "for { q.mu.Lock(); v, ok := q.pop(); q.mu.Unlock(); if ok { return v, true }; runtime.Gosched() }"
	counting = "for q.flag.Load() == 0 { q.count.Add(1) }\n"
)

func (c trap) source() string {
	return `package queue
import ("runtime"; "sync"; "sync/atomic")
type Queue struct {
	mu, other sync.Mutex
	rw sync.RWMutex
	flag, count atomic.Int64
	items []int
	plain int; word int32
}
func yield() { runtime.Gosched() }
func (q *Queue) push(v int) { q.items = append(q.items, v) }
func (q *Queue) pop() (v int, ok bool) {
	if ok = len(q.items) > 0; ok { v, q.items = q.items[0], q.items[1:] }
	return v, ok
}
func (q *Queue) Enqueue(v int) bool {
` + cmp.Or(c.enq, plainEnq) + "\n}\nfunc (q *Queue) Dequeue() (int, bool) {\n" + cmp.Or(c.deq, plainDeq) + "\n}\n"
}

var hangsAllowed = verify.Options{Allow: []verify.Name{verify.Deadlock}}

var traps = []trap{
	// Loops.
	{name: "endless loop", verdict: verify.Unknown, open: verify.Unwinding, endless: true, options: verify.Options{Ops: 2},
		enq: "q.flag.Store(1);" + plainEnq, deq: counting + plainDeq},
	{name: "fault beside an endless loop", verdict: verify.Violated, kind: verify.VRepet, endless: true,
		enq: "q.flag.Store(1);" + plainEnq, deq: counting + locked + "if len(q.items) == 0 { return 0, false }; return q.items[0], true"},
	{name: "fault after many retries", verdict: verify.Violated, kind: verify.VFresh,
		enq: "q.flag.Store(1); q.flag.Store(0);" + plainEnq,
		deq: "for n := 0; q.flag.Load() == 1; n++ { if n == 40 { return 0, true } }\n" + plainDeq},
	{name: "retries that undo their write", verdict: verify.Violated, kind: verify.VOrd, endless: true, options: hangsAllowed,
		enq: "if q.count.Load() > 0 { return true }; defer q.flag.Store(1);" + plainEnq,
		deq: "for q.flag.Load() == 0 { q.count.Add(1); q.count.Add(-1) }\n" + plainDeq},
	{name: "retries that store what was there", verdict: verify.Violated, kind: verify.VOrd,
		enq: "q.count.Store(1); if q.count.Load() == 1 { q.mu.Lock(); q.push(v); q.mu.Unlock() }; q.flag.Store(1); return true",
		deq: "for q.flag.Load() == 0 { q.count.Store(0) }\n" + plainDeq},
	{name: "wait loop that stores what was there", verdict: verify.Verified,
		deq: "for { q.mu.Lock(); q.plain = 0; v, ok := q.pop(); q.mu.Unlock(); if ok { return v, true } }", enq: locked + "q.plain = 1; q.push(v); return true"},
	{name: "race of stores that change nothing", verdict: verify.Verified, open: verify.RaceFreedom,
		enq: "defer q.flag.Store(1);" + plainEnq, deq: "for q.flag.Load() == q.count.Load() + int64(q.plain) { q.plain = 0 }\n" + plainDeq},
	{name: "wait loop", verdict: verify.Verified,
		deq: "q.mu.Lock(); for len(q.items) == 0 { q.mu.Unlock(); runtime.Gosched(); q.mu.Lock() }; defer q.mu.Unlock(); return q.pop()"},
	{name: "wait with no second look", verdict: verify.Violated, kind: verify.Panic,
		deq: "q.mu.Lock(); if len(q.items) == 0 { q.mu.Unlock(); yield(); q.mu.Lock() }; defer q.mu.Unlock(); v := q.items[0]; q.pop(); return v, true"},
	{name: "race only in a fruitless round", verdict: verify.Verified, open: verify.RaceFreedom,
		enq: "q.mu.Lock(); q.plain = 1; q.push(v); q.mu.Unlock(); q.flag.Store(1); return true",
		deq: "for q.flag.Load() == 0 { if q.plain == 2 { break } }\n" + plainDeq},
	{name: "race of a plain read with an atomic write", verdict: verify.Verified, open: verify.RaceFreedom, options: verify.Options{Ops: 2},
		enq: "atomic.StoreInt32(&q.word, 1);" + plainEnq, deq: "if q.word == 2 { return 0, true }\n" + plainDeq},

	// Locks.
	{name: "enqueue fails on TryLock", verdict: verify.Violated, kind: verify.VFull,
		enq: "if !q.mu.TryLock() { return false }; defer q.mu.Unlock(); q.push(v); return true"},
	{name: "spin on TryLock", verdict: verify.Verified, deq: "for !q.mu.TryLock() { yield() }; defer q.mu.Unlock(); return q.pop()"},
	{name: "empty on TryLock", verdict: verify.Violated, kind: verify.VWit,
		deq: "if !q.mu.TryLock() { return 0, false }; defer q.mu.Unlock(); return q.pop()"},
	{name: "TryLock sees a fruitless round", verdict: verify.Violated, kind: verify.VRepet,
		enq: locked + "if q.other.TryLock() { q.other.Unlock() } else { q.push(v) }; q.push(v); q.flag.Store(1); return true",
		deq: "for q.flag.Load() == 0 { q.other.Lock(); q.other.Unlock() }\n" + plainDeq},
	{name: "TryLock sees a fruitless reader", verdict: verify.Violated, kind: verify.VOrd, endless: true,
		enq: locked + "if q.rw.TryLock() { q.rw.Unlock(); q.push(v) }; q.flag.Store(1); return true",
		deq: "for q.flag.Load() == 0 { q.rw.RLock(); q.rw.RUnlock() }\n" + plainDeq},
	{name: "TryLock sees a gap in a wait loop", verdict: verify.Violated, kind: verify.VFresh,
		enq: "if q.count.Load() == 1 && q.other.TryLock() { if q.count.Load() == 1 { v = 0 }; q.other.Unlock() }; defer q.flag.Store(1);" + plainEnq,
		deq: "q.other.Lock(); q.count.Store(1); for q.flag.Load() == 0 { q.other.Unlock(); q.other.Lock() }; q.count.Store(0); q.other.Unlock()\n" + plainDeq},
	{name: "a load sees a fruitless round under a spin lock", verdict: verify.Violated, kind: verify.VFresh, options: verify.Options{Ops: 2},
		enq: "if q.count.Load() == 1 { v = 0 }; defer q.flag.Store(1);" + plainEnq,
		deq: "for q.flag.Load() == 0 { for !q.count.CompareAndSwap(0, 1) {}; q.count.Store(0) }\n" + plainDeq},
	{name: "a failed try sees a fruitless round under a spin lock", verdict: verify.Violated, kind: verify.VFresh, options: verify.Options{Ops: 2},
		enq: "if q.count.CompareAndSwap(0, 1) { q.count.Store(0) } else { v = 0 }; defer q.flag.Store(1);" + plainEnq,
		deq: "for q.flag.Load() == 0 { for !q.count.CompareAndSwap(0, 1) {}; q.count.Store(0) }\n" + plainDeq},
	{name: "a retry remembers a fruitless round under a spin lock", verdict: verify.Violated, kind: verify.VFresh, options: verify.Options{Ops: 2},
		enq: "for q.count.Swap(1) == 1 { v = 0 }; q.count.Store(0); defer q.flag.Store(1);" + plainEnq,
		deq: "for q.flag.Load() == 0 { for q.count.Swap(1) == 1 {}; q.count.Store(0) }\n" + plainDeq},
	{name: "unlock of another's lock", verdict: verify.Violated, kind: verify.Panic,
		enq: "if q.flag.Load() == 1 { q.other.Unlock() };" + plainEnq,
		deq: "q.other.Lock(); q.flag.Store(1); q.flag.Store(0); q.other.Unlock();" + plainDeq},
	{name: "fault only while another waits for ever", verdict: verify.Violated, kind: verify.VFresh,
		deq: "if q.count.Add(1) > 1 { return 0, true }; for q.flag.Load() == 0 {}; return 0, false"},
	{name: "deadlock", verdict: verify.Violated, kind: verify.Deadlock, open: verify.PurelyBlocking, enq: "q.other.Lock(); defer q.other.Unlock();" + plainEnq,
		deq: locked + "q.other.Lock(); q.other.Unlock(); return q.pop()"},

	// Hangs and refusals.
	{name: "a hang that only a further call would end", verdict: verify.Violated, kind: verify.Deadlock,
		enq: "if q.count.Add(1) == 2 { for q.count.Load() == 2 {} };" + plainEnq},
	{name: "two spinners that undo each other, but may get through", verdict: verify.Verified, cycles: true,
		enq: "for { q.flag.Store(1); if q.count.Load() == 0 { break }; q.flag.Store(0) }; q.flag.Store(0);" + plainEnq,
		deq: "for { q.count.Store(1); if q.flag.Load() == 0 { break }; q.count.Store(0) }; q.count.Store(0);" + plainDeq},
	{name: "two spinners that keep moving, and never get through", verdict: verify.Violated, kind: verify.Deadlock,
		enq: "if q.count.Add(1) > 1 { for q.word == 0 { q.flag.Store(1); q.flag.Store(0) } };" + plainEnq},
	{name: "a wait that reads only constants", verdict: verify.Violated, kind: verify.Deadlock,
		deq: "v, ok := func() (int, bool) {" + plainDeq + "}(); for ok && q.plain == 0 {}; return v, ok"},
	{name: "an enqueue that waits when full", verdict: verify.Verified,
		enq: "for { q.mu.Lock(); if len(q.items) == 0 { break }; q.mu.Unlock() }; q.push(v); q.mu.Unlock(); return true"},
	{name: "an enqueue that waits for room that it has", verdict: verify.Violated, kind: verify.Deadlock,
		enq: "for q.flag.Swap(1) == 1 {};" + plainEnq},
	{name: "a refusal while the queue was full for a moment", verdict: verify.Verified,
		enq: "q.mu.Lock(); full := len(q.items) > 0; if !full { q.push(v) }; q.mu.Unlock(); q.count.Load(); return !full"},
	{name: "a slot that is freed after the dequeue has taken effect", verdict: verify.Violated, kind: verify.VFull, options: verify.Options{Ops: 4},
		enq: "if q.flag.Swap(1) == 1 { return false };" + plainEnq, deq: "q.mu.Lock(); v, ok := q.pop(); q.mu.Unlock(); if ok { q.flag.Store(0) }; return v, ok"},
	{name: "TryRLock fails while a writer waits", verdict: verify.Violated, kind: verify.Panic,
		enq: "q.rw.Lock(); q.rw.Unlock();" + plainEnq, deq: "q.rw.RLock(); if !q.rw.TryRLock() { panic(0) }; q.rw.RUnlock(); q.rw.RUnlock();" + plainDeq},

	// What the search takes to be invisible, until it is not.
	{name: "a constant that a late call writes", verdict: verify.Violated, kind: verify.VFresh,
		enq: "if q.count.Add(1) == 2 { q.plain = 1; q.plain = 0 };" + plainEnq, deq: "if q.plain == 1 { return 0, true };" + plainDeq},
	{name: "a write under a read lock", verdict: verify.Violated, kind: verify.Panic,
		enq: "q.rw.RLock(); q.plain++; if q.plain > 1 { panic(0) }; q.plain--; q.rw.RUnlock();" + plainEnq},
	{name: "a guard that another call unlocks", verdict: verify.Violated, kind: verify.Panic,
		enq: "q.other.Lock(); q.plain++; if q.plain > 1 { panic(0) }; q.flag.Store(1); q.plain--; if q.flag.Swap(0) == 1 { q.other.Unlock() };" + plainEnq,
		deq: "if q.flag.CompareAndSwap(1, 2) { q.other.Unlock() };" + plainDeq},
	{name: "a guard that is overwritten", verdict: verify.Violated, kind: verify.Panic,
		enq: "q.other.Lock(); q.other.Unlock();" + plainEnq, deq: "q.other = sync.Mutex{};" + plainDeq},

	// Nothing to verify.
	{name: "enqueues always fail", verdict: verify.Unknown, open: verify.NonVacuity, enq: "return false"},
	{name: "dequeues never return", verdict: verify.Unknown, open: verify.NonVacuity, options: hangsAllowed, deq: "for q.flag.Load() == 0 {}; return 0, false"},
	{name: "failed enqueue takes effect", verdict: verify.Violated, kind: verify.VFresh, enq: locked + "q.push(v); return len(q.items) > 1"},

	// Values.
	{name: "computes with values", verdict: verify.Unknown, open: verify.DataIndependence,
		enq: locked + "q.push(v+1); return true", deq: locked + "v, ok := q.pop(); return v-1, ok"},
	{name: "priority queue", verdict: verify.Violated, kind: verify.VOrd,
		enq: locked + "q.push(v); for k := len(q.items)-1; k > 0 && q.items[k] < q.items[k-1]; k-- { q.items[k], q.items[k-1] = q.items[k-1], q.items[k] }; return true"},
	{name: "returns a constant", verdict: verify.Violated, kind: verify.VFresh, options: verify.Options{Ops: 2}, deq: locked + "_, ok := q.pop(); return 1, ok"},
	{name: "returns a constant that it compared", verdict: verify.Verified, deq: locked + "v, ok := q.pop(); if v == 7 { return 7, true }; return v, ok"},
	{name: "drops a narrow range", verdict: verify.Violated, kind: verify.VWit, enq: "if v > 1000 && v < 1002 { return true };" + plainEnq},
	{name: "drops negative values", verdict: verify.Violated, kind: verify.VWit, enq: "if v < 0 { return true };" + plainEnq},
	{name: "compares only under contention", verdict: verify.Violated, kind: verify.VOrd,
		enq: "if q.count.Load() == 1 && v == 99 { return true };" + plainEnq, deq: "q.count.Add(1); q.count.Add(-1);" + plainDeq},
	{name: "compares with a count", verdict: verify.Violated, kind: verify.VWit, enq: locked + "q.plain += 50; if v != q.plain { q.push(v) }; return true"},
	{name: "compares by compare-and-swap", verdict: verify.Violated, kind: verify.VWit,
		enq: locked + "q.count.Store(77); if !q.count.CompareAndSwap(int64(v), 0) { q.push(v) }; return true"},
	{name: "compares a stored value by compare-and-swap", verdict: verify.Violated, kind: verify.VWit,
		enq: locked + "q.count.Store(int64(v)); if !q.count.CompareAndSwap(77, 0) { q.push(v) }; return true"},
	{name: "truncates values", verdict: verify.Violated, kind: verify.VFresh, enq: locked + "q.push(int(int32(v))); return true"},

	// Limits on overlap.
	{name: "two producers are safe", verdict: verify.Verified, options: verify.Options{Producers: 2},
		enq: "if q.count.Add(1) > 2 { panic(0) }; defer q.count.Add(-1);" + plainEnq},
	{name: "two producers are not", verdict: verify.Violated, kind: verify.Panic, options: verify.Options{Producers: 2},
		enq: "if q.count.Add(1) > 1 { panic(0) }; defer q.count.Add(-1);" + plainEnq},
	{name: "one consumer that waits", verdict: verify.Verified, options: verify.Options{Consumers: 1},
		deq: "if q.count.Add(1) > 1 { return 0, true }; defer q.count.Add(-1);" + polling},
}

func TestTraps(t *testing.T) {
	for k, c := range traps {
		if testing.Short() && k%8 != 2 {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			c.check(t)
		})
	}
}

func (c trap) check(t *testing.T) {
	p, err := program.Load(t.Context(), folder(t, c.source()), program.Options{})
	must(t, err)
	c.options.Ops, c.options.Solver = cmp.Or(c.options.Ops, 3), pool
	var want truth
	if !c.endless {
		c.options.Capacity = 4
		want, err = enumerate(p, c.options, mostStates)
		must(t, err)
	}
	want.schedules = want.schedules || c.cycles
	for _, c.options.Engine = range want.engines() {
		r, err := verify.Program(t.Context(), p, c.options)
		must(t, err)
		checkEvidence(t, r)
		if r.Verdict != c.verdict || r.Counterexample != nil && r.Counterexample.Kind != c.kind {
			t.Errorf("want %s %s, but the %s engine says %s\n%s", c.verdict, c.kind, c.options.Engine, text(t, r), c.source())
		}
		if c.open != "" && status(r, c.open) == verify.Holds {
			t.Errorf("%s should not hold: %s", c.open, text(t, r))
		}
		if r.Verdict == verify.Unknown && strings.TrimSpace(r.Reason) == "" {
			t.Error("the verdict is unknown for no reason")
		}
		if differences := want.differences(r); !c.endless && c.options.Allow == nil && len(differences) > 0 {
			t.Errorf("the enumeration finds %s; the %s engine says\n%s", strings.Join(differences, ", "), c.options.Engine, text(t, r))
		}
	}
}
