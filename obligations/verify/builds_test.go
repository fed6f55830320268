package verify_test

import (
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/verify"
)

// buildsDiffer is a queue whose dequeue asserts a pointer type before a call, which is
// evaluated first only under the race detector.
const buildsDiffer = `package queue
import "sync"
type node struct { v int; next any }
type Queue struct { mu sync.Mutex; head any; tail *node; size int }
func (q *Queue) Enqueue(v int) {
	q.mu.Lock(); defer q.mu.Unlock()
	n := &node{v, (*node)(nil)}
	if q.size++; q.size == 1 { q.head = n } else { q.tail.next = n }
	q.tail = n
}
func (q *Queue) drop() bool { q.size--; q.head = q.head.(*node).next; return true }
func (q *Queue) shrink() bool { q.size--; return true }
func (q *Queue) both(n *node, ok bool) (int, bool) { q.head = n.next; return n.v, ok }
func (q *Queue) last(n *node, ok bool) (int, bool) { if n == nil { return 0, false }; return n.v, ok }
func (q *Queue) Dequeue() (int, bool) {
	q.mu.Lock(); defer q.mu.Unlock()
	if q.size == 0 { return 0, false }
	BODY
}`

func TestEveryBuildIsVerified(t *testing.T) {
	for _, c := range []struct {
		name, body string
		verdict    verify.Verdict
	}{
		{"right in both orders", "return q.both(q.head.(*node), q.shrink())", verify.Verified},
		{"right only if read first", "return q.last(q.head.(*node), q.drop())", verify.Violated},
		{"right only if called first", "n := q.head.(*node); q.head = &node{0, n}; return q.both(q.head.(*node), q.drop())", verify.Violated},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			p, err := program.Load(t.Context(), folder(t, strings.Replace(buildsDiffer, "BODY", c.body, 1)), program.Options{})
			must(t, err)
			o := verify.Options{Ops: 2, Solver: pool}
			r, err := verify.Program(t.Context(), p, o)
			must(t, err)
			checkEvidence(t, r)
			named := strings.Contains(text(t, r), "in a build that evaluates q.head.(*node) before q.drop()")
			if r.Verdict != c.verdict || named != (c.name == "right only if called first") {
				t.Errorf("want %s, got %s", c.verdict, text(t, r))
			}
			_, err = verify.ExportAll(t.Context(), p, o, func(q verify.Query) error {
				if q.Gap == "" {
					t.Errorf("the query for %s claims to cover every build", q.Name)
				}
				return nil
			})
			must(t, err)
		})
	}
}

func TestNoWarningIfTheOrderDecidesNothing(t *testing.T) {
	t.Parallel()
	c := trap{enq: locked + "q.plain = q.plain + func() int { q.plain++; return 0 }(); q.push(v); return true"}
	p, err := program.Load(t.Context(), folder(t, c.source()), program.Options{})
	must(t, err)
	r, err := verify.Program(t.Context(), p, verify.Options{Ops: 2, Solver: pool})
	must(t, err)
	if len(p.Reorderings()) != 1 || r.Verdict != verify.Verified || len(r.Warnings()) > 0 {
		t.Errorf("with the reorderings %v: %s%s", p.Reorderings(), text(t, r), r.Warnings())
	}
}
