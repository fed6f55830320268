package source

import (
	"context"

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

// An Origin is what a Driver was made from.
type Origin struct {
	root    *listing
	focus   string
	options Options
}

// Load parses the same files again, and builds them in another order.
func (from Origin) Load(ctx context.Context, o Order) (*Driver, error) {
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
