package lower

import (
	"fmt"
	"go/types"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program/internal/source"
)

func loadFunctions(t *testing.T, text string) *source.Driver {
	return load(t, module(t, map[string]string{"p.go": "package p\n" + text + "\n" + anyQueue}))
}

// finished returns a function of d's package as the interpreter would get it.
func finished(t *testing.T, d *source.Driver, name string) *ir.Function {
	l := checking(t, d)
	f := l.function(d.Package.Func(name))
	l.lowerPending()
	return f
}

func TestExampleInPackageIRIsTrue(t *testing.T) {
	t.Parallel()
	doc, err := os.ReadFile("../../../internal/ir/doc.go")
	if err != nil {
		t.Fatal(err)
	}
	blocks := regexp.MustCompile(`(//\t.*\n)+`).FindAllString(string(doc), -1)
	code, want := strings.ReplaceAll(blocks[0], "//\t", ""), strings.ReplaceAll(blocks[1], "//\t", "")
	f := finished(t, loadFunctions(t, "import \"sync/atomic\"\ntype counter struct{ id int; n atomic.Int32 }\n"+code), "next")
	if f.Name = "next"; ir.Dump(nil, f, 0) != want {
		t.Errorf("got\n%swant\n%s", ir.Dump(nil, f, 0), want)
	}
}

func TestWhichAppendsMayUseTheStack(t *testing.T) {
	t.Parallel()
	rows := []struct {
		body  string
		local bool
	}{
		{"var v []int; return append(v, 1)", true},
		{"return append(make([]int, len(s)), 1)", true},
		{"return append([]int{1}[:0], 1)", true},
		{"var v []int; for _, x := range s { v = append(v, x) }; return v", true},
		{"return append(s, 1)", false},
		{"var v []int; return append(v, s...)", false},
	}
	text := ""
	for i, row := range rows {
		text += fmt.Sprintf("func f%d(s []int) []int { %s }\n", i, row.body)
	}
	d := loadFunctions(t, text)
	for i, row := range rows {
		f := finished(t, d, fmt.Sprint("f", i))
		if !slices.ContainsFunc(f.Code, func(in ir.Instr) bool { return in.Op == ir.Grow && in.Local == row.local }) {
			t.Errorf("%s: want a Grow with Local = %t in\n%s", row.body, row.local, ir.Dump(nil, f, 0))
		}
	}
}

// A misspelt row would leave its function refused, and so would a missing one.
func TestIntrinsicsAreTheLibrarysFunctions(t *testing.T) {
	t.Parallel()
	d := loadFunctions(t, `import (_ "errors"; _ "fmt"; _ "log"; _ "log/slog"; _ "math"; _ "runtime"; _ "slices"; _ "sync"; _ "sync/atomic")`)
	unmatched := maps.Clone(intrinsics)
	for _, pkg := range d.Prog.AllPackages() {
		for _, member := range pkg.Members {
			var declared []*types.Func
			switch obj := member.Object().(type) {
			case *types.Func:
				declared = append(declared, obj)
			case *types.TypeName:
				if named, ok := obj.Type().(*types.Named); ok {
					declared = slices.Collect(named.Methods())
				}
			}
			for _, obj := range declared {
				fn := d.Prog.FuncValue(obj)
				if fn == nil {
					continue
				}
				name := qualifiedName(fn)
				if pkg.Pkg.Path() == "sync/atomic" && member.Object().Exported() && obj.Exported() && intrinsics[name] == nil {
					t.Errorf("%s has no intrinsic", name)
				}
				delete(unmatched, name)
			}
		}
	}
	for name := range unmatched {
		t.Errorf("there is no function %s", name)
	}
}
