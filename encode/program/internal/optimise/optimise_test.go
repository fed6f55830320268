package optimise

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/qproof/qproof/encode/internal/ir"
)

// passesFor returns what the fixtures of a file run. That is the pass that names the
// file, or all of them.
func passesFor(name string) []pass {
	if name == "all" {
		return passes
	}
	i := slices.IndexFunc(passes, func(p pass) bool { return p.name == name })
	if name == "removeDead" { // it only bypasses dead code, and layOut then drops that
		return passes[i : i+2]
	}
	return passes[i : i+1]
}

// TestFixtures runs testdata/PASS.txtar. A case is a section with a function, and then
// a section "want" with what the pass makes of it. Without one, the function must stay
// as it is.
func TestFixtures(t *testing.T) {
	names := []string{"all"}
	for _, p := range passes {
		names = append(names, p.name)
	}
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		archive, err := txtar.ParseFile(filepath.Join("testdata", name+".txtar"))
		if err != nil {
			t.Fatal(err)
		}
		for i, given := range archive.Files {
			if given.Name == "want" {
				continue
			}
			want := given
			if i+1 < len(archive.Files) && archive.Files[i+1].Name == "want" {
				want = archive.Files[i+1]
			}
			t.Run(name+"/"+given.Name, func(t *testing.T) {
				f := parse(t, strings.TrimSpace(string(given.Data))+"\n")
				if err := runChecked(passesFor(name), nil, f); err != nil {
					t.Fatal(err)
				}
				if got := ir.Dump(nil, f, ir.ShowLiveness); strings.TrimSpace(got) != strings.TrimSpace(string(want.Data)) {
					t.Errorf("got\n%swant\n%s", got, want.Data)
				}
			})
		}
	}
}

// Go's goto can make any graph, irreducible ones included.
func TestRandomGraphsKeepTheInvariants(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		n := 2 + random.Int32N(12)
		f := &ir.Function{Name: "f", Params: 4, Registers: make([]ir.Variable, 4)}
		operand := func() ir.Operand { return ir.Operand{Register: ir.Register(random.IntN(4))} }
		for range n {
			in := []ir.Instr{
				{Op: ir.Loop},
				{Op: ir.Move, Dst: []ir.Register{operand().Register}, Args: []ir.Operand{operand()}},
				{Op: ir.Call, Callee: f, Dst: []ir.Register{operand().Register}, Args: []ir.Operand{operand()}},
			}[random.IntN(3)]
			// The Branch goes anywhere, and falling through leads to the Return.
			in.Next = int32(len(f.Code) + 1)
			f.Code = append(f.Code, in, ir.Instr{Op: ir.Branch, Args: []ir.Operand{operand()}, Next: in.Next + 1, Else: random.Int32N(2*n + 1)})
		}
		f.Code = append(f.Code, ir.Instr{Op: ir.Return, Args: []ir.Operand{operand()}})
		before := ir.Dump(nil, f, 0)
		if err := Checked(nil, f); err != nil {
			t.Fatalf("%v\nfrom\n%s", err, before)
		}
	}
}

func TestFailureNamesThePassAndShowsTheDump(t *testing.T) {
	const text = "func f(p%0)\n  0  x%1 = Load <int> p%0\n  1  Return x%1\n"
	dropLoad := pass{"dropLoad", func(f *ir.Function) { f.Code[0] = ir.Instr{Next: 1} }, ir.LaidOut}
	const fault = ": f: instruction 1 (Return): may use register 1 before it is set\nfunc f(p%0 <?>)\n  0  Nop\n  1  Return x%1\n"

	f := parse(t, text)
	if err := runChecked([]pass{passes[0], dropLoad, passes[1]}, nil, f); err == nil || err.Error() != "after pass 2, dropLoad"+fault {
		t.Errorf("got %v", err)
	}
	if err := Checked(nil, f); err == nil || err.Error() != "after lowering"+fault {
		t.Errorf("got %v", err)
	}
}
