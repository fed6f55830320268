package prove_test

import (
	"context"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/tools/txtar"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/prove"
	"github.com/qproof/qproof/obligations/report"
	"github.com/qproof/qproof/obligations/verify"
	"github.com/qproof/qproof/solver"
)

var thorough = flag.Bool("thorough", false, "try every queue and mutant, and have verify confirm each fault")

const (
	ownSamples    = "../../testdata/queues"
	sharedSamples = "../../../shared/queues"
)

// pool spares each proof the start of its solvers.
var pool = solver.NewPool(solver.Config{})

func TestMain(m *testing.M) {
	defer pool.Close()
	m.Run()
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// folder writes a module of one file.
func folder(t *testing.T, source []byte) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string][]byte{"go.mod": []byte("module queue\n\ngo 1.24\n"), "queue.go": source} {
		if err := os.WriteFile(filepath.Join(dir, name), text, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func load(t *testing.T, dir string) *program.Program {
	return must(program.Load(t.Context(), dir, program.Options{}))
}

// unbounded is a proof with no search for faults before it.
func unbounded(t *testing.T, p *program.Program) prove.Result {
	return must(prove.Program(t.Context(), p, prove.Options{Verify: verify.Options{Solver: pool}, SkipBounded: true}))
}

func text(r prove.Result) string {
	var b strings.Builder
	if err := r.WriteText(&b, "queue", report.Options{}); err != nil {
		panic(err)
	}
	return b.String()
}

func proves(r prove.Result, name verify.Name) bool {
	return r.Verdict == prove.Proved || slices.ContainsFunc(r.Obligations, func(o prove.Obligation) bool { return o.Name == name && o.Proved })
}

// eachQueue runs a test on every file of an archive in testdata.
func eachQueue(t *testing.T, archive string, test func(t *testing.T, source []byte, p *program.Program)) {
	for n, f := range must(txtar.ParseFile(filepath.Join("testdata", archive))).Files {
		if testing.Short() && n%6 != 0 {
			continue
		}
		t.Run(strings.TrimSuffix(f.Name, ".go"), func(t *testing.T) {
			t.Parallel()
			test(t, f.Data, load(t, folder(t, f.Data)))
		})
	}
}

// briefly runs verify with a limit, since a loop that writes can keep it busy for long.
func briefly(t *testing.T, p *program.Program) (verify.Result, error) {
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
	defer cancel()
	return verify.Program(ctx, p, verify.Options{Solver: pool})
}

func wantProved(t *testing.T, _ []byte, p *program.Program) {
	if r := unbounded(t, p); r.Verdict != prove.Proved {
		t.Error(text(r))
	}
	if *thorough {
		if r := must(briefly(t, p)); r.Verdict == verify.Violated {
			t.Errorf("verify finds %s", r.Counterexample.Kind)
		}
	}
}

func TestSpellings(t *testing.T) {
	eachQueue(t, "correct.txtar", wantProved)
	if *thorough {
		eachQueue(t, "more.txtar", wantProved)
	}
}

// answer runs a solver on a script, with none of our code in between.
func answer(t *testing.T, script, name string, args ...string) string {
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Stdin = strings.NewReader(script)
	return strings.TrimSpace(string(must(cmd.CombinedOutput())))
}

func TestCertificate(t *testing.T) {
	t.Parallel()
	r := unbounded(t, load(t, filepath.Join(ownSamples, "herlihywing")))
	if want := "if q.items[k] is v1, then k = enq(v1).i"; r.Verdict != prove.Proved || !strings.Contains(text(r), want) {
		t.Fatalf("want a proof with %q, got %s", want, text(r))
	}
	lines := strings.Split(r.Certificate, "\n")
	// weakened drops the lemmas for which drop holds, given the predicate's name.
	weakened := func(drop func(predicate, lemma string) bool) string {
		predicate := ""
		return strings.Join(slices.DeleteFunc(slices.Clone(lines), func(line string) bool {
			if strings.HasPrefix(line, "(define-fun") {
				predicate = strings.Fields(line)[1]
			}
			return strings.HasSuffix(line, "; lemma") && drop(predicate, line)
		}), "\n")
	}
	scripts := map[string]string{
		r.Certificate: "unsat",
		weakened(func(p, _ string) bool { return p == "once_shared" }):                   "sat",
		weakened(func(p, _ string) bool { return strings.HasPrefix(p, "order_enq") }):    "sat",
		weakened(func(p, _ string) bool { return strings.HasPrefix(p, "order_deq") }):    "sat",
		weakened(func(_, lemma string) bool { return strings.Contains(lemma, "taken") }): "sat",
		strings.Replace(r.Certificate, " ; lemma", " false ; lemma", 1):                  "sat",
	}
	if len(scripts) != 6 {
		t.Error("a weakening changes nothing")
	}
	for script, want := range scripts {
		if z3, cvc5 := answer(t, script, "z3", "-in"), answer(t, script, "cvc5", "--lang=smt2"); z3 != want || cvc5 != want {
			t.Errorf("want %s, but Z3 says %s and cvc5 %s of\n%s", want, z3, cvc5, script)
		}
	}
}

func TestTimeLimitGivesUnknown(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o := verify.Options{Ops: 2, Solver: pool, Progress: func(status string) {
		if status == "inferring invariants" {
			cancel()
		}
	}}
	r, err := prove.Package(ctx, filepath.Join(ownSamples, "herlihywing"), prove.Options{Verify: o})
	if err != nil || r.Verdict != prove.Unknown || r.Certificate != "" || len(r.Obligations) > 0 || r.Bounded.Bounds.Cleared != 2 {
		t.Errorf("got %v and %s", err, text(r))
	}
}
