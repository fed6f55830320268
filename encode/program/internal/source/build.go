package source

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/program/internal/order"
)

// An Order says when a variable is read that stands before a call in one statement.
// The zero Order is that of an ordinary build.
type Order struct {
	// Flipped takes the other order at sites that are not sure.
	Flipped map[order.Place]bool
	// ReadsFirst reads from left to right, outside the standard library. The
	// language allows that, but the compiler does not do it.
	ReadsFirst bool
}

// An Input is the files and options that a Driver was made from.
type Input struct {
	root    *listing
	focus   string
	options Options
}

// Load parses the same files again, and builds them in another order.
func (from Input) Load(ctx context.Context, o Order) (*Driver, error) {
	prog, err := check(ctx, from.root)
	if err != nil {
		return nil, err
	}
	prog.focus = from.focus
	return drive(ctx, prog, from.options, o)
}

// reorder rewrites a package's syntax, which is then fit only for go/ssa.
func (p *program) reorder(u *unit, o Order) {
	if o.ReadsFirst && !u.listed.Standard {
		return
	}
	for _, site := range order.Rewrite(order.Package{Fset: p.fset, Files: u.files, Info: u.info, Sizes: sizes}, o.Flipped) {
		if !site.Sure || !u.listed.Standard {
			p.sites = append(p.sites, site)
		}
	}
}

// build converts the program to SSA form and returns its root package.
func (p *program) build(ctx context.Context, o Order) (root *ssa.Package, err error) {
	defer func() {
		// The builder panics on language features that are newer than itself.
		if r := recover(); r != nil {
			root, err = nil, fmt.Errorf("cannot convert %s to SSA form: %v", p.root.types.Path(), r)
		}
	}()
	prog := ssa.NewProgram(p.fset, ssa.InstantiateGenerics)
	units := slices.SortedFunc(maps.Values(p.units), func(a, b *unit) int {
		return strings.Compare(a.listed.ImportPath, b.listed.ImportPath)
	})
	var created []*ssa.Package
	for _, u := range units {
		switch {
		case u.info != nil:
			p.reorder(u, o)
			pkg := prog.CreatePackage(u.types, u.files, u.info, true)
			pkg.SetDebugMode(u == p.root || !u.listed.Standard)
			created = append(created, pkg)
		case u.types != nil:
			prog.CreatePackage(u.types, nil, nil, true)
		}
	}
	for _, pkg := range created {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		pkg.Build()
	}
	return prog.Package(p.root.types), nil
}
