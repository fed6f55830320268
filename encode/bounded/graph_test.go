package bounded

import (
	"slices"
	"testing"

	"github.com/qproof/qproof/encode/program"
)

// operands returns the integers for which ls has a transition.
func (g *graph) operands(ls *localState) (values []int64) {
	for _, tr := range ls.transitions {
		values = append(values, g.values.keys[tr.readID].Bits)
	}
	slices.Sort(values)
	return values
}

func TestReadHasATransitionForEachValue(t *testing.T) {
	t.Parallel()
	m := simulated(t, code{enq: "q.x.Add(5)", deq: "return q.x.Load() == 5"}.load(t), Mix{Enqueues: 2, Dequeues: 1})
	dequeue := m.threads[2]
	if got := m.operands(dequeue.starts[0].at); !slices.Equal(got, []int64{0, 5, 10}) {
		t.Errorf("the load has transitions for %v", got)
	}
	// The value is dead after the comparison, so 0 and 10 lead to one state.
	if len(dequeue.states) != 3 {
		t.Errorf("the dequeue has %d states, want the load and two returns", len(dequeue.states))
	}
}

func TestStoreHasOneTransition(t *testing.T) {
	t.Parallel()
	m := simulated(t, code{enq: "q.x.Add(1)", deq: "q.x.Store(7)"}.load(t), oneEach)
	if store := m.threads[1].starts[0].at; store.reads || len(store.transitions) != 1 || !store.transitions[0].Writes {
		t.Errorf("the store reads: %t, and has %d transitions", store.reads, len(store.transitions))
	}
}

func TestRetryIsACycle(t *testing.T) {
	t.Parallel()
	const increment = "for { if n := q.x.Load(); q.x.CompareAndSwap(n, n+1) { break } }"
	m := simulated(t, code{increment, increment}.load(t), oneEach)
	load, failures := m.threads[0].starts[0].at, 0
	for tr := range m.allTransitions {
		if tr.to == load {
			if failures++; tr.Writes || tr.from.loop != load.loop {
				t.Error("a failed compare-and-swap writes, or is outside the loop")
			}
		} else if tr.to.access.Op == program.Return && tr.to.loop == tr.from.loop {
			t.Error("a return is inside the loop")
		}
	}
	if failures != 1 || !load.head {
		t.Errorf("%d transitions lead back to the load, which is a head: %t", failures, load.head)
	}
}

func TestSilentStoreIsNoWrite(t *testing.T) {
	t.Parallel()
	m := unwound(t, code{enq: "q.y.Store(1); q.x.Store(1)", deq: "for q.x.Load() == 0 { q.y.Store(0) }"}.load(t), oneEach)
	k := slices.IndexFunc(m.threads[1].states, func(ls *localState) bool { return ls.access.Op == program.Store })
	store := m.threads[1].states[k]
	if got := m.operands(store); !slices.Equal(got, []int64{0, 1}) {
		t.Fatalf("the store has transitions for %v", got)
	}
	for _, tr := range store.transitions {
		if tr.Writes != (tr.readID != 0) {
			t.Errorf("storing 0 over %v writes: %t", m.values.keys[tr.readID], tr.Writes)
		}
	}
}

func TestArgumentsFollowInspections(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		enq    string
		starts int // of the second enqueue
		covers bool
	}{
		{"q.plain = v", 1, true},
		{"if q.plain == v { return false }; q.plain = v", 2, true}, // the first's value, or another
		{"return v != 42", 3, true},
		{"return v*v != 4", 0, false},
	} {
		m := simulated(t, code{enq: c.enq}.load(t), Mix{Enqueues: 2})
		if starts := len(m.threads[1].starts); m.CoversAllValues() != c.covers || c.covers && starts != c.starts {
			t.Errorf("%s: %d arguments, which cover all values: %t", c.enq, starts, m.CoversAllValues())
		}
	}
}
