package source

import (
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
)

// A finder holds the declarations among which the queue is sought.
type finder struct {
	options    Options
	fset       *token.FileSet
	pkg        *types.Package
	info       *types.Info
	focus      string
	bodies     map[*types.Func]*ast.BlockStmt
	deprecated map[token.Pos]bool // by position, which instances share with their origin
}

var deprecation = regexp.MustCompile(`(?m)^Deprecated:`)

func newFinder(p *program, o Options) *finder {
	f := &finder{
		options: o, fset: p.fset, pkg: p.root.types, info: p.root.info, focus: p.focus,
		bodies: map[*types.Func]*ast.BlockStmt{}, deprecated: map[token.Pos]bool{},
	}
	for _, file := range p.root.files {
		for _, decl := range file.Decls {
			f.index(decl)
		}
	}
	return f
}

func (f *finder) index(decl ast.Decl) {
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		f.deprecated[decl.Name.Pos()] = deprecation.MatchString(decl.Doc.Text())
		if fn, ok := f.info.Defs[decl.Name].(*types.Func); ok {
			f.bodies[fn] = decl.Body
		}
	case *ast.GenDecl:
		for _, spec := range decl.Specs {
			if spec, ok := spec.(*ast.TypeSpec); ok {
				f.deprecated[spec.Name.Pos()] = deprecation.MatchString(decl.Doc.Text() + spec.Doc.Text())
			}
		}
	}
}

func (f *finder) isDeprecated(obj types.Object) bool { return f.deprecated[obj.Pos()] }

func (f *finder) functions() []*types.Func { return members[*types.Func](f.pkg) }

func (f *finder) typeNames() []*types.TypeName { return members[*types.TypeName](f.pkg) }

// definedTypes leaves out aliases, unless they bring in another package's type.
func (f *finder) definedTypes() (list []*types.Named) {
	seen := map[*types.Named]bool{}
	for _, obj := range f.typeNames() {
		t, ok := types.Unalias(obj.Type()).(*types.Named)
		if !ok || obj.IsAlias() && t.Obj().Pkg() == f.pkg || seen[t.Origin()] {
			continue
		}
		seen[t.Origin()] = true
		list = append(list, t.Origin())
	}
	return list
}

// members returns a package's declarations of one kind, sorted by name.
func members[T types.Object](pkg *types.Package) (list []T) {
	for _, name := range pkg.Scope().Names() {
		if obj, ok := pkg.Scope().Lookup(name).(T); ok {
			list = append(list, obj)
		}
	}
	return list
}
