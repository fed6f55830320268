package program_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/program"
)

// orderPrelude is a package in which enqueueing k runs cases[k-1]. In it, bump changes
// every field from a value that stands for 1 to one that stands for 2.
const orderPrelude = `
type Queue struct{ result int }
func (q *Queue) Enqueue(k int) { s := fresh(); q.result = cases[k-1](s) }
func (q *Queue) Dequeue() (int, bool) { return q.result, true }

type pair struct{ a, b int }
func (p pair) first(int) int { return p.a }
type cell[T any] struct{ v T }
func (c cell[T]) get() T { return c.v }
type state struct {
	n int
	small int8
	s []int
	p *pair
	*inner
	held, pointer any
	c cell[int]
}
type inner struct{ deep int }
func (i *inner) get(int) int { return i.deep }
func fresh() *state { s := &state{}; s.bump(); return s }
var global int
func (s *state) bump() int {
	n := s.n + 1
	*s, global = state{n, int8(n), []int{n, n, n}[:n], &pair{n, n}, &inner{n}, n, &pair{n, n}, cell[int]{n}}, n
	return 0
}
func (s *state) text() string { s.bump(); return "0123"[s.n:] }
func (s *state) two() (int, int) { return s.bump(), 0 }
func first[T any](v T, _ int) T { return v }
func boxed(v any, _ int) any { return v }
func cmp(b bool) int { if b { return 1 }; return 2 }
`

func orderSubject(t *testing.T, declarations string, bodies ...string) subject {
	text := orderPrelude + declarations + "\nvar cases = []func(*state) int{\n"
	for _, body := range bodies {
		text += "func(s *state) int {\n" + body + "\n},\n"
	}
	dir := module(t, text+"}\n")
	return subject{dir, load(t, dir)}
}

func TestSureOrderIsTheCompilers(t *testing.T) {
	t.Parallel()
	const before, after = "1", "2"
	rows := []struct{ body, want string }{
		{"return s.n + s.bump()", after},
		{"return global + s.bump()", after},
		{"v := 1; return v + func() int { v++; return 0 }()", after},
		{"v := s.n; return v + s.bump()", before},
		{"return s.s[0] + s.bump()", after},
		{"return s.p.first(s.bump())", after},
		{"return s.get(s.bump())", after},
		{"return first(s.p.first, s.bump())(0)", after},
		{"return first(&pair{s.n, 0}, s.bump()).a", after},
		{"return len(s.s) + s.bump()", before},
		{"return min(s.n, 5) + s.bump()", before},
		{"return first(s.s[:1], s.bump())[0]", before},
		{"return len([]int{0, 0, 0}[:s.n+0:3+s.bump()])", before},
		{"return len([]int{0, 0, 0}[:global:3+s.bump()])", after},
		{"return *first(new(s.n), s.bump())", before},
		{"return s.held.(int) + s.bump()", before},
		{"return cmp(first(s.n == 1, s.bump()))", after},
		{"return cmp(first(s.n == 1 && s.p != nil, s.bump()))", before},
		{"return cmp(s.p != nil && s.n+s.bump() == 1)", after},
		{"if s.p == nil || !(s.n+s.bump() == 1) { return 2 }; return 1", after},
		{"return cmp(first(pair{s.n, 1} == pair{1, 1}, s.bump()))", before},
		{"return cmp(first(*s.p == pair{1, 1}, s.bump()))", after},
		{"return boxed(s.n+0, s.bump()).(int)", after},
		{"return int(boxed(s.small, s.bump()).(int8))", after},
		{"return int(boxed(s.small+0, s.bump()).(int8))", before},
		{"a := []int{0, 0}; return a[1] + len(append(a[:1], 2)) - 2", after},
		{"a := []int{1}; return a[0] * copy(a, []int{2})", after},
		{"return int(s.text()[s.n-2+s.bump()]-'0') - 1", after},
		{"a := [3]int{}; a[s.n], _ = s.two(); a[s.n]++; return a[2] + 1", after},
		{"var a, b = s.n, s.bump(); return a + b", after},
		{"for i := s.n + s.bump(); ; { return i }", after},
		{"for s.n+s.bump() == 1 { return 1 }; return 2", after},
		{"n := 0; for range s.n + s.bump() { n++ }; return n", after},
		{"a := [3]int{}; for _, a[s.n+s.bump()] = range []int{1} {}; return a[2] + 1", after},
		{"a := [3]int{}; for _, a[func() int { s.s[0] = 2; return 0 }()] = range s.s {}; return a[0]", after},
		{"a, k := &[1]int{1}, any(nil); loop: for k, *func() *int { a[0] = 2; return &s.n }() = range a { continue loop }; return s.n + k.(int)", after},
		{"a := [1]int{1}; for _, *func() *int { a[0] = 2; return &s.n }() = range a {}; return s.n", before},
		{"f := []func(int) int{s.p.first}; return f[0](func() int { f[0] = pair{2, 2}.first; return 0 }())", after},
		{"f := []func(int) int{s.p.first}; return f[len(f)-1](func() int { f[0] = pair{2, 2}.first; return 0 }())", before},
		{"v := []interface{ first(int) int }{s.p}; return v[first(0, 0)].first(func() int { v[0] = pair{2, 2}; return 0 }())", before},
		{"type firster interface{ first(int) int }; v := &struct{ firster }{s.p}; return first(v, 0).first(func() int { v.firster = pair{2, 2}; return 0 }())", before},
		{"v := []pair{{1, 1}}; return v[first(0, 0)].first(func() int { v[0].a = 2; return 0 }())", after},
		{"type firster interface{ first(int) int }; return firster(*s.p).first(func() int { s.p.a = 2; return 0 }())", before},
		{"switch 1 { case s.n + s.bump(): return 1 }; return 2", after},
		{"switch v := boxed(s.n, s.bump()).(type) { case int: return v }; return 0", after},
		{"v := 0; func() { defer func(a, _ int) { v = a }(s.n, s.bump()) }(); return v", after},
		{"return initialised", after},
	}
	var bodies []string
	for _, row := range rows {
		bodies = append(bodies, row.body)
	}
	s := orderSubject(t, "var start = fresh()\nvar initialised = start.n + start.bump()", bodies...)
	got, want := s.interpret(t, cases(len(rows))), compile(t, []subject{s}).run(t, 0, cases(len(rows)))
	for i, row := range rows {
		if got[2*i+1] != row.want || want[2*i+1] != row.want {
			t.Errorf("%s: interpreted %s, compiled %s, want %s", row.body, got[2*i+1], want[2*i+1], row.want)
		}
	}
	for _, r := range s.program.Reorderings() {
		if !r.Sure {
			t.Errorf("%+v is not sure", r)
		}
	}
}

