package main

import (
	"maps"
	"slices"
	"strings"
	"testing"
)

// layers says what each package may import besides the standard library. The
// first row that matches a package counts. "p/..." is p and all below it.
var layers = []struct{ packages, imports string }{
	{"history/internal/...", ""},
	{"history", "history/internal/..."},
	{"history/model", "history"},
	{"history/witness/...", "history history/model history/witness/prefix"},
	{"history/format/...", "history history/internal/... history/format/internal/... github.com/klauspost/compress/zstd"},
	{"history/...", "history history/witness"},
	{"solver/...", "solver/..."},
	{"encode", "history history/witness solver"},
	{"encode/internal/ir", ""},
	{"encode/program/...", "encode/internal/ir encode/program/... golang.org/x/tools/..."},
	{"encode/modular/internal/linear", "solver/term"},
	{"encode/modular/internal/symbolic", "history/witness encode/internal/ir encode/program encode/modular/internal/linear"},
	{"encode/modular/internal/horn", "solver/term encode/internal/ir encode/modular/internal/linear encode/modular/internal/symbolic"},
	{"encode/...", "history history/witness solver encode/... golang.org/x/tools/..."},
	{"obligations/internal/queue/...", "history/... solver/... encode obligations/internal/claim obligations/internal/queue/..."},
	{"obligations", "history/... solver encode obligations/internal/..."},
	{"obligations/...", "history/... solver solver/proctree encode/... obligations/... golang.org/x/... github.com/anishathalye/porcupine"},
	{"cmd/...", "..."},
}

func matchesAny(patterns, path string) bool {
	return slices.ContainsFunc(strings.Fields(patterns), func(pattern string) bool {
		prefix, tree := strings.CutSuffix(pattern, "...")
		return path == pattern || tree && strings.HasPrefix(path+"/", prefix)
	})
}

func TestImportDirections(t *testing.T) {
	for path, p := range packages(t) {
		n := slices.IndexFunc(layers, func(l struct{ packages, imports string }) bool { return matchesAny(l.packages, path) })
		if n < 0 {
			t.Errorf("%s is outside the layout", path)
			continue
		}
		for imported := range p.imports {
			if !matchesAny(layers[n].imports, imported) {
				t.Errorf("%s may not import %s", path, imported)
			}
		}
	}
}

func TestCheckingLinksNoHeavyLibrary(t *testing.T) {
	const heavy = "golang.org/x/tools/... github.com/anishathalye/porcupine github.com/urfave/..."
	all := packages(t)
	linked := func(root string) []string {
		found := []string{root}
		for n := 0; n < len(found); n++ {
			for imported := range maps.Keys(all[found[n]].imports) {
				if !slices.Contains(found, imported) {
					found = append(found, imported)
				}
			}
		}
		return slices.DeleteFunc(found, func(path string) bool { return !matchesAny(heavy, path) })
	}
	for _, root := range []string{"obligations", "obligations/queuetest", "obligations/report", "obligations/page"} {
		if found := linked(root); len(found) > 0 {
			t.Errorf("%s links %v", root, found)
		}
	}
	for _, library := range strings.Fields(heavy) {
		if !slices.ContainsFunc(linked("cmd/qproof"), func(path string) bool { return matchesAny(library, path) }) {
			t.Errorf("%s is not found even in the command, so this test is blind to it", library)
		}
	}
}

func TestEachPackageHasOneComment(t *testing.T) {
	for path, p := range packages(t) {
		want := "Package " + p.name + " "
		if p.name == "main" {
			want = path[strings.LastIndex(path, "/")+1:] + " "
		}
		if want = "doc.go: " + want; len(p.comments) != 1 || !strings.HasPrefix(strings.ToLower(p.comments[0]), strings.ToLower(want)) {
			t.Errorf("%s needs one package comment that starts with %q, and has %q", path, want, p.comments)
		}
	}
}
