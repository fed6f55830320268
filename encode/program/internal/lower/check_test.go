package lower

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program/internal/optimise"
	"github.com/qproof/qproof/encode/program/internal/randomgo"
	"github.com/qproof/qproof/encode/program/internal/source"
)

func load(t *testing.T, dir string) *source.Driver {
	t.Helper()
	d, err := source.Load(t.Context(), dir, source.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// module writes a module with the given files, and returns its folder.
func module(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	files["go.mod"] = "module p\n\ngo 1.26\n"
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// checking returns a lowerer that checks each function before and after every pass.
func checking(t *testing.T, d *source.Driver) *lowerer {
	l := newLowerer(d)
	l.optimise = func(f *ir.Function) {
		if err := optimise.Checked(l.out, f); err != nil {
			t.Fatal(err)
		}
	}
	return l
}

func checkQueue(t *testing.T, dir string) *ir.Program {
	t.Helper()
	p, _, err := checking(t, load(t, dir)).queue()
	if err != nil {
		t.Fatal(err)
	}
	if err := ir.CheckProgram(p); err != nil {
		t.Fatalf("%v\n%s", err, ir.DumpProgram(p, ir.ShowAll))
	}
	return p
}

func TestSamplesKeepTheInvariants(t *testing.T) {
	t.Parallel()
	for _, pattern := range []string{"../../../../testdata/queues/*", "../../../../testdata/traps/*", "../../testdata/language", "../../testdata/primitives"} {
		files, _ := filepath.Glob(pattern + "/queue.go")
		if len(files) == 0 {
			t.Errorf("no queues in %s", pattern)
		}
		for _, file := range files {
			dir := filepath.Dir(file)
			t.Run(filepath.Base(dir), func(t *testing.T) {
				t.Parallel()
				checkQueue(t, dir)
			})
		}
	}
}

func randomPackage(t *testing.T, functions uint64) string {
	var seeds []uint64
	for seed := range functions {
		seeds = append(seeds, seed+1)
	}
	return module(t, map[string]string{"cases.go": randomgo.Package(seeds)})
}

func TestRandomFunctionsKeepTheInvariants(t *testing.T) {
	t.Parallel()
	const functions = 30
	if p := checkQueue(t, randomPackage(t, functions)); len(p.Functions) < functions {
		t.Errorf("only %d functions were lowered", len(p.Functions))
	}
}

// The program is lowered twice, so this also shows that a dump is the same in every run.
func TestCheckingChangesNothing(t *testing.T) {
	t.Parallel()
	const dir = "../../testdata/language"
	p, _, err := Queue(load(t, dir))
	if err != nil {
		t.Fatal(err)
	}
	if ir.DumpProgram(p, ir.ShowAll) != ir.DumpProgram(checkQueue(t, dir), ir.ShowAll) {
		t.Error("the dumps differ")
	}
}
