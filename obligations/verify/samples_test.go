package verify_test

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/oracle"
	"github.com/qproof/qproof/obligations/verify"
	"github.com/qproof/qproof/solver"
)

const (
	ownSamples    = "../../testdata/queues"
	ownTraps      = "../../testdata/traps"
	sharedSamples = "../../../shared/queues"
)

// pool spares each test from starting solvers of its own.
var pool = solver.NewPool(solver.Config{})

func TestMain(m *testing.M) {
	defer pool.Close()
	m.Run()
}

// A sample is a queue with what its last comment wants. testdata/README.md has the syntax.
type sample struct {
	name, dir string
	source    []byte
	options   verify.Options
	verdict   string   // a pattern for the start of the verdict line
	warnings  []string // a pattern for each
	checks    []string
}

var (
	wantVerify  = regexp.MustCompile(`(?m)^// want verify(.*?): (.+)$`)
	wantWarning = regexp.MustCompile(`(?m)^// want warning: (.+)$`)
	wantChecks  = regexp.MustCompile(`(?m)^// checks (.+)$`)
	// anyWant also matches the lines that are for the tests of prove.
	anyWant = regexp.MustCompile(`^// (want (verify|(\[slow\] )?prove)( .*)?: .+|want warning: .+|want unproved \w+|` +
		`checks( (short|enumeration|mutants|prover-mutants|slow-prover-mutants))+)$`)
)

// samples returns the queues in some folders, or with -short those that ask for it.
func samples(t *testing.T, dirs ...string) (all []sample) {
	t.Helper()
	for _, dir := range dirs {
		files, _ := filepath.Glob(filepath.Join(dir, "*", "queue.go"))
		if len(files) == 0 {
			t.Fatal("no samples in ", dir)
		}
		for _, file := range files {
			if s := readSample(t, file); !testing.Short() || s.isFor("short") {
				all = append(all, s)
			}
		}
	}
	return all
}

func readSample(t *testing.T, file string) sample {
	t.Helper()
	source, err := os.ReadFile(file)
	must(t, err)
	text := strings.ReplaceAll(string(source), "\r", "")
	for line := range strings.SplitSeq(text, "\n") {
		if (strings.HasPrefix(line, "// want ") || strings.HasPrefix(line, "// checks ")) && !anyWant.MatchString(line) {
			t.Fatalf("%s: no test reads %q", file, line)
		}
	}
	wants := wantVerify.FindAllStringSubmatch(text, -1)
	if len(wants) != 1 {
		t.Fatalf("%s needs one line of the form \"// want verify FLAGS: VERDICT\"", file)
	}
	dir, want := filepath.Dir(file), wants[0]
	s := sample{name: filepath.Base(dir), dir: dir, source: source, options: parseFlags(t, want[1]), verdict: want[2]}
	for _, warning := range wantWarning.FindAllStringSubmatch(text, -1) {
		s.warnings = append(s.warnings, warning[1])
	}
	for _, checks := range wantChecks.FindAllStringSubmatch(text, -1) {
		s.checks = append(s.checks, strings.Fields(checks[1])...)
	}
	return s
}

func (s sample) isFor(check string) bool { return slices.Contains(s.checks, check) }

func parseFlags(t *testing.T, text string) verify.Options {
	t.Helper()
	o, flags := verify.Options{Solver: pool}, flag.NewFlagSet("verify", flag.ContinueOnError)
	flags.IntVar(&o.Ops, "ops", 0, "")
	flags.IntVar(&o.Producers, "producers", 0, "")
	flags.IntVar(&o.Consumers, "consumers", 0, "")
	flags.IntVar(&o.Capacity, "cap", 0, "")
	flags.Func("allow", "", func(kinds string) error {
		for kind := range strings.SplitSeq(kinds, ",") {
			o.Allow = append(o.Allow, verify.Name(kind))
		}
		return nil
	})
	must(t, flags.Parse(strings.Fields(text)))
	return o
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// folder writes a module of one file.
func folder(t *testing.T, source string) string {
	t.Helper()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module queue\n\ngo 1.24\n"), 0o666))
	must(t, os.WriteFile(filepath.Join(dir, "queue.go"), []byte(source), 0o666))
	return dir
}

func (s sample) check(t *testing.T, p *program.Program) {
	r, err := verify.Program(t.Context(), p, s.options)
	must(t, err)
	checkEvidence(t, r)
	if !regexp.MustCompile("^queue: " + s.verdict).MatchString(text(t, r)) {
		t.Errorf("want %s, got %s", s.verdict, text(t, r))
	}
	for _, want := range s.warnings {
		if !slices.ContainsFunc(r.Warnings(), regexp.MustCompile(want).MatchString) {
			t.Errorf("want the warning %s, got %q", want, r.Warnings())
		}
	}
}

// checkEvidence has brute force confirm the counterexample, if there is one.
func checkEvidence(t *testing.T, r verify.Result) {
	t.Helper()
	c := r.Counterexample
	if (c != nil) != (r.Verdict == verify.Violated) {
		t.Fatalf("the verdict is %s, with the counterexample %v", r.Verdict, c)
	}
	if c != nil && c.Violation() != nil && len(r.Allowed) == 0 && (oracle.BruteForce(c.History) || oracle.Kind(c.History) != string(c.Kind)) {
		t.Errorf("brute force finds %q in %s", oracle.Kind(c.History), text(t, r))
	}
}

// For a deeper comparison: go test -run Samples -ops 4
func TestSamples(t *testing.T) {
	for _, s := range samples(t, ownSamples, ownTraps) {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			p, err := program.Load(t.Context(), s.dir, program.Options{})
			must(t, err)
			s.check(t, p)
			if !s.isFor("enumeration") {
				return
			}
			s.options.Ops = *oracleOps
			if got := compare(t, p, s.options); got == "" || strings.HasPrefix(s.verdict, "verified") && got != verify.Verified {
				t.Errorf("the enumeration's verdict is %q", got)
			}
		})
	}
}

// The shared samples are not this project's to comment, so a table says what they want.
func TestSharedSamples(t *testing.T) {
	table, err := os.ReadFile(filepath.Join(sharedSamples, "expected.tsv"))
	if errors.Is(err, fs.ErrNotExist) || testing.Short() {
		t.Skip("needs " + sharedSamples + " and a full run")
	}
	must(t, err)
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		row := strings.Split(strings.TrimSpace(line), "\t")
		name, ops, verdict, kinds, flags := row[0], row[1], row[2], row[3], ""
		if len(row) > 5 && row[5] != "-" {
			flags = row[5]
		}
		if verdict == string(verify.Violated) {
			verdict = fmt.Sprintf(`VIOLATED with %s operations?: .*\((%s)\)`, ops, strings.ReplaceAll(kinds, ",", "|"))
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p, err := program.Load(t.Context(), filepath.Join(sharedSamples, name), program.Options{})
			must(t, err)
			sample{options: parseFlags(t, "--ops "+ops+" "+flags), verdict: verdict}.check(t, p)
		})
	}
}
