package regression_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/regression"
	"github.com/qproof/qproof/obligations/verify"
)

// A fault is a change to the sound queue in testdata. Where it needs calls to overlap, it
// yields at the right place, so that the test need not run for long.
type fault struct {
	name, element, old, new string
	kind                    verify.Name
	concurrent              bool
}

const (
	put  = "q.items = append(q.items, v)"
	take = "q.items = q.items[1:]"
	lock = "q.mu.Lock()\n\tdefer"
)

var faults = []fault{
	{"torn", "struct{ ID int; Body []byte; Done func() }", put, "v.Body = nil; " + put, verify.VFresh, false},
	{"peeks", "string", take, "", verify.VRepet, false},
	{"twice", "*int", take, "q.mu.Unlock(); runtime.Gosched(); q.mu.Lock(); q.items = q.items[min(1, len(q.items)):]", verify.VRepet, true},
	{"stack", "any", put, "q.items = append([]Element{v}, q.items...)", verify.VOrd, false},
	{"magic", "int", put, "if v != 42 { " + put + " }", verify.VWit, false},
	{"marker", "error", put, "if v != io.EOF { " + put + " }", verify.VWit, false},
	{"range", "func()", take, "q.items = q.items[len(q.items)*len(q.items):]", verify.Panic, false},
	{"locked", "int", "q.mu.Unlock()\n\treturn batch", "if batch != nil { q.mu.Unlock() }\n\treturn batch", verify.Deadlock, false},
	{"busy", "int", lock, "if !q.mu.TryLock() { return false }\n\truntime.Gosched()\n\tdefer", verify.VFull, true},
}

func write(t *testing.T, path string, text []byte) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, text, 0o666); err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// newModule returns the folder of a module that requires this copy of qproof.
func newModule(t *testing.T) string {
	t.Helper()
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	const self = "github.com/qproof/qproof"
	dir, needs := t.TempDir(), strings.Replace(read(t, root+"/go.mod"), "module "+self, "module example", 1)
	write(t, filepath.Join(dir, "go.mod"), []byte(needs+"\nrequire "+self+" v0.0.0\nreplace "+self+" => \""+filepath.ToSlash(root)+"\"\n"))
	write(t, filepath.Join(dir, "go.sum"), []byte(read(t, root+"/go.sum")))
	return dir
}

// writeQueue writes the queue in a folder of its own, with the fault unless it is mended.
func (f fault) writeQueue(t *testing.T, module string, mended bool) string {
	t.Helper()
	text := strings.NewReplacer("NAME", "q"+f.name, "ELEMENT", f.element).Replace(read(t, "testdata/queue.go.txt"))
	if !mended {
		text = strings.Replace(text, f.old, f.new, 1)
	}
	write(t, filepath.Join(module, f.name, "queue.go"), []byte(text))
	return filepath.Join(module, f.name)
}

func generate(t *testing.T, path, dir string, o verify.Options) (verify.Result, []byte, error) {
	t.Helper()
	o.Ops, o.Capacity, o.Engine = 3, 4, verify.Search
	r, err := verify.Package(t.Context(), dir, o)
	if err != nil || r.Counterexample == nil {
		t.Fatalf("%s is %s (%v)", dir, r.Verdict, err)
	}
	text, err := regression.Generate(t.Context(), path, dir, o, r)
	return r, text, err
}

// goTest returns the output of each test in a folder, by name.
func goTest(t *testing.T, dir string) map[string]string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", "test", "-v", "-count=1", ".")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off", "TMPDIR="+t.TempDir())
	out, _ := cmd.CombinedOutput() // tests are meant to fail
	outputs := map[string]string{}
	for _, part := range strings.Split(string(out), "=== RUN   ")[1:] {
		name, output, _ := strings.Cut(part, "\n")
		outputs[strings.ToLower(strings.TrimPrefix(name, "TestQproof"))] = output
	}
	if len(outputs) == 0 {
		t.Fatalf("no test ran:\n%s", out)
	}
	return outputs
}

var limit = regexp.MustCompile(`(Duration|Timeout): .*,`)

