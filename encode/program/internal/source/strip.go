package source

import (
	"go/ast"
	"slices"
	"strings"
)

// strippedTrees are the parts of the standard library whose function bodies are
// of no use: they either are intrinsics, or end in a system call or in
// reflection. Leaving them out saves most of the time of a load.
var strippedTrees = []string{
	"crypto", "database", "debug", "encoding/gob", "encoding/json", "encoding/xml",
	"expvar", "flag", "fmt", "go", "html", "internal", "io/fs", "io/ioutil", "log",
	"math/big", "math/rand", "mime", "net", "os", "path/filepath", "plugin", "reflect",
	"regexp", "runtime", "sync", "syscall", "testing", "text", "time", "unique",
	"unsafe", "vendor", "weak",
}

func isStripped(pkg *listing) bool {
	inTree := func(tree string) bool { return strings.HasPrefix(pkg.ImportPath+"/", tree+"/") }
	// unicode is mostly tables; unicode/utf8 is ordinary code.
	return pkg.Standard && (pkg.ImportPath == "unicode" || slices.ContainsFunc(strippedTrees, inTree))
}

// strip drops a file's function bodies, and the imports that only they used.
// That is what spares a user of sync the parsing of runtime.
func strip(file *ast.File, pkg *listing) {
	used := map[string]bool{".": true}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			if n.Body != nil {
				n.Body = &ast.BlockStmt{Lbrace: n.Body.Lbrace, Rbrace: n.Body.Rbrace}
			}
		case *ast.SelectorExpr:
			if id, ok := n.X.(*ast.Ident); ok {
				used[id.Name] = true
			}
		}
		return true
	})
	unused := func(spec *ast.ImportSpec) bool {
		if spec.Name != nil {
			return !used[spec.Name.Name]
		}
		dep := pkg.deps[pathOf(spec)]
		return dep != nil && !used[dep.Name]
	}
	file.Imports = slices.DeleteFunc(file.Imports, unused)
	file.Decls = slices.DeleteFunc(file.Decls, func(d ast.Decl) bool {
		decl, ok := d.(*ast.GenDecl)
		if !ok {
			return false
		}
		decl.Specs = slices.DeleteFunc(decl.Specs, func(s ast.Spec) bool {
			spec, ok := s.(*ast.ImportSpec)
			return ok && unused(spec)
		})
		return len(decl.Specs) == 0
	})
}
