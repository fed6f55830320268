package program_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/qproof/qproof/encode/program"
)

// mostCalls is how many operations a world has threads for, unless a test makes another.
const mostCalls = 2000

// A world numbers the threads of a program.World.
type world struct {
	*program.Machine
	program.World
	threads int
}

func start(t testing.TB, p *program.Program, capacity int) *world {
	t.Helper()
	m, err := p.Start(capacity)
	if err != nil {
		t.Fatal(err)
	}
	return &world{Machine: m, World: m.NewWorld(mostCalls + 1)}
}

// begin calls an operation as the thread w.threads.
func (w *world) begin(method program.Method, arg program.Value) *program.State {
	w.threads++
	s := w.Begin(w.threads, method, arg)
	w.Call(s)
	return s
}

// do runs an operation alone. The result is not final if it never ends.
func (w *world) do(method program.Method, arg program.Value) program.Access {
	s := w.begin(method, arg)
	idle := map[*program.State]bool{} // the states since the last write
	for i := 0; i < 1e5 && !s.Access().Op.Final() && !idle[s]; i++ {
		step := w.Move(w.threads)
		if idle[s] = true; step.Writes {
			clear(idle)
		}
		s = step.Next
	}
	return s.Access()
}

func load(t testing.TB, dir string) *program.Program {
	t.Helper()
	p, err := program.Load(t.Context(), dir, program.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func write(t testing.TB, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// module writes a package of one file and returns its folder.
func module(t testing.TB, text string) string {
	t.Helper()
	dir := t.TempDir()
	write(t, filepath.Join(dir, "go.mod"), "module q\n\ngo 1.26\n")
	write(t, filepath.Join(dir, "q.go"), "package q\n"+text)
	return dir
}
