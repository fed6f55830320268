package mutate

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"sync"
)

// A Mutant is a source file with one change. It passes the type checker.
type Mutant struct {
	Operator string // such as "drop-statement"
	Line     int    // of the change, in the original
	Source   []byte
}

// All returns the distinct mutants of a package of one file that imports only
// the standard library. Their order is always the same.
func All(source []byte) ([]Mutant, error) {
	f, err := parse(source)
	if err != nil {
		return nil, fmt.Errorf("cannot mutate: %w", err)
	}
	var mutants []Mutant
	seen := map[string]bool{string(source): true}
	for node := range ast.Preorder(f.syntax) {
		for _, op := range operators {
			for _, c := range op.changes(f, node) {
				text := f.apply(c)
				if seen[text] {
					continue
				}
				seen[text] = true
				if _, err := parse([]byte(text)); err == nil {
					mutants = append(mutants, Mutant{op.name, f.positions.Line(c[0].node.Pos()), []byte(text)})
				}
			}
		}
	}
	return mutants, nil
}

// A file is source text with its syntax tree.
type file struct {
	source    string
	syntax    *ast.File
	positions *token.File
}

// Importing is most of the cost of type checking, so one importer serves all.
var (
	imports   = importer.Default()
	importing sync.Mutex
)

func parse(source []byte) (*file, error) {
	files := token.NewFileSet()
	syntax, err := parser.ParseFile(files, "source.go", source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	importing.Lock()
	defer importing.Unlock()
	_, err = (&types.Config{Importer: imports}).Check(syntax.Name.Name, files, []*ast.File{syntax}, nil)
	return &file{string(source), syntax, files.File(syntax.Pos())}, err
}

// A change is a list of edits, in source order and without overlap. Editing the
// text rather than the tree leaves the rest of the file as it was.
type change []edit

type edit struct {
	node ast.Node
	text string
}

func (f *file) text(n ast.Node) string {
	return f.source[f.positions.Offset(n.Pos()):f.positions.Offset(n.End())]
}

func (f *file) apply(c change) string {
	text := f.source
	for _, e := range slices.Backward(c) {
		text = text[:f.positions.Offset(e.node.Pos())] + e.text + text[f.positions.Offset(e.node.End()):]
	}
	return text
}
