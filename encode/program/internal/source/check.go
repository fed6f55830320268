package source

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"sync"

	"github.com/qproof/qproof/encode/program/internal/order"
)

// A program is a type-checked package with what it imports.
type program struct {
	fset  *token.FileSet
	root  *unit
	units map[*listing]*unit
	focus string // base name of the file that the user named, if any
	sites []order.Site
}

// A unit is one package, checked at most once and only on demand.
type unit struct {
	listed *listing
	bodies bool // whether function bodies are wanted

	once    sync.Once
	files   []*ast.File
	types   *types.Package
	info    *types.Info
	checker *types.Checker
	errs    []error
}

const maxErrors = 10

func check(ctx context.Context, root *listing) (*program, error) {
	p := &program{fset: token.NewFileSet(), units: map[*listing]*unit{}}
	p.add(root)
	p.root = p.units[root]
	p.wantBodies(p.root)
	p.check(ctx, p.root)
	if errs := p.root.errs; len(errs) > maxErrors {
		return nil, fmt.Errorf("%w\nand %d more errors", errors.Join(errs[:maxErrors]...), len(errs)-maxErrors)
	}
	return p, errors.Join(p.root.errs...)
}

func (p *program) add(pkg *listing) {
	if p.units[pkg] == nil {
		p.units[pkg] = &unit{listed: pkg}
		for _, dep := range pkg.deps {
			p.add(dep)
		}
	}
}

func (p *program) wantBodies(u *unit) {
	u.bodies = true
	for _, pkg := range u.listed.deps {
		if dep := p.units[pkg]; !dep.bodies && !isStripped(pkg) {
			p.wantBodies(dep)
		}
	}
}

// check cannot deadlock, because listings have no cycles.
func (p *program) check(ctx context.Context, u *unit) {
	u.once.Do(func() {
		defer Recover(func(err error) { u.errs = []error{err} })
		if u.listed.ImportPath == "unsafe" {
			u.types = types.Unsafe
			return
		}
		if p.parse(ctx, u); len(u.errs) > 0 {
			return
		}
		if err := u.listed.err(); err != nil {
			u.errs = []error{err}
			return
		}
		if p.checkImports(ctx, u); len(u.errs) == 0 {
			p.checkTypes(u)
		}
	})
}

func (p *program) parse(ctx context.Context, u *unit) {
	mode := parser.SkipObjectResolution
	if u.bodies {
		mode |= parser.ParseComments
	}
	u.files = make([]*ast.File, len(u.listed.GoFiles))
	errs := make([]error, len(u.files))
	var wg sync.WaitGroup
	open := make(chan struct{}, 4) // bounds the number of open files
	for i, name := range u.listed.GoFiles {
		open <- struct{}{}
		wg.Go(func() {
			defer func() { <-open }()
			defer Recover(func(err error) { errs[i] = err })
			if errs[i] = ctx.Err(); errs[i] == nil {
				u.files[i], errs[i] = parser.ParseFile(p.fset, name, nil, mode)
			}
			if errs[i] == nil && !u.bodies {
				strip(u.files[i], u.listed)
			}
		})
	}
	wg.Wait()
	u.errs = slices.DeleteFunc(errs, func(err error) bool { return err == nil })
}

// checkImports checks what u's files import, and keeps the first failure.
func (p *program) checkImports(ctx context.Context, u *unit) {
	specs := map[*unit]*ast.ImportSpec{}
	var deps []*unit
	var wg sync.WaitGroup
	for _, file := range u.files {
		for _, spec := range file.Imports {
			if dep := p.units[u.listed.deps[pathOf(spec)]]; dep != nil && specs[dep] == nil {
				specs[dep], deps = spec, append(deps, dep)
				wg.Go(func() { p.check(ctx, dep) })
			}
		}
	}
	wg.Wait()
	for _, dep := range deps {
		if len(dep.errs) > 0 {
			spec := specs[dep]
			u.errs = []error{fmt.Errorf("%s: import %s: %w", p.fset.Position(spec.Pos()), spec.Path.Value, dep.errs[0])}
			return
		}
	}
}

func pathOf(spec *ast.ImportSpec) string {
	path, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
	return path
}

type importer func(path string) (*types.Package, error)

func (f importer) Import(path string) (*types.Package, error) { return f(path) }

func (p *program) checkTypes(u *unit) {
	config := &types.Config{
		GoVersion:        languageVersion(u.listed),
		IgnoreFuncBodies: !u.bodies,
		Sizes:            sizes,
		Error:            func(err error) { u.errs = append(u.errs, err) },
		Importer: importer(func(path string) (*types.Package, error) {
			if dep := p.units[u.listed.deps[path]]; dep != nil {
				return dep.types, nil
			}
			return nil, errors.New("import cycle, or cgo, which is not supported")
		}),
	}
	if u.bodies {
		u.info = NewInfo()
	}
	u.types = types.NewPackage(u.listed.ImportPath, u.listed.Name)
	u.checker = types.NewChecker(config, p.fset, u.types, u.info)
	_ = u.checker.Files(u.files) // config.Error has seen every error
}

// languageVersion decides, among other things, whether each iteration of a
// loop has its own variable. Empty means the latest.
func languageVersion(pkg *listing) string {
	switch {
	case pkg.Module == nil:
		return ""
	case pkg.Module.GoVersion == "":
		return "go1.16" // as the go command assumes
	}
	return "go" + pkg.Module.GoVersion
}

// NewInfo returns a types.Info that records all that go/ssa needs.
func NewInfo() *types.Info {
	return &types.Info{
		Types:        map[ast.Expr]types.TypeAndValue{},
		Defs:         map[*ast.Ident]types.Object{},
		Uses:         map[*ast.Ident]types.Object{},
		Implicits:    map[ast.Node]types.Object{},
		Instances:    map[*ast.Ident]types.Instance{},
		Scopes:       map[ast.Node]*types.Scope{},
		Selections:   map[*ast.SelectorExpr]*types.Selection{},
		FileVersions: map[*ast.File]string{},
	}
}
