package regression

import (
	"bytes"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"go/build"
	"go/format"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/template"
	"unicode"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/report"
	"github.com/qproof/qproof/obligations/verify"
)

//go:embed test.tmpl
var templateText string

var testTemplate = template.Must(template.New("test").Parse(templateText))

// A test is what the template needs.
type test struct {
	program.Harness
	*verify.Counterexample
	Name       string
	Standard   []string // imports
	Others     []string
	Subject    string
	Scenario   []call
	Allow      []verify.Name
	Concurrent bool
}

// Generate returns the text of a test file for path, which replays the counterexample of r.
// That is the result of verify.Package with pattern and o. If path is in the queue's folder
// the test is part of its package, and otherwise it imports it.
func Generate(ctx context.Context, path, pattern string, o verify.Options, r verify.Result) ([]byte, error) {
	c := r.Counterexample
	if c == nil {
		return nil, errors.New("there is no counterexample to write a test for")
	}
	calls, values, dequeues := scenarioOf(c)
	h, err := program.LoadHarness(ctx, pattern, o.Source, program.HarnessRequest{
		Prefix: "qproof" + nameOf(path), Dir: filepath.Dir(path), Capacity: c.Capacity, Values: values, Spares: dequeues,
	})
	if err != nil {
		return nil, fmt.Errorf("cannot write a test in %s: %w", path, err)
	}
	if h.Package == "" {
		h.Package = packageIn(filepath.Dir(path)) + "_test"
	}
	t := test{
		Harness: h, Counterexample: c, Name: "TestQ" + h.Prefix[1:], Subject: report.Printable(r.Subject()),
		Scenario: calls, Allow: o.Allow, Concurrent: isConcurrent(c),
	}
	t.addImports()
	var draft bytes.Buffer
	if err := testTemplate.Execute(&draft, t); err != nil {
		return nil, err
	}
	text, err := format.Source(draft.Bytes())
	if err != nil {
		return nil, err
	}
	text = append([]byte("\n"), text...)
	return append(stamp(text), text...), nil
}

// addImports puts those of the harness and of the template into two groups.
func (t *test) addImports() {
	specs := slices.Concat(t.Imports, []string{`"testing"`, `"time"`, `"github.com/qproof/qproof/obligations/queuetest"`})
	for _, spec := range slices.Compact(slices.Sorted(slices.Values(specs))) {
		if host, _, _ := strings.Cut(spec, "/"); strings.Contains(host, ".") {
			t.Others = append(t.Others, spec)
		} else {
			t.Standard = append(t.Standard, spec)
		}
	}
}

// nameOf turns lost_value_test.go into LostValue, so that several tests can share a package.
func nameOf(path string) string {
	var name strings.Builder
	for _, word := range strings.FieldsFunc(strings.TrimSuffix(filepath.Base(path), "_test.go"), isSeparator) {
		letters := []rune(word)
		name.WriteString(string(unicode.ToUpper(letters[0])) + string(letters[1:]))
	}
	return name.String()
}

func isSeparator(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }

// packageIn returns the name of the package in a folder, or one for a folder that has none.
func packageIn(dir string) string {
	entries, _ := os.ReadDir(dir) // CheckPath reports a folder that cannot be used
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".go" {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(dir, entry.Name()), nil, parser.PackageClauseOnly)
		if matches, _ := build.Default.MatchFile(dir, entry.Name()); err == nil && matches {
			return strings.TrimSuffix(file.Name.Name, "_test")
		}
	}
	return "regression"
}
