package source

import (
	"context"
	"errors"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/ssa"
)

const samples = "../../../../testdata/queues"

func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := filepath.WalkDir(dir, func(path string, e fs.DirEntry, err error) error {
		if err != nil || e.IsDir() {
			return err
		}
		data, err := os.ReadFile(path)
		files[path] = string(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestPatterns(t *testing.T) {
	t.Setenv("GOPROXY", "off")
	t.Setenv("GOFLAGS", "-mod=mod")
	q := "package q\n" + plain("Q")
	root := extract(t, strings.Join([]string{"",
		"mod/go.mod --\nmodule example.com/m\ngo 1.21\n",
		"mod/q/q.go --\n" + q,
		"mod/two/a.go --\npackage q\nvar _ B\n" + plain("A"),
		"mod/two/b.go --\npackage q\n" + plain("B"),
		"mod/old/q.go --\n" + q + "func f() { for range 3 {} }\n",
		"mod/types/q.go --\npackage q\nvar x int = y\n",
		"mod/syntax/q.go --\npackage q\nfunc {\n",
		"mod/user/q.go --\npackage q\nimport _ \"example.com/m/types\"\n",
		"mod/needy/q.go --\npackage q\nimport _ \"example.com/absent\"\n",
		"mod/cycle/q.go --\npackage q\nimport _ \"example.com/m/cycle\"\n",
		"mod/tests/q_test.go --\n" + q,
		"loose/q.go --\npackage main\nfunc main() {}\n" + plain("Q"),
		"loose/ignored.go --\n//go:build ignore\n\npackage other\n",
		"heap/a.go --\n" + q,
		"heap/b.go --\n" + q,
		"empty/notes.txt --\n",
		"wide/q.go --\n\xff\xfe" + strings.Join(strings.Split(q, ""), "\x00") + "\n",
		"mod/tagged/q.go --\n//go:build special\n\n" + q,
		"broken/go.mod --\nmodul m\n",
		"broken/q.go --\n" + q,
	}, "-- "))
	before := contents(t, root)
	const found = "Q  Push/Pop int"
	for _, test := range []struct{ dir, pattern, want string }{
		{"mod", "example.com/m/q", found},
		{"mod", "q", found},
		{"mod/q", ".", found},
		{"loose", "../mod/q/", found},
		{"empty", filepath.Join(root, "mod", "q", "q.go"), found},
		{"mod", "two/a.go", "A  Push/Pop int"},
		{"mod", "../loose", found},
		{"loose", "q.go", found},
		{".", "heap/a.go", found},
		{".", "heap", "error: Q redeclared"},
		{"mod", "old", "error: requires go1.22"},
		{"mod", "old/q.go", "error: requires go1.22"},
		{"mod", "types", "error: types/q.go:2:13: undefined: y"},
		{"mod", "syntax", "error: syntax/q.go:2:6: expected"},
		{"mod", "user", "error: types/q.go:2:13: undefined: y"},
		{"mod", "needy", `error: needy/q.go:2:8: import "example.com/absent"`},
		{"mod", "cycle", "error: import cycle"},
		{"mod", "tests", "error: other than tests"},
		{"mod", "./...", "error: many packages"},
		{"mod", "./absent", "error: is not a folder"},
		{"mod", "absent", "error: neither a folder"},
		{"mod", "-x", "error: is not a folder"},
		{"mod", "", "error: no package given"},
		{"mod", "example.com/absent", "error: temporary module"},
		{"empty", "example.com/absent", "error: temporary module"},
		{"mod", "example.com/m/q@v1.0.0", "error: temporary module"},
		{".", "wide", "error: wide/q.go:1:1: illegal UTF-8 encoding"},
		{".", "wide/q.go", "error: wide/q.go:1:1: illegal UTF-8 encoding"},
		{"mod", "tagged", "error: GOFLAGS=-tags=NAME"},
		{".", "broken", "error: broken: errors parsing go.mod: go.mod:1: unknown directive"},
		{".", "empty", "error: no Go files"},
		{".", "empty/notes.txt", "error: not a Go file"},
		{"absent", "example.com/m/q", "error: absent"},
	} {
		t.Run(test.dir+" "+strings.TrimPrefix(test.pattern, root), func(t *testing.T) {
			d, err := Load(t.Context(), test.pattern, Options{Dir: filepath.Join(root, test.dir)})
			expect(t, d, err, test.want)
		})
	}
	if diff := cmp.Diff(before, contents(t, root)); diff != "" {
		t.Errorf("loading changed the user's files:\n%s", diff)
	}
}

func TestWorkspace(t *testing.T) {
	root := extract(t, "-- go.work --\ngo 1.24\nuse ./a\nuse ./b\n"+
		"-- a/go.mod --\nmodule example.com/a\ngo 1.24\n-- a/q.go --\npackage a\n"+plain("Q")+
		"-- b/go.mod --\nmodule example.com/b\ngo 1.24\n-- b/q.go --\npackage b\nimport \"example.com/a\"\ntype R struct{ a.Q }\n"+
		"-- c/go.mod --\nmodule example.com/c\ngo 1.24\n-- c/q.go --\npackage c\n"+plain("Outside"))
	d, err := Load(t.Context(), "b", Options{Dir: root})
	expect(t, d, err, "R  Push/Pop int")
	d, err = Load(t.Context(), "c", Options{Dir: root})
	expect(t, d, err, "Outside  Push/Pop int")
}

func TestNoGoCommand(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	d, err := Load(t.Context(), samples+"/ring", Options{})
	expect(t, d, err, "error: the go command is needed")
}

func TestCanceled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Load(ctx, samples+"/ring", Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want context.Canceled", err)
	}
}

func TestSamples(t *testing.T) {
	files, _ := filepath.Glob(samples + "/*/queue.go")
	if len(files) == 0 {
		t.Fatal("no samples")
	}
	for _, file := range files {
		name := filepath.Base(filepath.Dir(file))
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d, err := Load(t.Context(), "queues/"+name, Options{Dir: samples})
			if err != nil {
				t.Fatal(err)
			}
			if !types.Identical(d.Enq.Params[1].Type(), d.Element) {
				t.Errorf("Enq is %s, but the element is %s", d.Enq.Signature, d.Element)
			}
			for _, fn := range []*ssa.Function{d.New, d.Enq, d.Deq} {
				if file := d.Prog.Fset.Position(fn.Pos()).Filename; file != DriverFile || fn.Blocks == nil {
					t.Errorf("%s is in %s with %d blocks", fn, file, len(fn.Blocks))
				}
			}
		})
	}
}

