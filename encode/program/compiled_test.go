package program_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/program"
)

const capacity = 16

// A subject is a package with a script for it: k enqueues the k-th element, and
// 0 dequeues.
type subject struct {
	dir     string
	program *program.Program
	script  []int
}

// interpret runs the script and returns a line for each operation.
func (s subject) interpret(t *testing.T) []string {
	var lines []string
	w := start(t, s.program, capacity)
	for _, k := range s.script {
		method, arg := program.Dequeue, program.Value{}
		if k > 0 {
			method, arg = program.Enqueue, w.Element(k)
		}
		switch end := w.do(method, arg); {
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

// call returns Go source that runs the script on the package imported as name.
func (s subject) call(name string) string {
	c := s.program.Choice()
	queue, arg := fmt.Sprintf("new(%s.%s)", name, c.Type), ""
	if c.TakesCapacity {
		arg = fmt.Sprint(capacity)
	}
	switch i := strings.Index(c.Type, "["); {
	case c.New == "":
	case c.New == "Init":
		queue = fmt.Sprintf("func() any { q := %s; q.Init(%s); return q }()", queue, arg)
	case i >= 0:
		queue = fmt.Sprintf("%s.%s%s(%s)", name, c.New, c.Type[i:], arg)
	default:
		queue = fmt.Sprintf("%s.%s(%s)", name, c.New, arg)
	}
	return fmt.Sprintf("run(first(%s), %q, %q, %#v)\n", queue, c.Enq, c.Deq, s.script)
}

// compiled runs all the scripts in one Go program and returns its lines.
func compiled(t *testing.T, subjects []subject) []string {
	dir, imports, calls := t.TempDir(), "", ""
	for i, s := range subjects {
		name := fmt.Sprint("p", i)
		if err := os.CopyFS(filepath.Join(dir, name), os.DirFS(s.dir)); err != nil {
			t.Fatal(err)
		}
		if err := os.RemoveAll(filepath.Join(dir, name, "go.mod")); err != nil {
			t.Fatal(err)
		}
		imports += fmt.Sprintf("import %s %q\n", name, "compiled/"+name)
		calls += s.call(name)
	}
	runner, err := os.ReadFile("testdata/runner/run.go")
	if err != nil {
		t.Fatal(err)
	}
	write(t, filepath.Join(dir, "run.go"), string(runner))
	write(t, filepath.Join(dir, "go.mod"), "module compiled\n\ngo 1.26\n")
	write(t, filepath.Join(dir, "main.go"), "package main\n"+imports+"func main() {\n"+calls+"}\n")
	cmd := exec.CommandContext(t.Context(), "go", "run", ".")
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return strings.Split(strings.TrimSpace(string(out)), "\n")
}

// queueScript is a random script. It dequeues from an empty queue only if that
// returns, and stays within the capacity.
func queueScript(t *testing.T, p *program.Program) []int {
	mayBeEmpty := start(t, p, capacity).do(program.Dequeue, program.Value{}).Op.Final()
	var script []int
	random := rand.New(rand.NewPCG(1, 2))
	for next, size := 1, 0; next <= 8 || size > 0; {
		if next <= 8 && (random.IntN(2) == 0 || size == 0 && !mayBeEmpty) {
			script, next, size = append(script, next), next+1, size+1
		} else {
			script, size = append(script, 0), max(size-1, 0)
		}
	}
	// A panic runs no deferred calls here, so it may leave a mutex locked.
	if i := slices.Index(subject{program: p, script: script}.interpret(t), "panic"); i >= 0 {
		return script[:i+1]
	}
	return script
}

// languageScript runs every case, and one more to see that there is none.
func languageScript(t *testing.T, p *program.Program) []int {
	var script []int
	w := start(t, p, capacity)
	for k := 1; k == 1 || w.do(program.Dequeue, program.Value{}).OK; k++ {
		w.do(program.Enqueue, w.Element(k))
		script = append(script, k, 0)
	}
	if len(script) < 500 {
		t.Fatalf("only %d cases ran", len(script)/2)
	}
	return script
}

func TestAgreesWithCompiledGo(t *testing.T) {
	language := load(t, "./testdata/language")
	subjects := []subject{{"testdata/language", language, languageScript(t, language)}}
	queues, err := filepath.Glob("../../testdata/queues/*/queue.go")
	if err != nil || len(queues) == 0 {
		t.Fatalf("no sample queues: %v", err)
	}
	for _, file := range queues {
		p := load(t, filepath.Dir(file))
		subjects = append(subjects, subject{filepath.Dir(file), p, queueScript(t, p)})
	}
	want := compiled(t, subjects)
	for _, s := range subjects {
		for i, got := range s.interpret(t) {
			if got != want[i] {
				t.Errorf("%s, after %v: interpreted %s, compiled %s", s.dir, s.script[max(i-1, 0):i+1], got, want[i])
			}
		}
		want = want[len(s.script):]
	}
}
