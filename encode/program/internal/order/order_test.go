package order

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/printer"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

// prelude declares what the fixtures use. bump is the call that may change anything.
const prelude = `package p
type pair struct{ a, b int }
func (p pair) first(int) int { return p.a }
type firster interface{ first(int) int }
type state struct {
	n, fixed int
	small int8
	list []int
	p *pair
	held, pointer any
}
func (s *state) bump() int { s.n, s.small, s.list, s.p, s.held, global = 1, 1, nil, nil, nil, 1; return 0 }
func (s *state) two() (int, int) { return 0, 0 }
func use(...any) {}
func ints(...int) {}
func keep[T any](T, int) {}
var s = new(state)
var global, constant int
`

// TestFixtures runs testdata/*.txtar. A case is a section with declarations, and then
// any of these:
//
//	want     the declarations after Rewrite; without it they must stay as they are
//	flipped  the same, with each site that is not sure flipped
//
// A line that has a Site must end in a comment that describes it, and no other may:
//
//	// want s.n after s.bump()
//	// want s.n before s.bump(), unsure
func TestFixtures(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*.txtar")
	if len(paths) == 0 {
		t.Fatal("no fixtures")
	}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for files := archive.Files; len(files) > 0; {
			given, expected := files[0], map[string]string{}
			for files = files[1:]; len(files) > 0 && (files[0].Name == "want" || files[0].Name == "flipped"); files = files[1:] {
				expected[files[0].Name] = string(files[0].Data)
			}
			t.Run(given.Name, func(t *testing.T) { runCase(t, string(given.Data), expected) })
		}
	}
}

func runCase(t *testing.T, text string, expected map[string]string) {
	p := typeCheck(t, text)
	if expected["want"] == "" {
		expected["want"] = render(t, p)
	}
	sites := Rewrite(p, nil)
	compareCode(t, render(t, p), expected["want"])

	var got, want []string
	flipped := map[Place]bool{}
	for _, site := range sites {
		got = append(got, describe(site))
		if !site.Sure {
			flipped[site.Place] = true
		}
	}
	for n, line := range strings.Split(text, "\n") {
		if _, site, ok := strings.Cut(line, "// want "); ok {
			want = append(want, fmt.Sprintf("%d: %s", n+1, site))
		}
	}
	slices.Sort(got)
	if slices.Sort(want); !slices.Equal(got, want) {
		t.Errorf("got the sites %q, want %q", got, want)
	}

	if len(flipped) > 0 || expected["flipped"] != "" {
		p = typeCheck(t, text)
		Rewrite(p, flipped)
		compareCode(t, render(t, p), expected["flipped"])
	}
}

func describe(s Site) string {
	when, doubt := "after", ""
	if s.ReadFirst {
		when = "before"
	}
	if !s.Sure {
		doubt = ", unsure"
	}
	return fmt.Sprintf("%d: %s %s %s%s", s.Line, s.Read, when, s.Call, doubt)
}

// compareCode ignores layout, which new nodes do not have.
func compareCode(t *testing.T, got, want string) {
	t.Helper()
	squeeze := strings.NewReplacer(" ", "", "\t", "", "\n", "", ";", "")
	if squeeze.Replace(got) != squeeze.Replace(want) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func typeCheck(t *testing.T, text string) Package {
	p := Package{Fset: token.NewFileSet(), Sizes: types.SizesFor("gc", "amd64"), Info: &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Selections: map[*ast.SelectorExpr]*types.Selection{},
		Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
	}}
	for i, source := range []string{"package p; " + text, prelude} {
		file, err := parser.ParseFile(p.Fset, fmt.Sprint(i, ".go"), source, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		p.Files = append(p.Files, file)
	}
	if _, err := (&types.Config{Sizes: p.Sizes}).Check("p", p.Fset, p.Files, p.Info); err != nil {
		t.Fatal(err)
	}
	return p
}

// render prints the case's declarations. It supplies what go/ssa takes from p.Info and
// not from the syntax: names for the temporaries, their types, and the globals' values.
func render(t *testing.T, p Package) string {
	temporaries := 0
	typeOf := func(t types.Type) ast.Expr {
		return ast.NewIdent(types.TypeString(t, func(*types.Package) string { return "" }))
	}
	ast.Inspect(p.Files[0], func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.Ident:
			if n.Name == "" {
				temporaries++
				n.Name = fmt.Sprint("t", temporaries)
			}
		case *ast.FuncLit:
			for i := range n.Type.Results.NumFields() {
				n.Type.Results.List[i].Type = typeOf(p.Info.TypeOf(n).(*types.Signature).Results().At(i).Type())
			}
		case *ast.ValueSpec:
			if n.Type == nil && n.Values == nil {
				n.Type = typeOf(p.Info.TypeOf(n.Names[0]))
			}
			for _, init := range p.Info.InitOrder {
				if init.Lhs[0] == p.Info.Defs[n.Names[0]] {
					n.Values = []ast.Expr{init.Rhs}
				}
			}
		}
		return true
	})
	var out strings.Builder
	if err := printer.Fprint(&out, token.NewFileSet(), p.Files[0].Decls); err != nil {
		t.Fatal(err)
	}
	return out.String()
}
