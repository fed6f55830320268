package verify_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/verify"
)

// A ring is a queue under a lock, given by the parts in which it differs from a
// correct ring that refuses when it is full.
type ring struct {
	name           string
	new, full, put string // the start of New, the start of Enqueue, and the rest of it
	ops            int
	want           string // parts of the report, separated by |
}

func (c ring) source() string {
	return `package queue
import ("errors"; "sync")
var errSmall = errors.New("too small")
type Queue struct { mu sync.Mutex; items []int; head, n, limit int; closed bool; dropped *int }
func New(n int) (*Queue, error) {
	limit := n
	` + c.new + `
	return &Queue{items: make([]int, n), limit: limit}, nil
}
func (q *Queue) pause() { q.mu.Unlock(); q.mu.Lock() }
func (q *Queue) skip() { q.head, q.n = (q.head+1)%len(q.items), q.n-1 }
func (q *Queue) Enqueue(v int) bool {
	q.mu.Lock(); defer q.mu.Unlock()
	` + cmp.Or(c.full, "if q.n == len(q.items) { return false }") + `
	` + cmp.Or(c.put, "q.items[(q.head+q.n)%len(q.items)] = v") + `
	q.n++
	return true
}
func (q *Queue) Dequeue() (int, bool) {
	q.mu.Lock(); defer q.mu.Unlock()
	if q.n == 0 { return 0, false }
	defer q.skip()
	return q.items[q.head], true
}`
}

const (
	lossy   = "if q.n == len(q.items) { q.skip() }"
	noWrap  = "q.items[q.head+q.n] = v"
	growing = "if q.n == len(q.items) { bigger := make([]int, SIZE); for k := range q.n { bigger[k] = q.items[(q.head+k)%q.n] }; q.items, q.head = bigger, 0 }"
)

var rings = []ring{
	// Correct queues.
	{name: "refuses", want: "verified|capacities 1, 2 and 4, on one queue of int\n|Capacity 0 is not covered: the queue can hold nothing"},
	{name: "waits", ops: 2, full: "for q.n == len(q.items) { q.pause() }", want: "verified|capacities 1 and 2, on one queue of int\n"},
	{name: "keeps a slot free", ops: 2, full: "if q.n >= len(q.items)-1 { return false }", want: "verified|capacities 1 and 2, on one queue of int; at capacity 1 it accepts no value\n|keeps within its bound"},
	{name: "default size", ops: 2, new: "if n == 0 { n = 16 }", want: "verified|capacities 0, 1 and 2,"},
	{name: "panics if small", new: "if n < 3 { panic(n) }", want: "verified|capacities 3 and 4,|Capacity 2 is not covered: the constructor rejects it"},
	{name: "nil if small", ops: 2, new: "if n < 2 { return nil, nil }", want: "verified|capacity 2,|Capacity 1 is not covered: the constructor rejects it"},
	{name: "fails unless large", ops: 2, new: "if n < 8 { return nil, errSmall }", want: "verified|capacity 8,|; a full queue is not covered, as it holds 8 values"},
	{name: "rounds up", ops: 2, new: "n = max(n, 16)", want: "verified|; a full queue is not covered, as it holds 16 values"},
	{name: "grows", ops: 2, full: strings.Replace(growing, "SIZE", "2*q.n+1", 1), want: "verified|capacities 0, 1 and 2,|was seen to limit the queue"},

	// Queues that trust their clients.
	{name: "overwrites", full: lossy, want: "verified|capacity 4,|values are lost past the capacity|Capacity 1 is covered for runs of up to 1 enqueue"},
	{name: "overwrites, and refuses when closed", full: "if q.closed { return false };" + lossy, want: "verified|values are lost past the capacity"},
	{name: "overwrites with a slot free", full: "if q.n > 0 && q.n >= len(q.items)-1 { q.skip() }", want: "verified|values are lost past the capacity"},
	{name: "drops the newest", full: "if q.n == len(q.items) { return true }", want: "verified|values are lost past the capacity"},
	{name: "runs off the end", full: ";", put: noWrap, want: "verified|panics past the capacity|Capacity 2 is covered for runs of up to 2 operations"},
	{name: "calls panic", full: `if q.n == len(q.items) { panic("full") }`, want: "verified|panics past the capacity"},

	// Faults.
	{name: "locks twice to grow", full: "if q.n == len(q.items) { q.mu.Lock() }", want: "VIOLATED with 2|(Deadlock), at capacity 1|no wait for room"},
	{name: "locks twice, but only when large", full: "if q.n == len(q.items) { if q.n > 2 { q.mu.Lock() }; return false }",
		want: "verified|; it goes wrong (hangs) when one thread enqueues 5 values at capacity 4\n"},
	{name: "refuses too late", full: "if q.n > len(q.items) { return false }", want: "VIOLATED with 3|at capacity 1"},
	{name: "refuses too late to save a panic", full: "if q.n > len(q.items) { return false }", put: noWrap, want: "VIOLATED with 2|(Panic), at capacity 1"},
	{name: "waits too late to save a panic", full: "for q.n > len(q.items) { q.pause() }", put: noWrap, want: "VIOLATED with 2|(Panic), at capacity 1"},
	{name: "a test that never gets to fire", full: "if q.n == len(q.items)+1 { return false };" + lossy, want: "VIOLATED with 3|at capacity 1"},
	{name: "a reversed test", full: "if -q.n == len(q.items) { return false }", want: "VIOLATED with 3|at capacity 1"},
	{name: "forgets the default size", new: "if n == 0 { limit = 16 }", full: "if q.n == q.limit { return false }", want: "VIOLATED with 1|(Panic), at capacity 0"},
	{name: "panics as it refuses", full: "if q.n == len(q.items) { *q.dropped++; return false }", want: "VIOLATED with 2|(Panic), at capacity 1"},
	{name: "does not grow from 1", full: strings.Replace(growing, "SIZE", "q.n*3/2", 1), want: "VIOLATED with 3|at capacity 1"},
	{name: "grows in vain", full: "if q.n == len(q.items) { copy(make([]int, 2*q.n), q.items) }", put: noWrap, want: "VIOLATED with 2|(Panic), at capacity 1"},
	{name: "grows and forgets", full: "if q.n == len(q.items) { q.items = make([]int, 2*q.n) }", want: "VIOLATED with 3|(VFresh), at capacity 1"},
	{name: "overwrites, and is wrong at the default size", new: "if n == 0 { n = 9 }", full: "if q.limit == 0 && q.n == 1 { v, q.items[q.head] = q.items[q.head], v };" + lossy, want: "VIOLATED with 3|at capacity 0"},
}

