package program_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/qproof/qproof/encode/program"
)

// A subject is a package that is both interpreted and compiled.
type subject struct {
	dir     string
	program *program.Program
}

// A scenario is a sequence of calls on a new queue.
type scenario struct {
	capacity int
	script   []int // k enqueues the k-th element, and 0 dequeues
	waits    bool  // whether the last call is expected never to return
}

// cases is the scenario for a package in which enqueueing k runs the k-th of n cases,
// and dequeueing gives its result.
func cases(n int) (s scenario) {
	for k := range n {
		s.script = append(s.script, k+1, 0)
	}
	return s
}

// interpret returns a line for each call, up to the first that waits.
func (s subject) interpret(t *testing.T, calls scenario) []string {
	var lines []string
	w := start(t, s.program, calls.capacity)
	w.World = w.NewWorld(len(calls.script) + 1)
	for _, k := range calls.script {
		method, arg := program.Dequeue, program.Value{}
		if k > 0 {
			method, arg = program.Enqueue, w.Element(k)
		}
		switch end := w.do(method, arg); {
		case !end.Op.Final():
			return append(lines, "waits")
		case end.Op == program.Panic:
			lines = append(lines, "panic")
		case end.Op != program.Return:
			lines = append(lines, fmt.Sprintf("%v at %v %s", end.Op, end.Position, end.Message))
		case k > 0 || !end.OK:
			lines = append(lines, fmt.Sprint(end.OK))
		default:
			lines = append(lines, w.Text(end.Result))
		}
	}
	return lines
}

// source returns the runner's description of the package imported as name.
func (s subject) source(name string) string {
	c := s.program.Choice()
	queue, arg := fmt.Sprintf("new(%s.%s)", name, c.Type), ""
	if c.TakesCapacity {
		arg = "n"
	}
	switch i := strings.Index(c.Type, "["); {
	case c.New == "":
	case c.New == "Init":
		queue = fmt.Sprintf("func() *%s.%s { q := %s; construct(q.Init, %s); return q }()", name, c.Type, queue, arg)
	case i >= 0:
		queue = fmt.Sprintf("construct(%s.%s%s, %s)", name, c.New, c.Type[i:], arg)
	default:
		queue = fmt.Sprintf("construct(%s.%s, %s)", name, c.New, arg)
	}
	return fmt.Sprintf("{func(n int) reflect.Value { return pointer(%s) }, %q, %q},\n", queue, c.Enq, c.Deq)
}

// A binary is the path of a program that runs scenarios on compiled subjects.
type binary string

