package order

import (
	"go/ast"
	"go/token"
	"go/types"
)

// A Site is a read that stands before a call in one statement, and that the
// compiler makes, or may make, after that call.
type Site struct {
	Place Place
	Line  int
	// Read and Call are the source text of the two.
	Read, Call string
	// Sure is false if builds differ, for example with the race detector or with
	// what gets inlined.
	Sure bool
	// ReadFirst is set if the rewritten code makes the read before the call.
	ReadFirst bool
	// Calls holds the opening parenthesis of each call in the statement, and the arrow of each receive.
	Calls []token.Pos
}

// A Place identifies an expression in any parse of its file.
type Place struct {
	File       string
	Start, End int // in bytes
}

// A Package is syntax with its types.
type Package struct {
	Fset  *token.FileSet
	Files []*ast.File
	Info  *types.Info
	Sizes types.Sizes
}

// Rewrite changes p's syntax, and adds to p.Info what go/ssa needs to know of the
// new nodes. The result is for go/ssa only: its names do not follow Go's scopes.
//
// At a site that is not sure it takes the order of an ordinary build, or the other
// order if the site's place is in flipped. It returns every such site, and those of
// the sure ones at which the variable is likely to change.
func Rewrite(p Package, flipped map[Place]bool) []Site {
	r := &rewriter{Package: p, flipped: flipped, variables: surveyVariables(p)}
	for _, file := range p.Files {
		for _, decl := range file.Decls {
			if fn, ok := decl.(*ast.FuncDecl); ok && fn.Body != nil {
				sig := p.Info.Defs[fn.Name].(*types.Func).Signature()
				r.generic = sig.TypeParams().Len()+sig.RecvTypeParams().Len() > 0
				r.function(fn.Body, sig)
			}
		}
	}
	r.generic = false
	for _, init := range p.Info.InitOrder {
		r.initialiser(init)
	}
	return r.sites
}

// A rewriter works through one package.
type rewriter struct {
	Package
	flipped   map[Place]bool
	variables variables
	generic   bool       // whether the current function has type parameters
	locals    []ast.Stmt // declarations to put at its top
	sites     []Site
}

func (r *rewriter) place(e ast.Expr) Place {
	file := r.Fset.File(e.Pos())
	return Place{file.Name(), file.Offset(e.Pos()), file.Offset(e.End())}
}
