package symbolic

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/encode/program"
)

var update = flag.Bool("update", false, "rewrite each fixture's steps.txt")

func sumText(a linear.Expr) string {
	var parts []string
	for _, x := range a.Addends {
		parts = append(parts, strings.TrimPrefix(fmt.Sprint(x.Factor, "*", x.Name), "1*"))
	}
	if a.Constant != 0 || len(parts) == 0 {
		parts = append(parts, fmt.Sprint(a.Constant))
	}
	return strings.Join(parts, "+")
}

func stepText(s *Step) string {
	from, to, clauses := "call", "refuse or empty", []string(nil)
	if s.From != nil {
		from = fmt.Sprint("L", s.From.Index)
	}
	for n, index := range s.Indices {
		clauses = append(clauses, fmt.Sprintf("read%d is at %s", n, sumText(index)))
	}
	for _, l := range s.Guard {
		left, right := l.Sides()
		clauses = append(clauses, "if "+sumText(left)+[...]string{" <= ", " = ", " != "}[l.Relation]+sumText(right))
	}
	for _, w := range s.Writes {
		clauses = append(clauses, w.Cell.Old(w.Slot)+" := "+sumText(w.Value))
	}
	if result, ok := s.Takes(); ok && !result.IsConstant() {
		clauses = append(clauses, "take "+sumText(result))
	}
	switch {
	case s.Fault != "":
		to = fmt.Sprintf("%s (%s)", s.Fault, s.Cause)
	case s.To != nil:
		to = fmt.Sprint("L", s.To.Index)
		for n, l := range s.Locals {
			clauses = append(clauses, s.To.Locals[n].Name+" := "+sumText(l))
		}
	case s.Halts:
		to = "halt"
	case s.OK:
		to = "return"
	}
	return "  " + strings.Join(append([]string{from + " -> " + to}, clauses...), "; ") + "\n"
}

// Each fixture has its cells and graphs in steps.txt.
func TestGraphs(t *testing.T) {
	files, _ := filepath.Glob("../testdata/*/queue.go")
	if len(files) == 0 {
		t.Fatal("no fixtures")
	}
	for _, file := range files {
		p, err := program.Load(t.Context(), filepath.Dir(file), program.Options{})
		if err != nil {
			t.Fatal(err)
		}
		parts, err := Explore(p)
		if err != nil {
			t.Fatal(err)
		}
		got := fmt.Sprintln("limits:", parts[0].Limits())
		for _, q := range parts {
			for _, c := range q.Cells {
				got += fmt.Sprintf("cell %s is %s, at first %d\n", c.Name, c.Label, c.Initial)
			}
			for _, m := range []*Method{q.Enq, q.Deq} {
				got += m.Name + "\n"
				for _, s := range m.Steps {
					got += stepText(s)
				}
			}
		}
		golden := filepath.Join(filepath.Dir(file), "steps.txt")
		if *update {
			if err := os.WriteFile(golden, []byte(got), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		if want, err := os.ReadFile(golden); err != nil || got != string(want) {
			t.Errorf("%s: %v\n%s", golden, err, cmp.Diff(string(want), got))
		}
	}
}

func TestCodeBeyondTheFragmentIsRefusedAtItsLine(t *testing.T) {
	const start = `package queue
import "sync/atomic"
type Queue struct{ n, item atomic.Int64 }
func New() *Queue { return &Queue{} }
func (q *Queue) Dequeue() (int64, bool) { v := q.item.Swap(0); return v, v != 0 }
func (q *Queue) Enqueue(v int64) {
	q.item.Store(v)
`
	for statement, want := range map[string]string{
		"q.item.Store(v + 1)":            "not data independent",
		"q.n.Store(q.n.Add(1) % 8)":      "arithmetic other than",
		"n := q.n.Add(1); q.n.Add(n*n)":  "a product of two variables",
		"q.n.Add(1); q.n.Store(1 << 30)": "a very large number in q.n",
	} {
		p, err := load(t, []byte(start+statement+"\n}\n"))
		if err != nil {
			t.Fatal(err)
		}
		_, err = Explore(p)
		if e, ok := errors.AsType[*FragmentError](err); !ok || e.Position.Line != strings.Count(start, "\n")+1 || !strings.Contains(e.Cause, want) {
			t.Errorf("%s: got %v, want %q", statement, err, want)
		}
	}
}
