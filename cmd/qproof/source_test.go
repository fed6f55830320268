package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path"
	"strings"
	"sync"
	"testing"
)

const (
	repository = "../.."
	module     = "github.com/qproof/qproof"
)

// A sourcePackage describes one folder, with the files of every platform.
type sourcePackage struct {
	name     string
	comments []string        // on the package clause, outside tests, each after its file's name
	imports  map[string]bool // outside tests and the standard library; ours by folder
	declared map[string]bool // such as Check, Lifetimes.Bad and TestSamples
}

// packages returns the repository's packages by folder.
func packages(t *testing.T) map[string]sourcePackage {
	t.Helper()
	all, err := parseRepository()
	if err != nil || len(all) == 0 {
		t.Fatalf("found %d packages: %v", len(all), err)
	}
	return all
}

var parseRepository = sync.OnceValues(func() (map[string]sourcePackage, error) {
	all := map[string]sourcePackage{}
	return all, fs.WalkDir(os.DirFS(repository), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name() == "testdata" || entry.Name()[0] == '.'):
			return fs.SkipDir
		case path.Ext(name) != ".go":
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), path.Join(repository, name), nil, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		p, seen := all[path.Dir(name)]
		if !seen {
			p = sourcePackage{imports: map[string]bool{}, declared: map[string]bool{}}
		}
		p.addDeclarations(file)
		if !strings.HasSuffix(name, "_test.go") {
			p.addHeader(file, path.Base(name))
		}
		all[path.Dir(name)] = p
		return nil
	})
})

func (p *sourcePackage) addHeader(file *ast.File, name string) {
	p.name = file.Name.Name
	if file.Doc != nil {
		p.comments = append(p.comments, name+": "+file.Doc.Text())
	}
	for _, spec := range file.Imports {
		imported := strings.Trim(spec.Path.Value, `"`)
		if host, _, _ := strings.Cut(imported, "/"); strings.Contains(host, ".") {
			p.imports[strings.TrimPrefix(imported, module+"/")] = true
		}
	}
}

func (p *sourcePackage) addDeclarations(file *ast.File) {
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncDecl:
			name := node.Name.Name
			if node.Recv != nil {
				receiver, _, _ := strings.Cut(types.ExprString(node.Recv.List[0].Type), "[")
				name = strings.TrimPrefix(receiver, "*") + "." + name
			}
			p.declared[name] = true
			return false
		case *ast.TypeSpec:
			p.declared[node.Name.Name] = true
		case *ast.ValueSpec:
			for _, name := range node.Names {
				p.declared[name.Name] = true
			}
		}
		return true
	})
}
