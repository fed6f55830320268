package verify_test

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/mutate"
	"github.com/qproof/qproof/obligations/report"
	"github.com/qproof/qproof/obligations/verify"
)

var (
	oracleOps  = flag.Int("ops", 3, "compare with the enumeration at this many operations")
	mutantSeed = flag.Uint64("seed", 1, "the seed that selects mutants")
	perSample  = flag.Int("mutants", 1, "how many mutants of each sample to try")
	patience   = flag.Duration("patience", 0, "fail if one verification takes longer")
)

func text(t *testing.T, r verify.Result) string {
	t.Helper()
	var b strings.Builder
	must(t, r.WriteText(&b, "queue", report.Options{}))
	return b.String()
}

func status(r verify.Result, name verify.Name) verify.Status {
	return r.Obligations[slices.IndexFunc(r.Obligations, func(o verify.Obligation) bool { return o.Name == name })].Status
}

// kind returns the first fault in order of precedence, or "".
func (w truth) kind() verify.Name {
	for _, name := range verify.Kinds() {
		if w.faults[name] {
			return name
		}
	}
	return ""
}

func (w truth) verdict() verify.Verdict {
	switch {
	case w.kind() != "":
		return verify.Violated
	case w.computes || !w.delivers:
		return verify.Unknown
	}
	return verify.Verified
}

// compare holds each engine to the enumeration. It returns the true verdict, or "" if
// the program has too many states or cannot be run.
func compare(t *testing.T, p *program.Program, o verify.Options) verify.Verdict {
	t.Helper()
	o.Capacity, o.Solver, o.Allow = cmp.Or(o.Capacity, 4), pool, nil
	want, err := enumerate(p, o, mostStates)
	if err != nil || want.refused {
		t.Logf("no comparison: refused %t, error %v", want.refused, err)
		return ""
	}
	ctx := t.Context()
	if *patience > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, *patience)
		defer cancel()
	}
	for _, o.Engine = range want.engines() {
		r, err := verify.Program(ctx, p, o)
		must(t, err)
		checkEvidence(t, r)
		if differences := want.differences(r); len(differences) > 0 {
			t.Errorf("the enumeration finds %s; the %s engine says\n%s", strings.Join(differences, ", "), o.Engine, text(t, r))
		}
	}
	return want.verdict()
}

// engines returns those that apply.
func (w truth) engines() []verify.Engine {
	if w.schedules {
		return []verify.Engine{verify.Search}
	}
	return []verify.Engine{verify.Search, verify.SMT}
}

func (w truth) differences(r verify.Result) (found []string) {
	if w.mayBlock && w.kind() == "" && r.Verdict == verify.Unknown && status(r, verify.Unwinding) == verify.Undecided {
		return nil // a loop that writes on every round need not be exhausted
	}
	if r.Verdict != w.verdict() {
		return []string{fmt.Sprintf("the verdict %s (%v)", w.verdict(), w.faults)}
	}
	if c := r.Counterexample; c != nil && (c.Ops != w.ops || c.Kind != w.kind()) {
		return []string{fmt.Sprintf("%v with %d operations", w.faults, w.ops)}
	}
	races := map[string]bool{}
	for _, race := range r.Races {
		races[raceName(race.Accesses[0].Position, race.Accesses[1].Position)] = true
	}
	if !maps.Equal(races, w.races) {
		found = append(found, fmt.Sprintf("the races %v, not %v", w.races, races))
	}
	// A change that is undone may count or not, since others may be able to see it.
	pure := status(r, verify.PurelyBlocking)
	if pure == verify.Holds && w.blocks || pure == verify.Fails && !w.blocks && !w.tries && !w.mayBlock && !w.schedules {
		found = append(found, fmt.Sprintf("purely blocking %t", !w.blocks))
	}
	return found
}

// For a wider search: go test -run Mutants -mutants 20 -seed 2 -ops 4
func TestMutants(t *testing.T) {
	var counting sync.Mutex
	verdicts, total := map[verify.Verdict]int{}, 0
	t.Cleanup(func() {
		t.Logf("verdicts of %d mutants: %v", total, verdicts)
		if total >= 30 && (min(verdicts[verify.Verified], verdicts[verify.Violated]) < total/10 || verdicts[""] > total/4) {
			t.Error("both verdicts should be common, and few mutants left out")
		}
	})
	for _, s := range samples(t, ownSamples, ownTraps) {
		if !s.isFor("mutants") {
			continue
		}
		mutants, err := mutate.All(s.source)
		must(t, err)
		// The name is in the seed, so that a new sample leaves the others their mutants.
		order := rand.New(rand.NewPCG(*mutantSeed, uint64(crc32.ChecksumIEEE([]byte(s.name))))).Perm(len(mutants))
		for _, n := range order[:min(*perSample, len(order))] {
			m := mutants[n]
			t.Run(fmt.Sprintf("%s-%d-%s-line%d", s.name, n, m.Operator, m.Line), func(t *testing.T) {
				t.Parallel()
				verdict := compareMutant(t, m, s.options)
				counting.Lock()
				defer counting.Unlock()
				verdicts[verdict]++
				total++
			})
		}
	}
}

func compareMutant(t *testing.T, m mutate.Mutant, o verify.Options) verify.Verdict {
	defer func() {
		if t.Failed() {
			t.Logf("the mutant:\n%s", m.Source)
		}
	}()
	p, err := program.Load(t.Context(), folder(t, string(m.Source)), program.Options{})
	if unsupported := (*program.UnsupportedError)(nil); errors.As(err, &unsupported) {
		return ""
	}
	must(t, err)
	o.Ops = *oracleOps
	return compare(t, p, o)
}