func TestUnsureOrderIsTriedBothWays(t *testing.T) {
	t.Parallel()
	rows := []struct{ declarations, body string }{
		{"", "return first(s.pointer.(*pair), s.bump()).a"},
		{"", "p := s.p; return boxed(p, func() int { p = &pair{2, 2}; return 0 }()).(*pair).a"},
		{"type firster interface{ first(int) int }", "return firster(s.p).first(func() int { s.p = &pair{2, 2}; return 0 }())"},
		{"type firster interface{ first(int) int }", "var f firster = pair{1, 1}; return f.first(func() int { f = pair{2, 2}; return 0 }())"},
		{"", "return first(s.c.get, s.bump())()"},
		{"func held[T any](s *state) T { return first(s.held.(T), s.bump()) }", "return held[int](s)"},
		{"func box[T int8 | int](s *state) any { return boxed(T(s.n), s.bump()) }", "return int(box[int8](s).(int8))"},
		{"", "m := map[int]int{0: 1}; return first(m[0], func() int { m[0] = 2; return 0 }())"},
		{"var start = fresh()\nvar filled = pair{start.n, start.bump()}", "return filled.a"},
	}
	var subjects []subject
	for _, row := range rows {
		subjects = append(subjects, orderSubject(t, row.declarations, row.body))
	}
	compiled := compile(t, subjects)
	for i, s := range subjects {
		results := s.inEveryBuild(t)
		slices.Sort(results)
		if want := compiled.run(t, i, cases(1))[1]; !slices.Equal(results, []string{"1", "2"}) || !slices.Contains(results, want) {
			t.Errorf("%s: interpreted %v, compiled %s", rows[i], results, want)
		}
	}
}

func TestSlicesOnTheStackAreTriedToo(t *testing.T) {
	t.Parallel()
	bodies := []string{
		"var v []int; v = append(v, s.n); return cap(v)",
		"var v []int; for range s.n + 2 { v = append(v, 1) }; s.s = v; return cap(s.s)",
		"var v []int; v = append(v, 1); a, b := append(v, 2), append(v, 3); return a[1] + b[1]",
		"s.s = append(s.s, 1, 2, 3); return cap(s.s)",
	}
	var subjects []subject
	for _, body := range bodies {
		subjects = append(subjects, orderSubject(t, "", body))
	}
	compiled := compile(t, subjects)
	for i, s := range subjects {
		results, want := s.inEveryBuild(t), compiled.run(t, i, cases(1))[1]
		if onHeap := i == len(bodies)-1; !slices.Contains(results, want) || (results[0] == want) != onHeap || (len(results) == 1) != onHeap {
			t.Errorf("%s: interpreted %v, compiled %s", bodies[i], results, want)
		}
	}
}

// inEveryBuild returns the results of the first case, that of the ordinary build first.
func (s subject) inEveryBuild(t *testing.T) []string {
	results := s.interpret(t, cases(1))[1:]
	for other, err := range s.program.OtherBuilds(t.Context()) {
		if err != nil || other.Build() == "" {
			t.Fatalf("a build has no description, or the error %v", err)
		}
		results = append(results, subject{program: other}.interpret(t, cases(1))[1])
	}
	return results
}

func TestTooManyUnsureOrdersAreRefused(t *testing.T) {
	t.Parallel()
	s, refusals := orderSubject(t, "", strings.Repeat("first(s.pointer.(*pair), s.bump())\n", 5)+"return 0"), 0
	for _, err := range s.program.OtherBuilds(t.Context()) {
		if _, ok := errors.AsType[*program.UnsupportedError](err); !ok || !strings.Contains(err.Error(), "s.pointer.(*pair) beside s.bump()") {
			t.Errorf("got %v, want a refusal that names the read and the call", err)
		}
		refusals++
	}
	if refusals != 1 {
		t.Errorf("got %d refusals", refusals)
	}
}

func TestReorderingsAreThoseOfCodeInUse(t *testing.T) {
	t.Parallel()
	s := orderSubject(t, "func unused(s *state) int { return global + s.bump() }", "return s.s[0] + s.bump()", "return s.bump() + global")
	var got []string
	for _, r := range s.program.Reorderings() {
		got = append(got, fmt.Sprintln(r.Read, r.Call, r.Sure, s.program.Source(r.Position)))
	}
	if want := "s.s[0] s.bump() true return s.s[0] + s.bump()\n"; !slices.Equal(got, []string{want}) {
		t.Errorf("got %q, want only %q", got, want)
	}
	left, err := s.program.ReadsFirst(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if got := (subject{program: left}).interpret(t, cases(1)); got[1] != "1" {
		t.Errorf("from left to right, the result is %s, want the 1 that was there before the call", got[1])
	}
}