func TestBodies(t *testing.T) {
	dir := extract(t, `-- q.go --
package q
import ("container/list"; "errors"; "fmt"; "slices"; "sync/atomic"; "time")
var errEmpty = errors.New(fmt.Sprint(time.Second))
var last atomic.Pointer[int]
func f() { list.New(); slices.Reverse([]int{}); last.Load(); _ = errors.New(fmt.Sprint()) }
`+plain("Q"))
	d, err := Load(t.Context(), dir, Options{})
	if err != nil {
		t.Fatal(err)
	}
	built := map[string]bool{}
	for _, instr := range d.Package.Func("f").Blocks[0].Instrs {
		if call, ok := instr.(*ssa.Call); ok {
			fn := call.Call.StaticCallee()
			built[strings.Split(fn.String(), "[")[0]] = fn.Blocks != nil
		}
	}
	for name, want := range map[string]bool{
		"container/list.New":    true,
		"errors.New":            true,
		"slices.Reverse":        true,
		"fmt.Sprint":            false,
		"(*sync/atomic.Pointer": false,
	} {
		if got, ok := built[name]; !ok || got != want {
			t.Errorf("%s: exists = %t, has a body = %t, want %t", name, ok, got, want)
		}
	}
	var init strings.Builder
	if _, err := d.Package.Func("init").WriteTo(&init); err != nil || !strings.Contains(init.String(), "*errEmpty =") {
		t.Errorf("the initializer does not set errEmpty (%v):\n%s", err, &init)
	}
}

func BenchmarkLoad(b *testing.B) {
	for _, name := range []string{"twolock", "mailbox", "spinlock"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Load(b.Context(), name, Options{Dir: samples}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
