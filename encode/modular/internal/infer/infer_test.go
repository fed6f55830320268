package infer

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/encode/modular/internal/horn"
	"github.com/qproof/qproof/encode/modular/internal/symbolic"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/solver"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestSearchLeavesOpenExactlyTheBrokenGoals(t *testing.T) {
	pool := solver.NewPool(solver.Config{})
	defer pool.Close()
	files := must(filepath.Glob("../testdata/*/queue.go"))
	if len(files) == 0 {
		t.Fatal("no fixtures")
	}
	for _, file := range files {
		q := must(symbolic.Explore(must(program.Load(t.Context(), filepath.Dir(file), program.Options{}))))[0]
		var open []string
		for _, s := range []*horn.System{
			horn.New(q, horn.Runs{}, symbolic.VFresh, symbolic.VRepet, symbolic.VWit, symbolic.Panic),
			horn.New(q, horn.Runs{Ordered: true}, symbolic.VOrd),
		} {
			proof := must(Search(t.Context(), pool, s))
			for goal := range proof.Open {
				open = append(open, string(goal))
			}
			if must(pool.Decide(t.Context(), horn.Certificate([]horn.Proof{*proof}))) != solver.Unsat {
				t.Errorf("%s: the certificate for %s fails", file, s.Title())
			}
		}
		want := strings.Fields(string(regexp.MustCompile(`// want broken:(.*)`).FindSubmatch(must(os.ReadFile(file)))[1]))
		if slices.Sort(open); !slices.Equal(open, want) {
			t.Errorf("%s: %v are open, want %v", file, open, want)
		}
	}
}

func TestProofHasOnlyTheLemmasThatItNeeds(t *testing.T) {
	pool := solver.NewPool(solver.Config{})
	defer pool.Close()
	q := must(symbolic.Explore(must(program.Load(t.Context(), "../testdata/onecell", program.Options{}))))[0]
	proof := must(Search(t.Context(), pool, horn.New(q, horn.Runs{}, symbolic.VRepet)))
	shared := proof.Predicates[0]
	lemmas := proof.Lemmas[shared]
	if len(lemmas) == 0 {
		t.Fatal("no lemmas")
	}
	for n := range lemmas {
		proof.Lemmas[shared] = slices.Delete(slices.Clone(lemmas), n, n+1)
		if must(pool.Decide(t.Context(), horn.Certificate([]horn.Proof{*proof}))) != solver.Sat {
			t.Errorf("%v is not needed", lemmas[n])
		}
	}
}

// The candidates are kept as bit sets of states. Here they are listed one by one.
func TestExcludeAgreesWithBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	p := &horn.Predicate{Params: []horn.Param{{Name: "x"}, {Name: "y"}, {Name: "z"}, {Name: "c", Codes: []string{"a", "b", "c"}}}}
	random := func() horn.State { return horn.State{r.Int64N(5) - 1, r.Int64N(5) - 1, r.Int64N(5) - 1, r.Int64N(3)} }
	c, seen := newCandidates(p, nil), []horn.State(nil)
	for len(c.seen) < 100 { // more than one word of bits
		if s := random(); s[0] <= s[1] || s[3] == 0 {
			c.observe(s)
			seen = append(seen, s)
		}
	}
	fails := func(l lemma, s horn.State) bool {
		return !slices.ContainsFunc(l, func(n int) bool { return c.tests[n].Holds(s) })
	}
	excludes := func(l lemma, s horn.State) bool {
		return fails(l, s) && !slices.ContainsFunc(seen, func(old horn.State) bool { return fails(l, old) })
	}
	found := 0
	for range 60 {
		s, exists := random(), false
		for a := range c.templates {
			for b := range a {
				exists = exists || excludes(lemma{a, b}, s)
			}
		}
		l, _ := c.exclude(s, 2)
		if (l != nil) != exists || l != nil && !excludes(l, s) {
			t.Fatalf("for %v: got %v, and there is one: %v", s, l, exists)
		} else if l != nil {
			found++
		}
	}
	if found == 0 || found == 60 {
		t.Errorf("%d of 60 states were excluded", found)
	}
}
