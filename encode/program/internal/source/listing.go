package source

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// A listing is what go list says of a package. Asking it directly takes one
// process where go/packages takes three, and keeps the Standard flag.
type listing struct {
	ImportPath, Name, Dir string
	Standard, DepOnly     bool
	GoFiles               []string // made absolute
	IgnoredGoFiles        []string
	Imports               []string
	ImportMap             map[string]string
	Module                *struct{ GoVersion string }
	Error                 *struct{ Pos, Err string }

	deps map[string]*listing // by the path in the source; never cyclic
}

const listingFields = "ImportPath,Name,Dir,Standard,DepOnly,GoFiles,IgnoredGoFiles,Imports,ImportMap,Module,Error"

// list returns the files and the import graph of one package.
func (g *goCommand) list(ctx context.Context, patterns ...string) (*listing, error) {
	args := slices.Concat([]string{"list", "-e", "-deps", "-buildvcs=false", "-pgo=off", "-json=" + listingFields}, g.flags)
	if g.workspace != "" {
		overlay, remove, err := protect(g.workspace + ".sum")
		if err != nil {
			return nil, err
		}
		defer remove()
		args = append(args, "-overlay="+overlay)
	}
	out, err := g.run(ctx, slices.Concat(args, []string{"--"}, patterns)...)
	if err != nil {
		return nil, err
	}
	roots, err := decodeListings(out)
	if err != nil {
		return nil, err
	}
	if len(roots) != 1 {
		return nil, fmt.Errorf("%s names %d packages, want one", strings.Join(patterns, " "), len(roots))
	}
	return roots[0], nil
}

// decodeListings returns the packages that were asked for. The go command
// prints a package after its imports, so a link to a later one is a cycle and
// is left out.
func decodeListings(out []byte) (roots []*listing, err error) {
	earlier := map[string]*listing{}
	for dec := json.NewDecoder(bytes.NewReader(out)); dec.More(); {
		pkg := &listing{deps: map[string]*listing{}}
		if err := dec.Decode(pkg); err != nil {
			return nil, fmt.Errorf("reading the output of go list: %w", err)
		}
		for i, name := range pkg.GoFiles {
			pkg.GoFiles[i] = filepath.Join(pkg.Dir, name)
		}
		for _, path := range pkg.Imports {
			if dep := earlier[path]; dep != nil {
				pkg.deps[path] = dep
			}
		}
		for written, path := range pkg.ImportMap {
			if dep := earlier[path]; dep != nil {
				pkg.deps[written] = dep
			}
		}
		earlier[pkg.ImportPath] = pkg
		if !pkg.DepOnly {
			roots = append(roots, pkg)
		}
	}
	return roots, nil
}

func (pkg *listing) isMissing() bool {
	return pkg.Error != nil && len(pkg.GoFiles)+len(pkg.IgnoredGoFiles) == 0 && pkg.Dir == ""
}

func (pkg *listing) err() error {
	switch e := pkg.Error; {
	case e != nil && e.Pos != "" && !pkg.DepOnly:
		return fmt.Errorf("%s: %s", e.Pos, e.Err)
	case e != nil:
		return errors.New(e.Err)
	case len(pkg.GoFiles) == 0:
		return fmt.Errorf("no Go files in %s other than tests", pkg.Dir)
	}
	return nil
}
