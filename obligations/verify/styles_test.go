package verify_test

import (
	"strings"
	"testing"

	"github.com/qproof/qproof/obligations/verify"
)

// intrusive is a list of its clients' nodes, which compares them to see if it has
// only one. ADD stands for the start of the enqueue.
const intrusive = `package queue
import ("sync"; "sync/atomic")
type Node struct { next atomic.Pointer[Node]; owner *Queue; urgency int }
type Queue struct { mu sync.Mutex; head, tail *Node }
func (q *Queue) Push(n *Node) {
	q.mu.Lock(); defer q.mu.Unlock()
	n.next.Store(nil)
	ADD
	if q.head == nil { q.head = n } else { q.tail.next.Store(n) }
	q.tail = n
}
func (q *Queue) Pop() *Node {
	q.mu.Lock(); defer q.mu.Unlock()
	n := q.head
	if n == q.tail { q.head, q.tail = nil, nil } else { q.head = n.next.Load() }
	return n
}`

// owning writes to its clients' objects without linking them, and drops a repeat.
const owning = `package queue
import "sync"
type Task struct { owner *Queue }
type Queue struct { mu sync.Mutex; tasks []*Task }
func (q *Queue) Push(t *Task) {
	q.mu.Lock(); defer q.mu.Unlock()
	if t.owner = q; len(q.tasks) == 0 || q.tasks[0] != t { q.tasks = append(q.tasks, t) }
}
func (q *Queue) Pop() (t *Task) {
	q.mu.Lock(); defer q.mu.Unlock()
	if len(q.tasks) > 0 { t, q.tasks = q.tasks[0], q.tasks[1:] }
	return t
}`

// contextual takes contexts. TAKE stands for the removal of the first value.
const contextual = `package queue
import ("context"; "io"; "sync")
type Queue struct { mu sync.Mutex; items []int }
func New(ctx context.Context, n int) (*Queue, error) { return &Queue{items: make([]int, 0, n)}, ctx.Err() }
func (q *Queue) Push(ctx context.Context, v ...int) error {
	if err := ctx.Err(); err != nil { return err }
	q.mu.Lock(); defer q.mu.Unlock()
	q.items = append(q.items, v...)
	return nil
}
func (q *Queue) Pop(context.Context) (int, error) {
	q.mu.Lock(); defer q.mu.Unlock()
	if len(q.items) == 0 { return 0, io.EOF }
	v := q.items[0]
	TAKE
	return v, nil
}`

func TestStyles(t *testing.T) {
	const jump = "{ n.next.Store(q.head); q.head = n; return }"
	for _, c := range []struct {
		name, source string
		ops          int
		want         string
	}{
		{"no node is in twice", strings.Replace(intrusive, "ADD", "", 1), 4, "verified for|reusing a node was not tried"},
		{"nodes out of order", strings.Replace(intrusive, "ADD", "if q.head != nil "+jump, 1), 3, "VIOLATED with 3|order (VOrd)\n"},
		{"urgent nodes", strings.Replace(intrusive, "ADD", "if q.head != nil && n.urgency > 0 "+jump, 1), 3, "VIOLATED with 3|order (VOrd)\n"},
		{"a pointer to a field", strings.NewReplacer("ADD", "q.tail = &q.stub; if q.head == nil { panic(0) }", "tail *Node", "tail *Node; stub Node").Replace(intrusive), 3, "VIOLATED|q.tail = &q.stub "},
		{"an owner is no link", owning, 4, "VIOLATED with 4"},
		{"-1 for empty", strings.NewReplacer("TAKE", "", "0, io.EOF", "-1, nil", `"io"; `, "").Replace(contextual), 1, "VIOLATED with 1|meant that the queue was empty"},
		{"contexts", strings.Replace(contextual, "TAKE", "q.items = q.items[1:]", 1), 2, "verified for|New(2)"},
		{"contexts and a fault", strings.Replace(contextual, "TAKE", "", 1), 3, "VIOLATED with 3|once (VRepet)\n"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			r, err := verify.Package(t.Context(), folder(t, c.source), verify.Options{Ops: c.ops, Solver: pool})
			must(t, err)
			checkReport(t, r, c.want)
		})
	}
}
