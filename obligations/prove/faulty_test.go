package prove_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/qproof/qproof/encode/modular"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/mutate"
	"github.com/qproof/qproof/obligations/verify"
)

// wantUnproved fails if an obligation that does not hold is proved. It reports whether
// the code is within the prover's fragment. To save time it first tries that
// obligation alone, and the whole proof only if a side condition has to catch it.
func wantUnproved(t *testing.T, p *program.Program, kind verify.Name) bool {
	t.Helper()
	q, err := modular.New(p)
	if _, beyond := errors.AsType[*modular.FragmentError](err); beyond {
		return false
	}
	systems := append(must(q, err).Systems(), q.Witnesses()...)
	// shown reports whether every part of the queue has an invariant for the goal, within some limit.
	shown := func(goal modular.Goal) bool {
		limits := []modular.Limit{modular.Unlimited}
		if goal == modular.Panic {
			limits = append(limits, q.Limits()...)
		}
		return slices.ContainsFunc(limits, func(limit modular.Limit) bool {
			proved := map[*modular.Queue]bool{}
			for _, s := range systems {
				proved[s.Queue] = proved[s.Queue] || slices.Contains(s.Goals, goal) && must(s.Within(limit, goal).Infer(t.Context(), pool)).Open[goal] == ""
			}
			return !slices.Contains(slices.Collect(maps.Values(proved)), false)
		})
	}
	if kind != verify.NonVacuity {
		if !shown(modular.Goal(kind)) {
			return true
		}
		if shown(modular.Fidelity) && shown(modular.DataIndependence) {
			t.Errorf("%s fails, but an invariant is found for it", kind)
		}
	}
	if r := unbounded(t, p); proves(r, kind) || r.Certificate != "" {
		t.Errorf("%s fails, but\n%s", kind, text(r))
	}
	return true
}

func TestTraps(t *testing.T) {
	eachQueue(t, "faulty.txtar", func(t *testing.T, name string, p *program.Program) {
		kind, _, _ := strings.Cut(name, "-")
		if *thorough && !strings.Contains(name, "-deep") && modular.Goal(kind) != modular.Fidelity {
			wantRefuted(t, p, verify.Name(kind), name)
		}
		if wantUnproved(t, p, verify.Name(kind)) == strings.HasSuffix(name, "-refused") {
			t.Error("its name is wrong about whether the prover refuses it")
		}
	})
}

// wantRefuted has verify confirm that a queue is faulty.
func wantRefuted(t *testing.T, p *program.Program, kind verify.Name, name string) {
	o := verify.Options{Solver: pool}
	switch {
	case strings.Contains(name, "-large"):
		o.Capacity = 5001
	case strings.Contains(name, "-full"):
		o.Ops, o.Capacity = 5, 2
	case strings.Contains(name, "-equal"):
		o.Ops = 5
	case strings.Contains(name, "-panics"):
		kind = verify.Panic // which takes fewer operations, and ends the search
	}
	r := must(verify.Program(t.Context(), p, o))
	if !slices.ContainsFunc(r.Obligations, func(o verify.Obligation) bool { return o.Name == kind && o.Status != verify.Holds }) {
		t.Errorf("verify does not find %s: %v", kind, r.Obligations)
	}
}

func TestFaultySamples(t *testing.T) {
	seen := map[string]bool{}
	for _, dir := range []string{ownSamples, "../../../shared/queues"} {
		table, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
		if err != nil && dir == ownSamples {
			t.Fatal(err)
		}
		for line := range strings.Lines(string(table)) {
			row := strings.Split(line, "\t")
			if row[2] != "violated" || testing.Short() && row[0] != "backwards" {
				continue
			}
			source := string(must(os.ReadFile(filepath.Join(dir, row[0], "queue.go"))))
			if !seen[source] {
				t.Run(row[0], func(t *testing.T) {
					t.Parallel()
					wantUnproved(t, load(t, filepath.Join(dir, row[0])), verify.Name(row[3]))
				})
			}
			seen[source] = true
		}
	}
}

// For every mutant: go test -run Mutants -thorough -v
func TestMutants(t *testing.T) {
	var counting sync.Mutex
	counts := map[string]int{}
	t.Cleanup(func() { t.Log(counts) })
	originals := must(txtar.ParseFile("testdata/correct.txtar")).Files
	for _, name := range []string{"twolock", "michaelscott", "herlihywing"} {
		originals = append(originals, txtar.File{Name: name, Data: must(os.ReadFile(filepath.Join(ownSamples, name, "queue.go")))})
	}
	if !*thorough {
		originals = originals[len(originals)-1:]
	}
	for _, original := range originals {
		name, mutants := strings.TrimSuffix(original.Name, ".go"), must(mutate.All(original.Data))
		order := rand.New(rand.NewPCG(1, 1)).Perm(len(mutants))
		if !*thorough {
			order = order[:4]
		}
		for _, n := range order {
			m := mutants[n]
			t.Run(fmt.Sprintf("%s-%d-%s-line%d", name, n, m.Operator, m.Line), func(t *testing.T) {
				t.Parallel()
				outcome := tryMutant(t, m)
				counting.Lock()
				defer counting.Unlock()
				counts[name+": "+outcome]++
			})
		}
	}
}

func tryMutant(t *testing.T, m mutate.Mutant) (outcome string) {
	p, err := program.Load(t.Context(), folder(t, m.Source), program.Options{})
	var bounded verify.Result
	if err == nil {
		bounded, err = briefly(t, p)
	}
	switch {
	case err != nil:
		return "unsupported"
	case bounded.Verdict != verify.Violated:
		return "not refuted"
	case !wantUnproved(t, p, bounded.Counterexample.Kind):
		return "refuted, beyond the fragment"
	}
	return "refuted, tried"
}