func TestCapacities(t *testing.T) {
	for k, c := range rings {
		if testing.Short() && k%4 != 0 {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			p, err := program.Load(t.Context(), folder(t, c.source()), program.Options{})
			must(t, err)
			r, err := verify.Program(t.Context(), p, verify.Options{Ops: cmp.Or(c.ops, 3), Solver: pool})
			must(t, err)
			checkReport(t, r, c.want)
			checkCapacities(t, p, r)
		})
	}
}

// checkReport looks in the report for each part of want, separated by |.
func checkReport(t *testing.T, r verify.Result, want string) {
	t.Helper()
	checkEvidence(t, r)
	for part := range strings.SplitSeq(want, "|") {
		if got := text(t, r); !strings.Contains(got, part) {
			t.Errorf("want %q in\n%s", part, got)
		}
	}
}

// checkCapacities has the enumeration confirm the verdict at each capacity that it
// claims, and that no smaller counterexample was passed over.
func checkCapacities(t *testing.T, p *program.Program, r verify.Result) {
	t.Helper()
	for _, c := range r.Capacities {
		ops := slices.Min([]int{r.Bounds.Cleared, cmp.Or(c.Ops, mostThreads), cmp.Or(c.Enqueues, mostThreads)})
		faulty := r.Counterexample != nil && r.Counterexample.Capacity == c.Value
		if faulty {
			ops = r.Counterexample.Ops
		}
		if c.Skipped != "" {
			continue
		}
		want, err := enumerate(p, verify.Options{Ops: ops, Capacity: c.Value}, mostStates)
		must(t, err)
		if faulty != (want.kind() != "") || faulty && (want.ops != ops || want.kind() != r.Counterexample.Kind) {
			t.Errorf("at capacity %d the enumeration finds %v with %d operations; verify says\n%s", c.Value, want.faults, want.ops, text(t, r))
		}
	}
}
