package program_test

import (
	"slices"
	"testing"

	"github.com/qproof/qproof/encode/program"
)

func TestRetryLoopsReturnToTheSameState(t *testing.T) {
	const declarations = `import ("runtime"; "sync/atomic")
var ready, other atomic.Bool
var _ = runtime.Gosched
type node struct { v int; next *node }
var head atomic.Pointer[node]
type backoff struct{ n int }
func (b *backoff) wait() {
	for i := 0; i < b.n; i++ { runtime.Gosched() }
	for range b.n { runtime.Gosched() }
	b.n = min(2*b.n+1, 1<<20)
}
func pause(n int) int { if n%64 == 0 { runtime.Gosched() }; return n + 1 }
`
	for name, body := range map[string]string{
		"spin counter":   "for n := 0; !ready.Load(); n++ { if n > 10 { runtime.Gosched(); n = 0; continue }; n += 2 }",
		"helper":         "for n := 0; !ready.Load(); { n = pause(n) }",
		"backoff object": "var b backoff\nfor !ready.Load() { b.wait() }",
		"closure":        "n := 0\nwait := func() { if n++; n > 5 { runtime.Gosched() } }\nfor !ready.Load() { wait() }",
		"garbage":        "for !head.CompareAndSwap(&node{}, &node{v, &node{}}) {}",
		"goto":           "again:\nif a, b := ready.Load(), other.Load(); a == b { goto again }",
		"tail call":      "if !ready.Load() { q.Enqueue(v) } else { q.n = v }",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := start(t, load(t, queueWith(t, declarations, body)), 1)
			first := w.begin(program.Enqueue, w.Element(1))
			step := w.Move(1)
			if name == "goto" {
				step = w.Move(1)
			}
			if step.Next != first || first.Access().Op.Final() || step.Writes || step.Published != nil {
				t.Errorf("went from %+v to %+v", first.Access(), step.Next.Access())
			}
		})
	}
}

func TestSitesGrowExceptRoundALoop(t *testing.T) {
	w := start(t, load(t, queueWith(t, "", `
	for q.n < 2 {
		if q.small == 1 { q.p = nil; break }
		for q.small < 1 { q.small++ }
		q.n++
	}
	q.x = nil`)), 1)
	backwards := 0
	for s := w.begin(program.Enqueue, w.Element(1)); !s.Access().Op.Final(); {
		next := w.Move(1).Next
		if slices.Compare(next.Access().Site, s.Access().Site) <= 0 {
			backwards++
		}
		s = next
	}
	if backwards != 2 {
		t.Errorf("%d steps went backwards, want one for each of the two rounds", backwards)
	}
}

func TestPublication(t *testing.T) {
	w := start(t, load(t, module(t, `import "sync/atomic"
type node struct { box *int; huge [1 << 28]int; self *node }
type Queue struct { top atomic.Pointer[node] }
func (q *Queue) Dequeue() int { return *q.top.Load().box }
func (q *Queue) Enqueue(v int) {
	n := &node{box: &v}
	n.self, n.huge[1000] = n, 7
	*n = *n.self
	for !q.top.CompareAndSwap(nil, n) {}
	n.huge[2] = 1
}`)), 1)
	cas := w.Begin(1, program.Enqueue, w.Element(3))
	won := w.Step(cas, program.Value{})
	var got []string
	for _, p := range won.Published {
		for _, c := range p.Cells {
			a := program.Address{Object: p.Object, Offset: c.Offset}
			got = append(got, w.Name(a)+"="+w.Show(a, c.Value))
		}
	}
	if want := []string{"node#1.box=&3", "node#1.huge[1000]=7", "node#1.self=&node#1", "int#1=3"}; !slices.Equal(got, want) {
		t.Errorf("published %v, want %v", got, want)
	}
	if a := won.Next.Access(); a.Op != program.Store || w.Name(a.Address) != "node#1.huge[2]" {
		t.Errorf("after publication: %v %s", a.Op, w.Name(a.Address))
	}
	if lost := w.Step(cas, won.Written); lost.Next != cas || lost.Writes || lost.Published != nil {
		t.Errorf("a failed compare-and-swap gave %+v", lost)
	}
	if again := w.Step(cas, program.Value{}); again.Written != won.Written || again.Next != won.Next {
		t.Error("the same step gave another outcome")
	}
	if other := w.Step(w.Begin(2, program.Enqueue, w.Element(3)), program.Value{}); other.Written == won.Written {
		t.Error("two threads published one object")
	}
}

func TestLocks(t *testing.T) {
	w := start(t, load(t, queueWith(t, "import \"sync\"\nvar mu sync.Mutex", "mu.Lock()\ndefer mu.Unlock()")), 1)
	first, second := w.begin(program.Enqueue, w.Element(1)), w.begin(program.Enqueue, w.Element(2))
	mutex, locked := first.Access().Address, w.Move(1)
	if !slices.Equal(locked.Next.Held(), []program.Address{mutex}) || w.Show(mutex, locked.Written) != "locked" {
		t.Errorf("after Lock: holds %v, wrote %v", locked.Next.Held(), locked.Written)
	}
	if wait := w.Move(2); wait.Next != second || wait.Writes {
		t.Error("Lock did not wait")
	}
	if held := w.Move(1).Next.Held(); len(held) > 0 || w.Move(2).Next == second {
		t.Errorf("Unlock left %v held", held)
	}
}

func BenchmarkStep(b *testing.B) {
	w := start(b, load(b, "../../testdata/queues/michaelscott"), 1)
	s := w.begin(program.Enqueue, w.Element(1))
	read := w.Operand(1)
	for b.Loop() {
		w.Step(s, read)
	}
}