func compile(t *testing.T, subjects []subject, flags ...string) binary {
	dir, imports, table := t.TempDir(), "import \"reflect\"\n", ""
	for i, s := range subjects {
		name := fmt.Sprint("p", i)
		if err := os.CopyFS(filepath.Join(dir, name), os.DirFS(s.dir)); err != nil {
			t.Fatal(err)
		}
		if err := os.RemoveAll(filepath.Join(dir, name, "go.mod")); err != nil {
			t.Fatal(err)
		}
		imports += fmt.Sprintf("import %s %q\n", name, "compiled/"+name)
		table += s.source(name)
	}
	runner, err := os.ReadFile("testdata/runner/run.go")
	if err != nil {
		t.Fatal(err)
	}
	write(t, filepath.Join(dir, "run.go"), string(runner))
	write(t, filepath.Join(dir, "go.mod"), "module compiled\n\ngo 1.26\n")
	write(t, filepath.Join(dir, "subjects.go"), "package main\n"+imports+"var subjects = []subject{\n"+table+"}\n")
	cmd := exec.CommandContext(t.Context(), "go", slices.Concat([]string{"build", "-o", "runner.exe"}, flags)...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return binary(filepath.Join(dir, "runner.exe"))
}

// run is like interpret for the n-th subject. Each scenario has a process of its own,
// and so its own globals.
func (b binary) run(t *testing.T, n int, calls scenario) []string {
	args := strings.Fields(strings.Trim(fmt.Sprint(slices.Concat([]int{n, calls.capacity}, calls.script)), "[]"))
	if calls.waits {
		args = append(args, "waits")
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // in case it waits where the interpreter did not
	defer cancel()
	cmd, errs := exec.CommandContext(ctx, string(b), args...), &strings.Builder{}
	cmd.Stderr = errs
	out, err := cmd.Output()
	lines := strings.FieldsFunc(string(out), func(r rune) bool { return r == '\n' })
	switch {
	case strings.HasPrefix(errs.String(), "fatal error: sync: "): // a bad unlock, which cannot be recovered from
		return append(lines, "panic")
	case err != nil:
		t.Fatalf("%v after %v, with the arguments %v\n%s", err, lines, args, errs)
	}
	return lines
}

func TestLanguageAgreesWithCompiledGo(t *testing.T) {
	t.Parallel()
	s := subject{"testdata/language", load(t, "./testdata/language")}
	n, w := 0, start(t, s.program, 0)
	for ; n == 0 || w.do(program.Dequeue, program.Value{}).OK; n++ { // every case, and one more to see that there is none
		w.do(program.Enqueue, w.Element(n+1))
	}
	if n < 250 {
		t.Fatalf("only %d cases ran", n)
	}
	want := compile(t, []subject{s}).run(t, 0, cases(n))
	for i, got := range s.interpret(t, cases(n)) {
		if got != want[i] {
			t.Errorf("case %d: interpreted %s, compiled %s", i/2+1, got, want[i])
		}
	}
}

// randomScenario has a given share of enqueues, so that some scenarios overfill a queue
// and others keep emptying it. It ends at the first call that waits or panics: here a
// panic runs no deferred calls, and so may leave a mutex locked.
func (s subject) randomScenario(t *testing.T, random *rand.Rand, capacity int, enqueues float64) (scenario, []string) {
	calls := scenario{capacity: capacity, script: []int{1}}
	for next, held := 2, 1; next <= 20; {
		if random.Float64() < enqueues || held == 0 && random.IntN(4) > 0 {
			calls.script, next, held = append(calls.script, next), next+1, held+1
		} else {
			calls.script, held = append(calls.script, 0), max(held-1, 0)
		}
	}
	lines := s.interpret(t, calls)
	if i := slices.Index(lines, "panic"); i >= 0 {
		lines = lines[:i+1]
	}
	calls.script, calls.waits = calls.script[:len(lines)], slices.Contains(lines, "waits")
	return calls, lines
}

func TestSamplesAgreeWithCompiledGo(t *testing.T) {
	t.Parallel()
	var subjects []subject
	for _, folder := range []string{"testdata/queues", "testdata/traps", "../shared/queues", "../shared/textbook"} {
		files, _ := filepath.Glob(filepath.Join("../..", folder, "*/queue.go"))
		if len(files) == 0 && strings.HasPrefix(folder, "testdata") {
			t.Fatalf("no sample queues in %s", folder)
		}
		for _, file := range files {
			subjects = append(subjects, subject{filepath.Dir(file), load(t, filepath.Dir(file))})
		}
	}
	compiled, random, seen := compile(t, subjects), rand.New(rand.NewPCG(1, 2)), map[string]int{}
	for n, s := range subjects {
		for _, capacity := range []int{1, 2, 4, 32} {
			if _, err := s.program.Start(capacity); err != nil {
				continue // the constructor rejects it
			}
			for _, enqueues := range []float64{0.4, 0.7} {
				calls, got := s.randomScenario(t, random, capacity, enqueues)
				if slices.ContainsFunc(got, func(line string) bool { return strings.Contains(line, "only verify's search can run") }) {
					continue // the tests of the primitives compare those with compiled Go
				}
				if want := compiled.run(t, n, calls); !slices.Equal(got, want) {
					t.Errorf("%s, %+v:\ninterpreted %v\n   compiled %v", s.dir, calls, got, want)
				}
				for _, line := range got {
					seen[line]++
				}
			}
		}
	}
	t.Logf("%d queues; %d enqueues succeeded, %d calls failed, %d waited and %d panicked", len(subjects), seen["true"], seen["false"], seen["waits"], seen["panic"])
	if min(seen["true"], seen["false"], seen["waits"], seen["panic"]) == 0 {
		t.Error("the scenarios miss a kind of outcome")
	}
}
