package bounded

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/solver"
)

var pool = solver.NewPool(solver.Config{})

func TestMain(m *testing.M) {
	defer pool.Close()
	m.Run()
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// code is the bodies of two methods, which need not make a queue. Each gives a boolean,
// which is true unless it returns early.
type code struct{ enq, deq string }

func (c code) load(t *testing.T) *program.Program {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"go.mod": "module queue\n\ngo 1.24\n", "queue.go": `package queue
import ("sync"; "sync/atomic")
type node struct{ n int }
type Queue struct { mu sync.Mutex; rw sync.RWMutex; x, y atomic.Int64; p atomic.Pointer[node]; plain, size int }
func New() *Queue { return &Queue{size: 3} }
func (q *Queue) Enqueue(v int) bool { ` + cmp.Or(c.enq, ";") + `; return true }
func (q *Queue) Dequeue() (int, bool) { return 0, q.dequeue() }
func (q *Queue) dequeue() bool { ` + cmp.Or(c.deq, ";") + `; return true }
`} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return must(program.Load(t.Context(), dir, program.Options{}))
}

func sample(t *testing.T, name string) *program.Program {
	return must(program.Load(t.Context(), "../../testdata/queues/"+name, program.Options{}))
}

// oneEach is one enqueue, which is thread 0, and one dequeue, which is thread 1.
var oneEach = Mix{Enqueues: 1, Dequeues: 1}

// simulated returns the Model as simulation leaves it.
func simulated(t *testing.T, p *program.Program, mix Mix) *Model {
	return must(NewModel(t.Context(), p, 4, mix))
}

// unwound returns a Model of which the unwinding assertion holds.
func unwound(t *testing.T, p *program.Program, mix Mix) *Model {
	t.Helper()
	m := simulated(t, p, mix)
	if err := unwind(t, m); err != nil {
		t.Fatal(err)
	}
	return m
}

func unwind(t *testing.T, m *Model) error {
	for {
		q := m.Escape()
		model := solve(t, q)
		if model == nil {
			return nil
		}
		if err := m.Learn(t.Context(), must(q.Escaped(model))); err != nil {
			return err
		}
	}
}

// solve returns a model of q, or nil if it has none.
func solve(t *testing.T, q *Query) *solver.Model {
	t.Helper()
	if q.Formula == nil {
		return nil
	}
	answer := must(pool.Solve(t.Context(), q.Formula))
	if answer.Status == solver.Unknown {
		t.Fatal("the solver gave up: ", answer.Reason)
	}
	return answer.Model
}

func (m *Model) cellNamed(t *testing.T, name string) cellID {
	t.Helper()
	c := slices.IndexFunc(m.cells.keys, func(a program.Address) bool { return m.machine.Name(a) == name })
	if c < 0 {
		t.Fatalf("no thread accesses %s", name)
	}
	return cellID(c)
}

// results lists what the threads can return together in a complete run, according to the
// formula. In "TF", thread 0 returns true and thread 1 false.
func results(t *testing.T, m *Model) string {
	var possible []string
	for bits := range 1 << len(m.threads) {
		x, goal, name := newEncoding(m, complete), solver.True, ""
		for n, op := range x.ops {
			bit := bits >> (len(x.ops) - 1 - n) & 1
			name += "FT"[bit : bit+1]
			goal = x.f.And(goal, op.reaches(x.f, func(a program.Access) bool { return a.Op == program.Return && a.OK == (bit == 1) }))
		}
		if solve(t, x.ask("The threads return "+name+".", goal)) != nil {
			possible = append(possible, name)
		}
	}
	return strings.Join(possible, " ")
}

func count[T any](all []T, holds func(T) bool) int {
	return len(slices.DeleteFunc(slices.Clone(all), func(v T) bool { return !holds(v) }))
}
