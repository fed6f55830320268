package verify_test

import (
	"strings"
	"testing"

	"github.com/qproof/qproof/obligations/verify"
)

func TestWaitsOnTheVerdictLine(t *testing.T) {
	const (
		plain   = "on one queue of int"
		guessed = "; a hang that depends on the clock, a random number or the CPU count is not ruled out at "
	)
	channel := func(enq, deq string) string {
		return "package queue\ntype Queue struct{ c chan int }\nfunc New(n int) *Queue { return &Queue{make(chan int, n)} }\n" +
			"func (q *Queue) Push(v int) bool { " + enq + " }\nfunc (q *Queue) Pop() (int, bool) { " + deq + " }"
	}
	const send, receive = "q.c <- v; return true", "return <-q.c, true"
	const tryReceive = "select { case v := <-q.c: return v, true; default: return 0, false }"
	for _, c := range []struct {
		name, source string
		options      verify.Options
		line, end    string // part of the verdict line, and how it ends
	}{
		{name: "a loop on the clock", source: enqueueing("for start := time.Now(); time.Now().After(start); {}; q.push(v)"), line: guessed, end: ":12"},
		{name: "a wait for a deadline", source: enqueueing("for end := time.Now(); time.Now().Before(end); {}; q.push(v)"), line: guessed, end: ":12"},
		{name: "a test before the loop", source: enqueueing("if rand.Int() > 9 {\nfor rand.Int() > 9 {} }; q.push(v)"), line: guessed, end: ":13"},
		{name: "a lock that is left at a reading", line: guessed, end: ":12",
			source: enqueueing("for !q.stamp.CompareAndSwap(0, 1) {}; q.push(v); q.stamp.Store(time.Now().UnixNano())")},
		{name: "a test that is no loop", source: enqueueing("if rand.Int() > 9 { q.stamp.Add(1) }; q.push(v)"), end: plain},
		{name: "a test in a loop that ends anyway", end: plain,
			source: enqueueing("for !q.stamp.CompareAndSwap(0, 1) { if rand.Int() > 9 { q.shards[0].Load() } }; q.push(v); q.stamp.Store(0)")},
		{name: "a loop on a timer", source: enqueueing("for c := time.After(1); ; { select { case <-c: q.push(v); return; default: } }"), end: plain},
		{name: "a loop on a die", source: enqueueing("for rand.Intn(6) > 0 {}; q.push(v)"), end: plain},

		{name: "a late hang", source: enqueueing("if q.stamp.Add(1) == 5 { q.mu.Lock() }; q.push(v)"), end: "; it goes wrong (hangs) when one thread enqueues 5 values"},
		{name: "a late hang within reach", source: enqueueing("if q.stamp.Add(1) == 5 { q.mu.Lock() }; q.push(v)"),
			options: verify.Options{Ops: 5, Producers: 1, Consumers: 1}, line: "VIOLATED with 5", end: "(Deadlock)"},
		{name: "an unbuffered channel", source: channel(send, receive), options: verify.Options{ZeroCapacity: true}, line: "verified", end: "it has no room"},
		{name: "an unbuffered channel that is polled", source: channel(send, tryReceive), options: verify.Options{ZeroCapacity: true}, line: "verified", end: "it has no room"},

		{name: "a channel", source: channel(send, receive), end: plain},
		{name: "a test for empty that may be stale", source: channel(send, "if len(q.c) == 0 { return 0, false }; "+receive),
			line: "; a dequeue can wait for ever on an empty queue at ", end: ":5, though alone it reports empty"},
		{name: "a test for full that may be stale", source: channel("if len(q.c) == cap(q.c) { return false }; "+send, tryReceive),
			line: "; an enqueue can wait for ever on a full queue at ", end: ":4, though alone it is refused"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			if c.options.Ops == 0 {
				c.options.Ops = 3
			}
			r, err := verify.Package(t.Context(), folder(t, c.source), c.options)
			must(t, err)
			if line, _, _ := strings.Cut(text(t, r), "\n"); !strings.Contains(line, c.line) || !strings.HasSuffix(line, c.end) {
				t.Errorf("want %q and then %q, got %s", c.line, c.end, line)
			}
			var object strings.Builder
			must(t, r.WriteJSON(&object, "queue", nil))
			if c.line == guessed && (!strings.Contains(object.String(), `"detail":"a hang that`) || !strings.Contains(object.String(), `"kind":"unknown_number"`)) {
				t.Errorf("the JSON leaves the hang out: %s", &object)
			}
		})
	}
}

func TestHintForGuessedArguments(t *testing.T) {
	source := strings.Replace(enqueueing("if q.push(v); q.p == nil { q.push(v) }"), "func (q *Queue) push",
		"func New(size int, keeps bool) *Queue { if keeps { return &Queue{p: &size} }; return &Queue{} }\nfunc (q *Queue) push", 1)
	r, err := verify.Package(t.Context(), folder(t, source), verify.Options{Ops: 3})
	must(t, err)
	checkReport(t, r, "VIOLATED|New(capacity, false) are a guess|--new")
}
