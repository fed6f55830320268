package source

import (
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"
)

// A finder holds the declarations among which the queue is sought.
type finder struct {
	options Options
	fset    *token.FileSet
	pkg     *types.Package
	info    *types.Info
	files   []*ast.File
	focus   string
	bodies  map[*types.Func]*ast.BlockStmt
	docs    map[token.Pos][]*ast.CommentGroup // by position, which instances share with their origin

	// plain allows only a constructor that needs at most a capacity, and methods of
	// the commonest names that pass one value.
	plain bool
}

func newFinder(p *program, o Options) *finder {
	f := &finder{
		options: o, fset: p.fset, pkg: p.root.types, info: p.root.info, files: p.root.files, focus: p.focus,
		bodies: map[*types.Func]*ast.BlockStmt{}, docs: map[token.Pos][]*ast.CommentGroup{},
	}
	for _, u := range p.units {
		for _, file := range u.files {
			if u == p.root || !u.listed.Standard {
				ast.Inspect(file, f.index)
			}
		}
	}
	return f
}

// index records a declaration, and reports whether there may be others inside it.
func (f *finder) index(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.FuncDecl:
		f.docs[n.Name.Pos()] = []*ast.CommentGroup{n.Doc}
		if fn, ok := f.info.Defs[n.Name].(*types.Func); ok {
			f.bodies[fn] = n.Body
		}
		return false
	case *ast.GenDecl:
		for _, spec := range n.Specs {
			if spec, ok := spec.(*ast.TypeSpec); ok {
				f.docs[spec.Name.Pos()] = []*ast.CommentGroup{n.Doc, spec.Doc}
			}
		}
		return n.Tok == token.TYPE
	case *ast.Field:
		for _, name := range n.Names {
			f.docs[name.Pos()] = []*ast.CommentGroup{n.Doc, n.Comment}
		}
	}
	return true
}

// doc returns the comment on a declaration, as one line.
func (f *finder) doc(obj types.Object) string {
	var words []string
	for _, comment := range f.docs[obj.Pos()] {
		words = append(words, strings.Fields(comment.Text())...)
	}
	return strings.Join(words, " ")
}

var deprecation = regexp.MustCompile(`(?m)^Deprecated:`)

// isDeprecated heeds the package's own types, functions and their methods, and not what
// it imports or the methods of an interface.
func (f *finder) isDeprecated(obj types.Object) bool {
	if sig := signatureOf(obj); obj.Pkg() != f.pkg || sig != nil && sig.Recv() != nil && types.IsInterface(sig.Recv().Type()) {
		return false
	}
	return slices.ContainsFunc(f.docs[obj.Pos()], func(c *ast.CommentGroup) bool { return deprecation.MatchString(c.Text()) })
}

// canName reports whether the drivers can refer to a declaration. They can import only
// what the package does.
func (f *finder) canName(obj types.Object) bool {
	return obj.Pkg() == f.pkg || obj.Exported() && slices.Contains(f.pkg.Imports(), obj.Pkg())
}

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

// importedTypes returns the types of other packages that this one's constructors return.
func (f *finder) importedTypes() (list []*types.Named) {
	defined := f.definedTypes()
	for _, fn := range f.functions() {
		if results := fn.Signature().Results(); results.Len() > 0 && f.isNamedLike(fn, constructorPrefixes...) {
			t := namedOf(results.At(0).Type())
			if t != nil && t.Obj().Pkg() != nil && !slices.Contains(defined, t.Origin()) && !slices.Contains(list, t.Origin()) {
				list = append(list, t.Origin())
			}
		}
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
