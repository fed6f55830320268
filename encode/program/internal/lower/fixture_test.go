package lower

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/txtar"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program/internal/source"
)

var update = flag.Bool("update", false, "rewrite the dumps in testdata")

// A fixture is a txtar archive. Its sections NAME.go make up one package, and need no
// package clause. A line that ends in
//
//	// want "construct"
//
// must be refused in those words, and no other line may be. A section NAME.ir holds an
// expected dump.
type fixture struct {
	*txtar.Archive
	path     string
	driver   *source.Driver
	refusals []string // sorted, as refusal gives them
}

var wantComment = regexp.MustCompile(`// want "(.*)"$`)

func refusal(at ir.Position, construct string) string {
	return fmt.Sprintf("%s:%d: %s", filepath.Base(at.File), at.Line, construct)
}

// eachFixture loads the archives of a folder, each with the given extra source.
func eachFixture(t *testing.T, folder, extra string, test func(*testing.T, *fixture)) {
	paths, _ := filepath.Glob(filepath.Join("testdata", folder, "*.txtar"))
	if len(paths) == 0 {
		t.Fatalf("no fixtures in %s", folder)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
			t.Parallel()
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			x, files := &fixture{Archive: archive, path: path}, map[string]string{"extra.go": "package p; " + extra}
			for _, file := range archive.Files {
				if !strings.HasSuffix(file.Name, ".go") {
					continue
				}
				files[file.Name] = "package p; " + string(file.Data)
				for n, line := range strings.Split(string(file.Data), "\n") {
					if m := wantComment.FindStringSubmatch(line); m != nil {
						x.refusals = append(x.refusals, refusal(ir.Position{File: file.Name, Line: n + 1}, m[1]))
					}
				}
			}
			slices.Sort(x.refusals)
			x.driver = load(t, module(t, files))
			test(t, x)
		})
	}
}

// compare holds the fixture to the refusals that were found, and to the dumps, by name.
func (x *fixture) compare(t *testing.T, refusals []string, dumps map[string]string) {
	slices.Sort(refusals)
	if diff := cmp.Diff(x.refusals, slices.Compact(refusals)); diff != "" {
		t.Errorf("refusals (-want +got):\n%s", diff)
	}
	for i, file := range x.Files {
		name, isDump := strings.CutSuffix(file.Name, ".ir")
		switch got := dumps[name]; {
		case !isDump:
		case got == "":
			t.Errorf("%s was not lowered", name)
		case *update:
			x.Files[i].Data = []byte(got + "\n")
		case strings.TrimSpace(got) != strings.TrimSpace(string(file.Data)):
			t.Errorf("%s: got\n%swant\n%s", name, got, file.Data)
		}
	}
	if *update {
		text := strings.TrimSpace(string(txtar.Format(x.Archive))) + "\n"
		if err := os.WriteFile(x.path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// asLowered returns f without its unreachable code, and without the Nops and empty
// Moves that stand for labels and jumps. All else is as the optimiser will get it.
func asLowered(f *ir.Function) *ir.Function {
	skip := func(i int32) int32 {
		for f.Code[i].Op == ir.Nop || f.Code[i].Op == ir.Move && len(f.Code[i].Dst) == 0 {
			i = f.Code[i].Next
		}
		return i
	}
	kept := []int32{skip(0)}
	for n := 0; n < len(kept); n++ {
		for _, s := range f.Code[kept[n]].Successors() {
			kept = include(kept, skip(s))
		}
	}
	slices.Sort(kept[1:])
	tidy := *f
	tidy.Code = nil
	for _, i := range kept {
		in := f.Code[i]
		in.Next, in.Else = int32(slices.Index(kept, skip(in.Next))), int32(slices.Index(kept, skip(in.Else)))
		tidy.Code = append(tidy.Code, in)
	}
	return &tidy
}

// anyQueue lets source.Load accept a package of plain functions.
const anyQueue = "type Queue struct{}; func (*Queue) Enqueue(int) {}; func (*Queue) Dequeue() (int, bool) { return 0, false }"

// TestFunctions lowers each function of a fixture on its own. NAME.ir is the code of
// the function NAME before the optimiser sees it.
func TestFunctions(t *testing.T) {
	t.Parallel()
	eachFixture(t, "functions", anyQueue, func(t *testing.T, x *fixture) {
		var refusals []string
		dumps, members := map[string]string{}, x.driver.Package.Members
		for _, name := range slices.Sorted(maps.Keys(members)) {
			fn, ok := members[name].(*ssa.Function)
			if !ok || name == "init" || fn.TypeParams().Len() > 0 {
				continue
			}
			l := checking(t, x.driver)
			finish, root := l.optimise, l.function(fn)
			l.optimise = func(f *ir.Function) {
				tidy := asLowered(f)
				if f == root {
					dumps[name] = ir.Dump(l.out, tidy, 0)
				}
				for _, in := range tidy.Code {
					if in.Op == ir.Refuse && !slices.Contains(l.limits, in.Text) {
						refusals = append(refusals, refusal(in.Origin, in.Text))
					}
				}
				finish(f)
			}
			l.lowerPending()
		}
		x.compare(t, refusals, dumps)
	})
}

// TestQueues lowers each fixture as a whole, and the refusals are then the program's list.
// declarations.ir is how the program's dump begins, and initialisers.ir is the finished
// code of its initialisers.
func TestQueues(t *testing.T) {
	t.Parallel()
	eachFixture(t, "queues", "", func(t *testing.T, x *fixture) {
		p, _, err := checking(t, x.driver).queue()
		if err != nil {
			t.Fatal(err)
		}
		var refusals []string
		for _, u := range p.Unsupported {
			refusals = append(refusals, refusal(u.Position, u.Construct))
		}
		if err := ir.CheckProgram(p); err != nil {
			t.Fatal(err)
		}
		declarations, _, _ := strings.Cut(ir.DumpProgram(p, 0), "\n#")
		dumps := map[string]string{"declarations": declarations}
		for _, init := range p.Initialisers {
			dumps["initialisers"] += ir.Dump(p, init.Code, 0)
		}
		x.compare(t, refusals, dumps)
	})
}
