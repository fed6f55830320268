package prove_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/qproof/qproof/encode/modular"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/mutate"
	"github.com/qproof/qproof/obligations/prove"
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
	eachQueue(t, "faulty.txtar", func(t *testing.T, source []byte, p *program.Program) {
		if *thorough {
			for _, want := range lines(source, "want refuted") {
				kind, flags, _ := strings.Cut(want, " ")
				r := must(verify.Program(t.Context(), p, parseFlags(flags).Verify))
				if !slices.ContainsFunc(r.Obligations, func(o verify.Obligation) bool { return string(o.Name) == kind && o.Status != verify.Holds }) {
					t.Errorf("verify does not find %s: %v", kind, r.Obligations)
				}
			}
		}
		kinds := lines(source, "want unproved")
		if len(kinds) != 1 {
			t.Fatal(`it needs one line "// want unproved KIND"`)
		}
		if beyond := !wantUnproved(t, p, verify.Name(kinds[0])); beyond != (lines(source, "want refused") != nil) {
			t.Errorf("the prover refuses it: %t", beyond)
		}
	})
}

func TestFaultySamples(t *testing.T) {
	seen := map[string]bool{} // by code, as some shared samples are ours too
	try := func(s sample, kind string) {
		code := comments.ReplaceAllString(string(s.source), "")
		if !seen[code] {
			t.Run(s.name, func(t *testing.T) {
				t.Parallel()
				wantUnproved(t, load(t, s.dir), verify.Name(kind))
			})
		}
		seen[code] = true
	}
	for _, s := range samples(t) {
		for _, kind := range lines(s.source, "want unproved") {
			try(s, kind)
		}
	}
	if len(seen) == 0 {
		t.Error("no sample wants to be unproved")
	}
	table, _ := os.ReadFile(filepath.Join(sharedSamples, "expected.tsv")) // it need not be there
	for line := range strings.Lines(string(table)) {
		if row := strings.Split(line, "\t"); row[2] == "violated" && !testing.Short() {
			try(readSample(filepath.Join(sharedSamples, row[0], "queue.go")), row[3])
		}
	}
}

var comments = regexp.MustCompile(`(?m)^(//.*)?\r?\n`)

// The outcomes of a mutant.
const (
	unsupported = "unsupported"
	notRefuted  = "not refuted"
	refused     = "refuted, and beyond the prover"
	tried       = "refuted, and tried by the prover"
)

// The prover must prove no mutant that verify refutes.
// For every mutant: go test -run Mutants -thorough -v
func TestMutants(t *testing.T) {
	const quickMutants = 6
	var originals []txtar.File
	if *thorough {
		originals = must(txtar.ParseFile("testdata/correct.txtar")).Files
	}
	for _, file := range sampleFiles(t) {
		if s := readSample(file); s.isFor("prover-mutants") || *thorough && s.isFor("slow-prover-mutants") {
			originals = append(originals, txtar.File{Name: s.name, Data: s.source})
		}
	}
	var counting sync.Mutex
	counts, planned, ran := map[string]int{}, 0, 0
	t.Cleanup(func() {
		// Fewer run if -run picks some out.
		if t.Log(counts); ran == planned && counts[tried] < max(quickMutants/2, planned/4) {
			t.Errorf("only %d of %d mutants reach the prover with a known fault", counts[tried], planned)
		}
	})
	for _, original := range originals {
		name, mutants := strings.TrimSuffix(original.Name, ".go"), must(mutate.All(original.Data))
		order := rand.New(rand.NewPCG(1, 1)).Perm(len(mutants))
		if !*thorough {
			order = order[:quickMutants]
		}
		planned += len(order)
		for _, n := range order {
			m := mutants[n]
			t.Run(fmt.Sprintf("%s-%d-%s-line%d", name, n, m.Operator, m.Line), func(t *testing.T) {
				t.Parallel()
				outcome := tryMutant(t, m)
				t.Log(outcome)
				counting.Lock()
				defer counting.Unlock()
				counts[outcome]++
				ran++
			})
		}
	}
}

func tryMutant(t *testing.T, m mutate.Mutant) (outcome string) {
	p, err := program.Load(t.Context(), folder(t, m.Source), program.Options{})
	var bounded verify.Result
	switch {
	case err != nil:
	case *thorough:
		bounded, err = briefly(t, p)
	default: // with no time limit, so that the count does not depend on the machine
		bounded, err = verify.Program(t.Context(), p, verify.Options{Ops: 3, Solver: pool})
	}
	switch {
	case err != nil:
		return unsupported
	case bounded.Verdict != verify.Violated:
		return notRefuted
	}
	kind, r := bounded.Counterexample.Kind, unbounded(t, p)
	if r.Verdict != prove.Unknown || proves(r, kind) || r.Certificate != "" {
		t.Errorf("verify finds %s, but\n%s\nThe mutant:\n%s", kind, text(r), m.Source)
	}
	if len(r.Obligations) == 0 {
		return refused
	}
	if *thorough {
		wantUnproved(t, p, kind)
	}
	return tried
}
