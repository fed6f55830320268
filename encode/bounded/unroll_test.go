package bounded

import (
	"slices"
	"testing"
)

func (u *unrolling) transitionCopies() (all []transitionCopy) {
	for _, sc := range u.copies {
		all = append(all, sc.out...)
	}
	return all
}

func TestRoundsThatModifyNothingAreSpins(t *testing.T) {
	for name, deq := range map[string]string{
		"loads":            "for q.x.Load() == 0 {}",
		"under a mutex":    "for { q.mu.Lock(); n := q.x.Load(); q.mu.Unlock(); if n != 0 { break } }",
		"under a spinlock": "for { for q.y.Swap(1) == 1 {}; n := q.x.Load(); q.y.Store(0); if n != 0 { break } }",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			u := simulated(t, code{"q.x.Store(1)", deq}.load(t), oneEach).unrollings[1]
			all := u.transitionCopies()
			if spins, exceeds := count(all, func(tc transitionCopy) bool { return tc.spins }), count(all, transitionCopy.exceedsBound); spins == 0 || exceeds > 0 || u.rounds > 0 {
				t.Errorf("%d spins and %d transitions past the bound, in %d further rounds", spins, exceeds, u.rounds)
			}
		})
	}
}

func TestRoundsThatWriteAreCopiedUpToTheBound(t *testing.T) {
	t.Parallel()
	m := simulated(t, code{"q.x.Store(1)", "for q.x.Load() == 0 { q.y.Store(1); q.y.Store(2) }"}.load(t), oneEach)
	dequeue := m.threads[1]
	for writes := range 6 {
		dequeue.retries = writes
		u := unroll(dequeue, m.sharing)
		loads := count(u.copies, func(sc *stateCopy) bool { return sc.localState == dequeue.starts[0].at })
		if exceeds := count(u.transitionCopies(), transitionCopy.exceedsBound); loads != 1+writes/2 || u.rounds != writes/2 || exceeds != 1 {
			t.Errorf("with a bound of %d writes: %d loads, %d further rounds, %d transitions past the bound", writes, loads, u.rounds, exceeds)
		}
	}
}

// The formula gives events rising clocks, so every path must meet them in order.
func TestPathsKeepTheOrderOfCopiesAndEvents(t *testing.T) {
	for _, name := range []string{"michaelscott", "herlihywing", "spinpoll"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, u := range simulated(t, sample(t, name), Mix{Enqueues: 2, Dequeues: 2}).unrollings {
				passed := map[*stateCopy]int{} // one more than the last event on any path to there
				for k, sc := range u.copies {
					if sc.event >= 0 && sc.event < passed[sc] {
						t.Errorf("at %s event %d follows event %d", sc.access.Position, sc.event, passed[sc]-1)
					}
					for _, tc := range sc.out {
						if tc.next != nil && slices.Index(u.copies, tc.next) <= k {
							t.Errorf("a transition at %s leads backwards", sc.access.Position)
						}
						passed[tc.next] = max(passed[tc.next], passed[sc], sc.event+1)
					}
				}
			}
		})
	}
}

func TestWhichAccessesNeedAClock(t *testing.T) {
	t.Parallel()
	const body = "q.mu.Lock(); q.plain += q.size; q.mu.Unlock(); q.x.Add(1)"
	u := simulated(t, code{body, body}.load(t), oneEach).unrollings[0]
	// Lock; the load of q.plain and its store; Unlock; Add. Reading q.size is no event.
	if want := []event{{false}, {true}, {true}, {false}, {false}}; !slices.Equal(u.events, want) {
		t.Errorf("the events that share a clock are %v, want %v", u.events, want)
	}
}
