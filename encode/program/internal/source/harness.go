package source

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/types"
	"strings"
)

// A Harness is Go source through which a test uses the compiled queue, just as the drivers do:
//
//	func PrefixQueue(capacity int) (func(E) bool, func() (E, bool)) // nil: the constructor failed
//	func PrefixValues() []E
type Harness struct {
	Imports      []string // the lines of an import declaration
	Declarations string
	Prefix       string
	Element      string // E
}

// Location returns the name and folder of the queue's package, and its import path if it has one.
func (d *Driver) Location() (name, dir, path string) {
	root := d.Input.root
	if root.ImportPath == looseFiles || root.Name == "main" {
		return root.Name, root.Dir, ""
	}
	return root.Name, root.Dir, root.ImportPath
}

// Harness writes a harness whose names begin with prefix, for a file in the queue's package
// or, if outside is set, in another. It follows any change of d.New or d.Deq to an alternative.
func (d *Driver) Harness(prefix string, outside bool, samples []Sample) (Harness, error) {
	root := d.program.root.types
	g := newGenerator(d.queue, root, prefix)
	made := g.call()
	if d.WithStorage != nil && d.New == d.WithStorage.New {
		made = g.new.withStorage
	}
	element := g.spell(g.ops.element)
	g.linef("// %sQueue makes a queue, and returns its enqueue and its dequeue.", g.prefix)
	g.linef("func %sQueue(%s int) (func(%s) bool, func() (%[3]s, bool)) {", g.prefix, capacityName, element)
	g.makeQueue(made, "nil, nil")
	g.linef("enqueue := func(v %s) bool {", element)
	g.enqueue()
	g.linef("}\ndequeue := func() (v %s, ok bool) {", element)
	g.dequeue(d.Deq == d.WaitingDeq)
	g.linef("}\nreturn enqueue, dequeue\n}\n")
	g.writeValues(samples)

	h := Harness{Prefix: g.prefix, Element: element, Declarations: g.Builder.String() + g.stubDeclarations()}
	home := root
	if h.Imports = g.importSpecs(); outside {
		home, h.Imports = types.NewPackage("test", "test"), append(h.Imports, fmt.Sprintf(". %q", root.Path()))
	}
	return h, d.program.checkHarness(h, home)
}

// checkHarness type-checks h as a file of home, so that no test is written that cannot compile.
func (p *program) checkHarness(h Harness, home *types.Package) error {
	text := fmt.Sprintf("package %s\nimport (\n%s\n)\n%s", home.Name(), strings.Join(h.Imports, "\n"), h.Declarations)
	file, err := parser.ParseFile(p.fset, "", text, parser.SkipObjectResolution)
	if err != nil {
		return errors.New("a value of the counterexample cannot be written in Go")
	}
	config := &types.Config{Sizes: sizes, Importer: importer(func(path string) (*types.Package, error) {
		for _, u := range p.units {
			if u.listed.ImportPath == path && u.types != nil {
				return u.types, nil
			}
		}
		return nil, errors.New("the queue does not import it")
	})}
	err = types.NewChecker(config, p.fset, home, nil).Files([]*ast.File{file})
	if fault, ok := errors.AsType[types.Error](err); ok {
		return errors.New(fault.Msg) // its position is in no real file
	}
	return err
}
