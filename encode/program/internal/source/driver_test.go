package source

import (
	"fmt"
	"go/format"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// TestDriversRun compiles the generated source, and runs it on a queue with one
// slot in each of the shapes that need adapting.
func TestDriversRun(t *testing.T) {
	const base = `
type Q struct{ v int }
type fault struct{}
func (*fault) Error() string { return "" }
func (q *Q) in(v int) bool { if q.v != 0 { return false }; q.v = v; return true }
func (q *Q) out() (v int) { v, q.v = q.v, 0; return }
func errorOf(ok bool) error { if ok { return nil }; return &fault{} }
func New(n uint8) (Q, error) { return Q{}, errorOf(n > 0) }
`
	const push = "func (q *Q) Push(v int) bool { return q.in(v) }\n"
	shapes := []string{
		push + "func (q *Q) Pop() int { return q.out() }",
		push + "func (q *Q) Pop() *int { if v := q.out(); v != 0 { return &v }; return nil }",
		push + "func (q *Q) Pop() any { if v := q.out(); v != 0 { return v }; return nil }",
		push + "func (q *Q) Pop(out *int) error { *out = q.out(); return errorOf(*out != 0) }",
		push + "func (q *Q) Pop() (bool, int) { v := q.out(); return v != 0, v }",
		"func (q *Q) Push(v int) (full bool) { return !q.in(v) }\nfunc (q *Q) Pop() (v int, empty bool) { v = q.out(); return v, v == 0 }",
		"func (q *Q) Push(v ...int) (int, error) { return 0, errorOf(q.in(v[0])) }\nfunc (q *Q) Pop() (int, bool, int) { v := q.out(); return v, v != 0, 0 }",
		"func (q *Q) Push(v *int) bool { return q.in(*v) }\nfunc (q *Q) Pop() (int, error) { v := q.out(); return v, errorOf(v != 0) }",
		"func (q *Q) Push(v int) (closed bool) { return !q.in(v) }\n// Pop returns true if the queue is empty.\nfunc (q *Q) Pop() (int, bool) { v := q.out(); return v, v == 0 }",
		"func (q *Q) Push(v int) (wasEmpty bool, err error) { return true, errorOf(q.in(v)) }\nfunc (q *Q) Pop() int { return q.out() }",
		push + "func (q *Q) Pop() (v int, closed bool) { return q.out(), false }",
		push + "func (q *Q) Pop(n int) []int { if v := q.out(); v != 0 { return []int{v}[:n] }; return nil }",
		push + "func (q *Q) PopMany(n int) (vs []*int, more bool) { if v := q.out(); v != 0 { vs = append(vs, &v) }; return }",
		"func (q *Q) Write(vs []int) (int, error) { if q.in(vs[0]) { return 1, nil }; return 0, nil }\n" +
			"func (q *Q) Read(vs []int) (int, error) { vs[0] = q.out(); return min(vs[0], len(vs)), &fault{} }",
		"func (q *Q) Push(vs ...int) (n int) { if q.in(vs[0]) { n = 1 }; return }\n" +
			"// After each receive, call Next.\nfunc (q *Q) Out() <-chan int { c := make(chan int, 1); if q.v != 0 { c <- q.v }; close(c); return c }\nfunc (q *Q) Next() { q.out() }",
	}
	const run = `
func Run() {
_, none := qproofNew(0)
_, truncated := qproofNew(257)
q, made := qproofNew(1)
first, second := qproofEnq(q, 7), qproofEnq(q, 8)
v, ok := qproofDeq(q)
_, again := qproofDeq(q)
println(none, truncated, made, first, second, v, ok, again)
}`
	archive, imports, calls := "-- go.mod --\nmodule m\ngo 1.24\n", "", ""
	for i, shape := range shapes {
		archive += fmt.Sprintf("-- p%d/q.go --\npackage p%[1]d\n%s%s\n", i, base, shape)
		imports += fmt.Sprintf("import \"m/p%d\"\n", i)
		calls += fmt.Sprintf("p%d.Run()\n", i)
	}
	root := extract(t, archive+"-- main.go --\npackage main\n"+imports+"func main() {\n"+calls+"}\n")
	for i := range shapes {
		dir := filepath.Join(root, fmt.Sprint("p", i))
		if err := os.WriteFile(filepath.Join(dir, "driver.go"), []byte(driverSource(t, dir)+run), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	cmd := exec.CommandContext(t.Context(), "go", "run", ".")
	cmd.Dir = root
	out, err := cmd.CombinedOutput()
	if want := strings.Repeat("false false true true false 7 true false\n", len(shapes)); err != nil || string(out) != want {
		t.Errorf("got %v:\n%swant:\n%s", err, out, want)
	}
}

// driverSource returns the drivers, with declarations for their type aliases.
func driverSource(t *testing.T, dir string) string {
	t.Helper()
	p, err := open(t.Context(), dir, "")
	if err != nil {
		t.Fatal(err)
	}
	q, err := newFinder(p, Options{}).find()
	if err != nil {
		t.Fatal(err)
	}
	prefix, err := addDrivers(p, q)
	if err != nil {
		t.Fatal(err)
	}
	var src strings.Builder
	if err := format.Node(&src, p.fset, p.root.files[len(p.root.files)-1]); err != nil {
		t.Fatal(err)
	}
	for _, alias := range members[*types.TypeName](p.root.types) {
		if strings.HasPrefix(alias.Name(), prefix) {
			fmt.Fprintf(&src, "type %s = %s\n", alias.Name(), show(alias.Type(), p.root.types))
		}
	}
	return src.String()
}
