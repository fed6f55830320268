package verify_test

import (
	"strings"
	"testing"

	"github.com/qproof/qproof/obligations/verify"
)

// enqueueing returns a queue whose enqueue has the given body, in which push is the right thing to do.
func enqueueing(body string) string {
	return `package queue
import ("math/rand"; "os"; "sync"; "sync/atomic"; "time")
var _, _, _ = rand.Int, os.Getuid, time.Now
type Queue struct { mu sync.Mutex; items []int; stamp atomic.Int64; shards [3]atomic.Int32; p *int }
func (q *Queue) push(v int) { q.mu.Lock(); defer q.mu.Unlock(); q.items = append(q.items, v) }
func (q *Queue) Dequeue() (v int, ok bool) {
	q.mu.Lock(); defer q.mu.Unlock()
	if ok = len(q.items) > 0; ok { v, q.items = q.items[0], q.items[1:] }
	return v, ok
}
func (q *Queue) Enqueue(v int) {
` + body + "\n}"
}

func TestUnknownNumbersAndRecovery(t *testing.T) {
	const rescue = "defer func() { if recover() != nil { q.push(v) } }()\n"
	for _, c := range []struct {
		body    string
		verdict verify.Verdict
		report  string // part of it, or of the error
	}{
		{"q.shards[rand.Int()%3].Add(1); q.push(v)", verify.Verified, ""},
		{"q.shards[uint64(rand.Uint32())*3>>32].Add(1); q.push(v)", verify.Verified, ""},
		{"q.shards[rand.Int()&3].Add(1); q.push(v)", verify.Violated, "index 3 out of range"},
		{"q.shards[rand.Int()].Add(1); q.push(v)", verify.Unknown, "as an index or a size"},
		{"if time.Now().UnixNano() != time.Now().UnixNano() { return }; q.push(v)", verify.Violated, "VWit"},
		{"if rand.Float64() < 1e-9 { return }; q.push(v)", verify.Violated, "VWit"},
		{"now := time.Now().UnixNano(); q.stamp.Store(now); if q.stamp.CompareAndSwap(now, 0) { return }; q.push(v)", verify.Violated, "VWit"},
		{"q.stamp.Store(rand.Int63()); if q.stamp.CompareAndSwap(rand.Int63(), 1) { q.push(v) }", verify.Violated, "VWit"},
		{"if n := rand.Int(); n < 5 && n > 7 { return }; q.push(v)", verify.Violated, "no single value gives this run"},
		{"k := rand.Int(); m := map[int]int{k: v}; q.push(m[k])", verify.Unknown, "as the key of a map"},
		{"k := time.Now(); m := map[any]int{k: v}; q.push(m[k])", verify.Unknown, "as the key of a map"},
		{"q.push(v ^ rand.Int())", verify.Unknown, "a client's value and a clock's reading"},

		{rescue + "*q.p = v", verify.Verified, ""},
		{rescue + "q.push(v); *q.p = v", verify.Violated, "VRepet"},
		{rescue + "func() { q.mu.Lock(); defer q.mu.Unlock(); *q.p = v }()", verify.Verified, ""},
		{rescue + "func() { q.mu.Lock(); *q.p = v; q.mu.Unlock() }()", verify.Violated, "Deadlock"},
		{rescue + "c := make(chan int, 1); close(c); c <- v", verify.Verified, ""},
		{rescue + "q.mu.Unlock()", verify.Violated, "unlock of unlocked mutex"},

		{"if q.p != nil { os.Getuid() }; q.push(v)", verify.Verified, ""},
		{"if q.p != nil { os.Getuid() }; os.Getgid()", verify.Unknown, "also unsupported, if a run reaches it: os.Getuid"},
	} {
		t.Run(strings.TrimPrefix(c.body, rescue), func(t *testing.T) {
			t.Parallel()
			r, _ := verify.Package(t.Context(), folder(t, enqueueing(c.body)), verify.Options{Ops: 3, Engine: verify.Search})
			if got := text(t, r); r.Verdict != c.verdict || !strings.Contains(got, c.report) {
				t.Errorf("want %s and %q, got %s", c.verdict, c.report, got)
			}
		})
	}
}
