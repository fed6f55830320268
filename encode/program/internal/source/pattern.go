package source

import (
	"context"
	"errors"
	"fmt"
	"go/build"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// importPath admits nothing that the go command would take for a flag or query.
var importPath = regexp.MustCompile(`^\w[\w.~+/-]*(@[\w.+/-]+)?$`)

// open type-checks the package that pattern names. What exists on disk wins
// over an import path of the same spelling.
func open(ctx context.Context, pattern, dir string) (*program, error) {
	if pattern == "" {
		return nil, errors.New("no package given: want an import path, a folder or a Go file")
	}
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	path := filepath.Clean(pattern)
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		return openFolder(ctx, path)
	case err == nil && strings.HasSuffix(path, ".go"):
		return openFile(ctx, path)
	case err == nil:
		return nil, fmt.Errorf("%s is not a Go file or a folder", path)
	case strings.Contains(pattern, "...") || slices.Contains([]string{"all", "std", "cmd", "tool", "work"}, pattern):
		return nil, fmt.Errorf("%q is a pattern for many packages: name one", pattern)
	case importPath.MatchString(pattern) && !isFileName(pattern):
		return openImport(ctx, pattern, dir)
	}
	return nil, fmt.Errorf("%q is not a folder, a Go file or an import path: %w", pattern, err)
}

// isFileName tells queue.go from example.com/queue.go, a possible import path.
func isFileName(pattern string) bool {
	return strings.HasSuffix(pattern, ".go") && (!strings.Contains(pattern, "/") || !hasHost(pattern))
}

func hasHost(path string) bool {
	first, _, _ := strings.Cut(path, "/")
	return strings.Contains(first, ".")
}

func openImport(ctx context.Context, pattern, dir string) (*program, error) {
	path, _, versioned := strings.Cut(pattern, "@")
	why := "has a version"
	if !versioned {
		g, err := newGoCommand(ctx, dir)
		if err != nil {
			return nil, err
		}
		pkg, err := g.list(ctx, path)
		switch {
		case err != nil:
			return nil, err
		case !pkg.isMissing():
			return check(ctx, pkg)
		case !hasHost(path):
			return nil, fmt.Errorf("%s is neither a folder in %s nor a known package: %s", path, dir, pkg.Error.Msg)
		}
		why = "is not provided by a module in " + dir
	}
	pkg, err := listFetched(ctx, []string{pattern}, path)
	if err != nil {
		return nil, fmt.Errorf("%s %s, and fetching it into a temporary module failed: %w", pattern, why, err)
	}
	prog, err := check(ctx, pkg)
	if err != nil {
		return nil, fmt.Errorf("%s, fetched into a temporary module: %w", pattern, err)
	}
	return prog, nil
}

func openFolder(ctx context.Context, dir string) (*program, error) {
	g, err := newGoCommand(ctx, dir)
	if err != nil {
		return nil, err
	}
	pkg, err := listFolder(ctx, g)
	if err != nil {
		return nil, err
	}
	return check(ctx, pkg)
}

func listFolder(ctx context.Context, g *goCommand) (*listing, error) {
	if g.inModule {
		return listInModule(ctx, g)
	}
	// Outside a module the go command takes only a list of files.
	entries, err := os.ReadDir(g.dir)
	if err != nil {
		return nil, err
	}
	target := build.Default
	target.GOOS, target.GOARCH, target.CgoEnabled = runtime.GOOS, arch, false
	var files []string
	for _, e := range entries {
		if e.IsDir() || !strings.HasSuffix(e.Name(), ".go") || strings.HasSuffix(e.Name(), "_test.go") {
			continue
		}
		// A file whose header is broken is kept, for the parser to explain.
		if ok, err := target.MatchFile(g.dir, e.Name()); ok || err != nil {
			files = append(files, filepath.Join(g.dir, e.Name()))
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("no Go files in %s", g.dir)
	}
	return listFiles(ctx, g, files...)
}

// listInModule lists g's folder, on its own if its workspace cannot.
func listInModule(ctx context.Context, g *goCommand) (*listing, error) {
	pkg, err := g.list(ctx, ".")
	if g.workspace == "" || err == nil && pkg.Error == nil {
		return pkg, err
	}
	alone, err := newGoCommand(ctx, g.dir, "GOWORK=off")
	if err != nil {
		return nil, err
	}
	return alone.list(ctx, ".")
}

// listFiles lists files as a package. With no module to say which versions
// they import, they get the latest.
func listFiles(ctx context.Context, g *goCommand, files ...string) (*listing, error) {
	pkg, err := g.list(ctx, files...)
	if err != nil || g.inModule {
		return pkg, err
	}
	var wanted []string
	for path, dep := range pkg.deps {
		if dep.isMissing() && hasHost(path) && importPath.MatchString(path) {
			wanted = append(wanted, path)
		}
	}
	if len(wanted) == 0 {
		return pkg, nil
	}
	slices.Sort(wanted)
	if pkg, err = listFetched(ctx, wanted, files...); err != nil {
		return nil, fmt.Errorf("%s is in no module, and fetching its imports into a temporary module failed: %w", g.dir, err)
	}
	return pkg, nil
}

// openFile looks for the queue in one file. The file is read with the rest of
// its package, which may change what it does. If the folder is not one sound
// package, as with a heap of downloads, the file is read alone.
func openFile(ctx context.Context, file string) (*program, error) {
	if strings.HasSuffix(file, "_test.go") {
		return nil, fmt.Errorf("%s is a test file: the queue must be in an ordinary Go file", file)
	}
	g, err := newGoCommand(ctx, filepath.Dir(file))
	if err != nil {
		return nil, err
	}
	name := filepath.Base(file)
	var wholeErr error
	whole, err := listFolder(ctx, g)
	if err == nil && slices.ContainsFunc(whole.GoFiles, func(f string) bool { return filepath.Base(f) == name }) {
		var prog *program
		if prog, wholeErr = check(ctx, whole); wholeErr == nil {
			prog.focus = name
			return prog, nil
		}
	}
	alone, err := listFiles(ctx, g, file)
	if err != nil {
		return nil, err
	}
	if whole != nil && alone.Module == nil {
		alone.Module = whole.Module // for its language version
	}
	prog, err := check(ctx, alone)
	if err != nil && wholeErr != nil && strings.Contains(err.Error(), "undefined") {
		return nil, wholeErr // it does need its neighbours
	}
	return prog, err
}
