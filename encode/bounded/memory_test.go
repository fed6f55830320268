package bounded

import "testing"

// These are litmus tests. The formula must allow each result that sequential consistency
// does, and no other.
func TestMemoryIsSequentiallyConsistent(t *testing.T) {
	const (
		increment = "q.x.Store(q.x.Load() + 1); return q.x.Load() == 2"
		locked    = "q.mu.Lock(); defer q.mu.Unlock(); q.plain++; return q.plain == 2"
	)
	for _, c := range []struct{ name, enq, deq, want string }{
		{"store buffering", "q.x.Store(1); return q.y.Load() == 1", "q.y.Store(1); return q.x.Load() == 1", "FT TF TT"},
		{"load buffering", "n := q.x.Load(); q.y.Store(1); return n == 1", "n := q.y.Load(); q.x.Store(1); return n == 1", "FF FT TF"},
		{"message passing", "q.x.Store(1); q.y.Store(1)", "return q.y.Load() == 1 && q.x.Load() == 0", "TF"},
		{"message sent early", "q.y.Store(1); q.x.Store(1)", "return q.y.Load() == 1 && q.x.Load() == 0", "TF TT"},
		{"reads keep the order of writes", "q.x.Store(1); q.x.Store(2)", "return q.x.Load() == 2 && q.x.Load() == 1", "TF"},
		{"a later write hides one's own", "q.x.Store(1); return q.x.Load() == 2", "q.x.Store(2); return q.x.Load() == 1", "FF FT TF"},
		{"one compare-and-swap wins", "return q.x.CompareAndSwap(0, 1)", "return q.x.CompareAndSwap(0, 2)", "FT TF"},
		{"an update can be lost", increment, increment, "FF FT TF TT"},
		{"but not under a mutex", locked, locked, "FT TF"},
		{"an object is published with its contents", "q.p.Store(&node{int(q.x.Load()) + 1}); return q.p.Load().n == 2",
			"q.x.Store(1); p := q.p.Load(); return p != nil && p.n != 2", "FF FT TF"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			if got := results(t, unwound(t, code{c.enq, c.deq}.load(t), oneEach)); got != c.want {
				t.Errorf("the results are %s, want %s", got, c.want)
			}
		})
	}
}
