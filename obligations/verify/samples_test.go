package verify_test

import (
	"errors"
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/oracle"
	"github.com/qproof/qproof/obligations/verify"
	"github.com/qproof/qproof/solver"
)

const (
	ownSamples    = "../../testdata/queues"
	sharedSamples = "../../../shared/queues"
)

// pool spares each test from starting solvers of its own.
var pool = solver.NewPool(solver.Config{})

func TestMain(m *testing.M) {
	defer pool.Close()
	m.Run()
}

// A sample is a row of expected.tsv.
type sample struct {
	name, dir string
	options   verify.Options
	verdict   verify.Verdict
	kinds     []string
}

func samples(t *testing.T, dir string) (rows []sample) {
	t.Helper()
	table, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	must(t, err)
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		fields := strings.Split(strings.TrimSpace(line), "\t")
		s := sample{name: fields[0], dir: filepath.Join(dir, fields[0]), verdict: verify.Verdict(fields[2]), kinds: strings.Split(fields[3], ",")}
		s.options.Ops, err = strconv.Atoi(fields[1])
		must(t, err)
		if len(fields) > 5 && fields[5] != "-" {
			flags := flag.NewFlagSet(s.name, flag.ContinueOnError)
			flags.IntVar(&s.options.Producers, "producers", 0, "")
			flags.IntVar(&s.options.Consumers, "consumers", 0, "")
			flags.IntVar(&s.options.Capacity, "cap", 0, "")
			must(t, flags.Parse(strings.Fields(fields[5])))
		}
		rows = append(rows, s)
	}
	return rows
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

func (s sample) source(t *testing.T) []byte {
	t.Helper()
	source, err := os.ReadFile(filepath.Join(s.dir, "queue.go"))
	must(t, err)
	return source
}

func (s sample) check(t *testing.T, p *program.Program) {
	s.options.Solver = pool
	r, err := verify.Program(t.Context(), p, s.options)
	must(t, err)
	if r.Verdict != s.verdict {
		t.Fatalf("want %s, got %s", s.verdict, text(t, r))
	}
	if c := r.Counterexample; c != nil && (c.Ops != s.options.Ops || !slices.Contains(s.kinds, string(c.Kind))) {
		t.Errorf("want %s with %d operations, got %s", s.kinds, s.options.Ops, text(t, r))
	}
	checkEvidence(t, r)
}

// checkEvidence has brute force confirm the counterexample, if there is one.
func checkEvidence(t *testing.T, r verify.Result) {
	t.Helper()
	c := r.Counterexample
	if (c != nil) != (r.Verdict == verify.Violated) {
		t.Fatalf("the verdict is %s, with the counterexample %v", r.Verdict, c)
	}
	if c != nil && c.Kind != verify.Panic && (oracle.BruteForce(c.History) || oracle.Kind(c.History) != string(c.Kind)) {
		t.Errorf("brute force finds %q in %s", oracle.Kind(c.History), text(t, r))
	}
}

func TestSamples(t *testing.T) {
	for k, s := range samples(t, ownSamples) {
		if testing.Short() && k%6 != 3 {
			continue
		}
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			p, err := program.Load(t.Context(), s.dir, program.Options{})
			must(t, err)
			// A pass at the full bound is slow, so only some samples get one.
			if s.verdict != verify.Verified || k%3 == 0 || *oracleOps > 3 {
				s.check(t, p)
			}
			s.options.Ops = *oracleOps
			if got := compare(t, p, s.options); got == "" || s.verdict == verify.Verified && got != s.verdict {
				t.Errorf("the enumeration's verdict is %q", got)
			}
		})
	}
}

func TestSharedSamples(t *testing.T) {
	if _, err := os.Stat(sharedSamples); errors.Is(err, fs.ErrNotExist) || testing.Short() {
		t.Skip("needs " + sharedSamples + " and a full run")
	}
	for _, s := range samples(t, sharedSamples) {
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			p, err := program.Load(t.Context(), s.dir, program.Options{})
			must(t, err)
			s.check(t, p)
		})
	}
}
