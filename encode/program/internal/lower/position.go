package lower

import (
	"go/token"
	"path"
	"path/filepath"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program/internal/source"
)

// position returns the zero Position for anything but real source, as for a driver or a model.
func (l *lowerer) position(pos token.Pos) ir.Position {
	p := l.driver.Prog.Fset.Position(pos)
	if !p.IsValid() || filepath.Base(p.Filename) == source.DriverFile || path.Dir(p.Filename) == modelPath {
		return ir.Position{}
	}
	return ir.Position{File: p.Filename, Line: p.Line}
}

// locate attributes the next instructions to pos, which lies in fn. If pos is
// not in real source, or fn's package was loaded without its code, they stay with the position before.
func (b *builder) locate(pos token.Pos, fn *ssa.Function) {
	p := b.position(pos)
	standard := inStandardLibrary(p.File, packagePath(fn))
	if p.File == "" || standard && !hasCode(fn.Prog.ImportedPackage(packagePath(fn))) {
		return
	}
	b.at.position = p
	if !standard {
		b.at.origin = p
	}
}

// declaration returns where fn is declared or, for a driver, what it calls.
func declaration(fn *ssa.Function) token.Pos {
	if filepath.Base(fn.Prog.Fset.Position(fn.Pos()).Filename) != source.DriverFile {
		return fn.Pos()
	}
	for in := range instructions(fn) {
		if call, ok := in.(*ssa.Call); ok {
			if call.Call.IsInvoke() {
				return call.Call.Method.Pos()
			}
			if callee := call.Call.StaticCallee(); callee != nil {
				return callee.Pos()
			}
		}
	}
	return token.NoPos
}

func packagePath(fn *ssa.Function) string {
	for fn.Parent() != nil {
		fn = fn.Parent()
	}
	switch {
	case fn.Pkg != nil:
		return fn.Pkg.Pkg.Path()
	case fn.Object() != nil && fn.Object().Pkg() != nil:
		return fn.Object().Pkg().Path()
	}
	return ""
}

// inStandardLibrary goes by the folder as well as the import path, since the
// path of a user's own module need not have a dot either.
func inStandardLibrary(file, importPath string) bool {
	first, _, _ := strings.Cut(importPath, "/")
	return !strings.Contains(first, ".") && strings.HasSuffix(path.Dir(filepath.ToSlash(file)), "/src/"+importPath)
}
