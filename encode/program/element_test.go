package program_test

import (
	"fmt"
	"testing"

	"github.com/qproof/qproof/encode/program"
)

func TestElementsWithMethodsPassThrough(t *testing.T) {
	for _, c := range []struct{ declarations, constraint, want string }{
		{`import "fmt"`, "fmt.Stringer", "fmt.Stringer"},
		{"type Own interface { M(); m() Own }", "Own", "Own"},
		{`import "go/ast"; type Mixed interface { ast.Expr; m() }`, "Mixed", "Mixed"},
		{"type Loop interface { M() interface{ Loop } }", "Loop", "Loop"},
		{"", "interface{ comparable; M() }", "Element"},
		{"type Lesser[T any] interface { Less(T) bool }", "Lesser[T]", "Lesser"},
		{"type ID int; func (ID) M() {}", "interface{ ~int; M() }", "ID"},
	} {
		t.Run(c.constraint, func(t *testing.T) {
			t.Parallel()
			p := load(t, module(t, fmt.Sprintf(`%s
type Queue[T %s] struct{ last T }
func (q *Queue[T]) Enqueue(v T) { q.last = v }
func (q *Queue[T]) Dequeue() (T, bool) { return q.last, true }`, c.declarations, c.constraint)))
			w := start(t, p, 1)
			w.do(program.Enqueue, w.Element(2))
			if got := w.do(program.Dequeue, program.Value{}); got.Result != w.Element(2) || p.Choice().Element != c.want || !p.Scope().Generic {
				t.Errorf("got %+v of %s, want the second %s", got, p.Choice().Element, c.want)
			}
		})
	}
}

// The type checker accepts a constraint that leads back to itself with no name between.
// Following its methods would overflow the stack, and go/ssa panics on it.
func TestEndlessConstraintIsAnError(t *testing.T) {
	_, err := program.Load(t.Context(), module(t, `
type Loop interface { M() interface{ Loop } }
type Queue[T interface{ Loop }] struct{ last T }
func (q *Queue[T]) Enqueue(v T) { q.last = v }
func (q *Queue[T]) Dequeue() T { return q.last }`), program.Options{})
	if err == nil {
		t.Error("it was loaded")
	}
}
