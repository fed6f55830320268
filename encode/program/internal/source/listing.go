package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/parser"
	"go/scanner"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// A listing is the files and imports of a package. Types are left to check,
// which adds the drivers and skips the bodies that are never needed.
type listing struct {
	ImportPath, Name, Dir string
	Standard              bool
	GoFiles               []string
	IgnoredFiles          []string
	Module                *packages.Module
	Error                 *packages.Error

	root bool
	deps map[string]*listing // by the path in the source; never cyclic
}

// list returns the files and the import graph of one package.
func (g *goCommand) list(ctx context.Context, patterns ...string) (*listing, error) {
	config := &packages.Config{
		Mode:    packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps | packages.NeedModule,
		Context: ctx, Dir: g.dir, Env: append(slices.Clip(g.env), "GOPACKAGESDRIVER=off"),
		BuildFlags: append([]string{"-buildvcs=false"}, g.flags...),
	}
	if g.workspace != "" {
		overlay, remove, err := readOnlyOverlay(g.workspace + ".sum")
		if err != nil {
			return nil, err
		}
		defer remove()
		config.BuildFlags = append(config.BuildFlags, "-overlay="+overlay)
	}
	roots, err := packages.Load(config, patterns...)
	if err != nil {
		return nil, g.explain(err)
	}
	if len(roots) != 1 {
		return nil, cmp.Or(syntaxError(patterns), fmt.Errorf("%s names %d packages, want one", strings.Join(patterns, " "), len(roots)))
	}
	listed := map[*packages.Package]*listing{}
	for p := range packages.Postorder(roots) {
		pkg := &listing{
			ImportPath: p.PkgPath, Name: p.Name, Dir: p.Dir, GoFiles: p.GoFiles, IgnoredFiles: p.IgnoredFiles,
			Module: p.Module, root: p == roots[0], deps: map[string]*listing{},
			Standard: p.Module == nil && !hasHost(p.PkgPath) && p.PkgPath != "command-line-arguments",
		}
		if len(p.Errors) > 0 {
			pkg.Error = &p.Errors[0]
		}
		for path, dep := range p.Imports {
			pkg.deps[path] = listed[dep]
		}
		listed[p] = pkg
	}
	return listed[roots[0]], nil
}

// explain keeps the go command's own words from an error of go/packages.
func (g *goCommand) explain(err error) error {
	_, words, ok := strings.Cut(err.Error(), "stderr: ")
	if !ok {
		return err
	}
	return fmt.Errorf("go list fails in %s: %s", g.dir, strings.Join(strings.Fields(strings.TrimPrefix(words, "go: ")), " "))
}

// syntaxError returns the first fault in the Go files among patterns. Of a file
// that is not UTF-8 text, go/packages says nothing and lists no package.
func syntaxError(patterns []string) error {
	for _, file := range patterns {
		_, err := parser.ParseFile(token.NewFileSet(), file, nil, parser.ImportsOnly)
		if faults := (scanner.ErrorList)(nil); errors.As(err, &faults) {
			return faults[0]
		}
	}
	return nil
}

func (pkg *listing) isMissing() bool {
	return pkg.Error != nil && len(pkg.GoFiles)+len(pkg.IgnoredFiles) == 0 && pkg.Dir == ""
}

func (pkg *listing) err() error {
	switch e := pkg.Error; {
	case e != nil && e.Pos != "" && pkg.root:
		return fmt.Errorf("%s: %s", e.Pos, e.Msg)
	case e != nil && pkg.root && strings.HasPrefix(e.Msg, "build constraints exclude"):
		return fmt.Errorf("%s; to set a build tag, use GOFLAGS=-tags=NAME", e.Msg)
	case e != nil:
		return errors.New(e.Msg)
	case len(pkg.GoFiles) == 0:
		return fmt.Errorf("no Go files in %s other than tests", pkg.Dir)
	}
	return nil
}
