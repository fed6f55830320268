package bounded

import (
	"testing"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history/witness"
)

func TestEachKindHasItsOwnQuery(t *testing.T) {
	for _, c := range []struct {
		name string
		mix  Mix
		kind witness.Kind
	}{
		{"herlihywing", Mix{Enqueues: 2, Dequeues: 2}, ""},
		{"earlypublish", oneEach, witness.VFresh},
		{"loadstore", Mix{Enqueues: 1, Dequeues: 2}, witness.VRepet},
		{"backwards", Mix{Enqueues: 2, Dequeues: 1}, witness.VOrd},
		{"vyukov", Mix{Enqueues: 2, Dequeues: 1}, witness.VWit},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			m := unwound(t, sample(t, c.name), c.mix)
			for _, kind := range witness.Kinds() {
				for _, pending := range []bool{false, true} {
					if found := solve(t, m.Violation(kind, pending)) != nil; found != (kind == c.kind) {
						t.Errorf("%s is found: %t, with pending operations: %t", kind, found, pending)
					}
				}
			}
		})
	}
}

func TestFaultThatNeedsAPendingOperation(t *testing.T) {
	t.Parallel()
	m := unwound(t, sample(t, "ticketskip"), Mix{Dequeues: 2})
	if solve(t, m.Violation(witness.VFresh, false)) != nil || solve(t, m.Violation(witness.VFresh, true)) == nil {
		t.Error("VFresh should show only while a dequeue is pending")
	}
}

func TestBlockingRacingAndEnding(t *testing.T) {
	for _, c := range []struct {
		name, enq, deq        string
		blocks, races, panics bool
	}{
		{name: "waits, having changed nothing", enq: "q.x.Store(1)", deq: "for q.x.Load() == 0 {}"},
		{name: "waits after a write", enq: "q.x.Store(1)", deq: "q.y.Add(1); for q.x.Load() == 0 {}", blocks: true},
		{name: "waits with a lock", enq: "q.x.Store(1)", deq: "q.mu.Lock(); for q.x.Load() == 0 {}; q.mu.Unlock()", blocks: true},
		{name: "ordered by a flag", enq: "q.plain = 1; q.x.Store(1)", deq: "return q.x.Load() == 1 && q.plain == 1"},
		{name: "flag set early", enq: "q.x.Store(1); q.plain = 1", deq: "return q.x.Load() == 1 && q.plain == 1", races: true},
		{name: "follows nil", enq: "q.p.Store(&node{})", deq: "return q.p.Load().n == 0", panics: true},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			m := unwound(t, code{c.enq, c.deq}.load(t), oneEach)
			racing := m.Racing(nil)
			blocked, raced, panicked := solve(t, m.Blocking()), solve(t, racing), solve(t, m.Ending(program.Panic))
			if (blocked != nil) != c.blocks || (raced != nil) != c.races || (panicked != nil) != c.panics {
				t.Fatalf("blocks: %t, races: %t, panics: %t", blocked != nil, raced != nil, panicked != nil)
			}
			if c.races {
				race := racing.Race(raced, nil)
				if race.Variable != "q.plain" || !race.Accesses[0].Writes || solve(t, m.Racing([]Race{race})) != nil {
					t.Errorf("want one race, on q.plain, got %+v", race)
				}
			}
		})
	}
}