func withLimits(text []byte, duration, timeout string) []byte {
	return limit.ReplaceAllFunc(text, func(line []byte) []byte {
		if bytes.HasPrefix(line, []byte("Duration")) {
			return []byte("Duration: " + duration + ",")
		}
		return []byte("Timeout: " + timeout + ",")
	})
}

// The tests share one folder, so that they are linked together.
func TestFailsForTheFaultAndPassesOnceMended(t *testing.T) {
	t.Parallel()
	module, texts := newModule(t), map[string][]byte{}
	tests := filepath.Join(module, "tests")
	for _, f := range faults {
		path := filepath.Join(tests, f.name+"_test.go")
		r, text, err := generate(t, path, f.writeQueue(t, module, false), verify.Options{})
		if err != nil {
			t.Fatalf("%s: %v", f.name, err)
		}
		if concurrent := bytes.Contains(text, []byte("Duration:")); r.Counterexample.Kind != f.kind || concurrent != f.concurrent {
			t.Fatalf("%s has %s, and its test is:\n%s", f.name, r.Counterexample.Kind, text)
		}
		timeout := "time.Minute"
		if f.kind == verify.Deadlock {
			timeout = "200 * time.Millisecond"
		}
		texts[path] = text
		write(t, path, withLimits(text, "time.Minute", timeout))
	}
	outputs := goTest(t, tests)
	for _, f := range faults {
		if out := outputs[f.name]; !strings.Contains(out, "--- FAIL") || !strings.Contains(out, "("+string(f.kind)+")") {
			t.Errorf("%s should fail with %s:\n%s", f.name, f.kind, out)
		}
		f.writeQueue(t, module, true)
	}
	for path, text := range texts {
		write(t, path, withLimits(text, "100 * time.Millisecond", "time.Minute"))
	}
	outputs = goTest(t, tests)
	for _, f := range faults {
		if !strings.Contains(outputs[f.name], "--- PASS") {
			t.Errorf("%s should pass once it is mended:\n%s", f.name, outputs[f.name])
		}
	}
}

func TestUnexportedNamesNeedThePackagesOwnFolder(t *testing.T) {
	t.Parallel()
	module := newModule(t)
	dir := fault{name: "own", element: "int", old: take}.writeQueue(t, module, false)
	o := verify.Options{Source: program.Options{New: "&Queue{limit: capacity}"}, Allow: []verify.Name{verify.VWit}}
	if _, _, err := generate(t, filepath.Join(module, "own_test.go"), dir, o); err == nil || !strings.Contains(err.Error(), "could use what the package does not export") {
		t.Errorf("outside the package, got the error %v", err)
	}
	path := filepath.Join(dir, "own_test.go")
	_, text, err := generate(t, path, dir, o)
	if err != nil {
		t.Fatal(err)
	}
	write(t, path, text)
	if out := goTest(t, dir)["own"]; !strings.Contains(out, "(VRepet)") || !bytes.Contains(text, []byte(`[]string{"VWit"}`)) {
		t.Errorf("the test should allow VWit and fail with VRepet:\n%s\n%s", text, out)
	}

	if err := regression.CheckPath(path); err != nil {
		t.Errorf("a test that was just written cannot be replaced: %v", err)
	}
	write(t, path, append(text, "// A note.\n"...))
	if regression.CheckPath(path) == nil {
		t.Error("a test that has been changed can be replaced")
	}
}

func TestCheckPath(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "mine_test.go"), []byte("package mine\n"))
	write(t, filepath.Join(dir, "folder_test.go", "file"), nil)
	for name, want := range map[string]string{
		"mine_test.go":     "will not write over",
		"folder_test.go":   "will not write over",
		"queue.go":         "go test would not run",
		"_test.go":         "go test would not run",
		"absent/a_test.go": "there is no folder",
	} {
		if err := regression.CheckPath(filepath.Join(dir, name)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", name, err, want)
		}
	}
	if err := regression.CheckPath(filepath.Join(dir, "new_test.go")); err != nil {
		t.Error(err)
	}
}
