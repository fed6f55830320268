package verify_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/verify"
)

var randomQueues = flag.Int("random", 24, "how many random queues to try")

// A randomQueue is a list under a mutex, with random synchronisation round it. That is there
// to refute, late and rarely, what the search assumes of invisible accesses and of symmetry.
type randomQueue struct{ *rand.Rand }

func (r randomQueue) pick(choices ...string) string { return choices[r.IntN(len(choices))] }

// expand replaces each $ and letter in text by a random phrase of that kind.
func (r randomQueue) expand(text string, depth int) string {
	before, after, found := strings.Cut(text, "$")
	if !found {
		return text
	}
	var phrase string
	switch after[0] {
	case 'b':
		phrase = r.pick("0", "1")
	case 'v':
		phrase = r.pick("q.x", "q.y", "q.box.n")
	case 'c':
		phrase = r.pick("$v == $b", "$v != $v", "q.flag.Load() == $b", "q.flag.Swap($b) == 1", "q.flag.CompareAndSwap($b, $b)", "q.size() > $b")
	case 's':
		phrase = r.pick("$v = $b", "$v = 1 - $v&1", "q.flag.Store($b)", "q.box = &box{n: $v}", "$v = 1; $v = 0", "if $c { $e }")
		if depth < 2 && r.IntN(3) > 0 {
			phrase = r.pick(
				"q.a.Lock(); $s; q.a.Unlock()", "q.a.Lock(); $s; $s; q.a.Unlock()", "q.rw.Lock(); $s; q.rw.Unlock()", "q.rw.RLock(); $s; q.rw.RUnlock()",
				"if q.a.TryLock() { $s; q.a.Unlock() }", "if $c { $s }", "if $c { $s } else { $s }", "if $c { for $c {} }",
				"{ b := q.box; b.mu.Lock(); $s; b.mu.Unlock() }", "select { case q.ch <- 1: $s; <-q.ch; default: }", "if $c { go func() { $v = $b }() }")
		}
	case 'e':
		phrase = r.pick("panic(0)", "lost = true", "lost = true", "$v = 1")
	}
	return before + r.expand(phrase, depth+1) + r.expand(after[1:], depth)
}

func (r randomQueue) source() string {
	return r.expand(`package queue
import "sync"
import "sync/atomic"
type box struct { n int; mu sync.Mutex }
type Queue struct { mu, a sync.Mutex; rw sync.RWMutex; flag atomic.Int32; x, y int; box *box; ch chan int; items []int }
func New() *Queue { return &Queue{box: &box{}, ch: make(chan int, 1)} }
func (q *Queue) size() int { q.mu.Lock(); defer q.mu.Unlock(); return len(q.items) }
func (q *Queue) Enqueue(v int) bool {
	lost := false
	$s
	q.mu.Lock()
	full := len(q.items) == `+r.pick("1", "2", "1000")+`
	if !full && !lost { q.items = append(q.items, v) }
	q.mu.Unlock()
	`+r.pick("", "$s")+`
	return !full && `+r.pick("!lost", "true")+`
}
func (q *Queue) Dequeue() (v int, ok bool) {
	lost := false
	$s
	q.mu.Lock()
	if ok = len(q.items) > 0 && !lost; ok { v, q.items = q.items[0], q.items[1:] }
	q.mu.Unlock()
	`+r.pick("", "$s")+`
	return v, ok
}
`, 0)
}

// For a wider search: go test -run RandomQueues -random 2000 -seed 2
func TestRandomQueues(t *testing.T) {
	if testing.Short() {
		t.Skip("it only feeds in more inputs")
	}
	for n := range *randomQueues {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			t.Parallel()
			source := randomQueue{rand.New(rand.NewPCG(*mutantSeed, uint64(n)))}.source()
			p, err := program.Load(t.Context(), folder(t, source), program.Options{})
			must(t, err)
			o := verify.Options{Ops: *oracleOps, Engine: verify.Search, Solver: pool}
			want, err := enumerate(p, o, mostStates/10)
			if err != nil {
				t.Skip(err)
			}
			r, err := verify.Program(t.Context(), p, o)
			must(t, err)
			checkEvidence(t, r)
			t.Log("verdict:", r.Verdict, want.kind())
			if differences := want.differences(r); len(differences) > 0 && r.Build == "" {
				t.Errorf("the enumeration finds %s; the search says\n%s\n%s", strings.Join(differences, ", "), text(t, r), source)
			}
		})
	}
}
