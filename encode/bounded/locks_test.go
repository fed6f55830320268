package bounded

import (
	"slices"
	"testing"
)

func TestLocks(t *testing.T) {
	const (
		mutex = "q.mu.Lock(); q.plain++; q.mu.Unlock()"
		spin  = "for !q.x.CompareAndSwap(0, 1) {}; q.plain++; q.x.Store(0)"
	)
	for _, c := range []struct {
		name, enq, deq string
		lock, guarded  bool // whether a lock is found, and whether it guards q.plain
	}{
		{"mutex", mutex, mutex, true, true},
		{"an access outside the mutex", mutex, "return q.plain == 0", true, false},
		{"two different locks", mutex, spin, true, false},
		{"a mutex that is tried", mutex, "if q.mu.TryLock() { q.plain++; q.mu.Unlock() }", false, false},
		{"a mutex that another releases", "q.mu.Lock(); q.plain++; q.y.Store(1)", "if q.y.Swap(0) == 1 { q.plain++; q.mu.Unlock() }", false, false},
		{"readers together", "q.rw.RLock(); q.plain++; q.rw.RUnlock()", "q.rw.RLock(); q.plain++; q.rw.RUnlock()", true, false},
		{"spin lock", spin, spin, true, true},
		{"test and test-and-set", spin, "for q.x.Load() != 0 || q.x.Swap(1) != 0 {}; q.plain++; q.x.Store(0)", true, true},
		{"a spin lock that is tried", spin, "if q.x.CompareAndSwap(0, 1) { q.plain++; q.x.Store(0) }", false, false},
		{"a spin lock that is watched", spin, "return q.x.Load() == 0", false, false},
		{"a spin lock that is kept", spin, "for !q.x.CompareAndSwap(0, 1) {}; q.plain++", false, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			m := simulated(t, code{c.enq, c.deq}.load(t), oneEach)
			lock := slices.ContainsFunc(slices.Collect(m.allTransitions), func(tr *transition) bool { return tr.role == acquires })
			if guarded := m.sharing.guarded[m.cellNamed(t, "q.plain")]; lock != c.lock || guarded != c.guarded {
				t.Errorf("a lock is found: %t; q.plain is guarded: %t", lock, guarded)
			}
		})
	}
}

func TestFixedCells(t *testing.T) {
	t.Parallel()
	m := simulated(t, code{
		enq: "q.plain = 0; q.p.Store(&node{q.size})",
		deq: "p := q.p.Load(); return p != nil && p.n == q.plain",
	}.load(t), oneEach)
	// A store of what the cell holds may still race, so q.plain is not fixed.
	for name, want := range map[string]bool{"q.size": true, "node#0.n": true, "q.p": false, "q.plain": false} {
		if v, fixed := m.sharing.fixed[m.cellNamed(t, name)]; fixed != want || fixed && m.values.keys[v].Bits != 3 {
			t.Errorf("%s is fixed: %t, at %v", name, fixed, m.values.keys[v])
		}
	}
}
