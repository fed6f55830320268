package search_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/oracle"
	"github.com/qproof/qproof/obligations/internal/queue/search"
)

// compare holds Find to brute force, with and without the empty dequeues, and
// returns the history's first violation.
func compare(t *testing.T, h *history.History) string {
	t.Helper()
	kind := oracle.Kind(h)
	for _, ignore := range []bool{false, true} {
		want, validate := kind == "", witness.CheckMatch
		if ignore {
			want, validate = want || kind == "VWit", witness.Ordered
		}
		stuck := false
		m := search.Find(t.Context(), h, search.Options{IgnoreEmpties: ignore, Stuck: func(p search.Place) { stuck = h.Ops[p.Dequeue].Kind == history.Deq }})
		if (m != nil) != want || want && validate(h, m) != nil || !want && !stuck {
			t.Fatalf("IgnoreEmpties %t: got %v, stuck %t, but the violation is %q in %+v", ignore, m, stuck, kind, h.Ops)
		}
	}
	return kind
}

func TestFindOnEveryTinyHistory(t *testing.T) {
	for n := range 5 {
		oracle.Every(n, func(h *history.History) { compare(t, h) })
	}
}

func TestFindOnRandomHistories(t *testing.T) {
	const cases = 40_000
	r, seen := rand.New(rand.NewPCG(1, 1)), map[string]int{}
	for range cases {
		h := generate.Small(r, generate.SmallConfig{
			Operations: 12, Values: r.IntN(4), Pending: r.IntN(2) == 0, EqualTimes: true, Empties: true,
		})
		// Long operations that nest are what makes the choice of a partner hard.
		for range r.IntN(6) {
			op, other := &h.Ops[r.IntN(len(h.Ops))], h.Ops[r.IntN(len(h.Ops))]
			op.Call, op.Return = min(op.Call, other.Call), max(op.Return, other.Call)
		}
		switch op := &h.Ops[0]; r.IntN(10) {
		case 0:
			op.Call = math.MinInt64
		case 1:
			op.Return = math.MaxInt64
		}
		seen[compare(t, h)]++
	}
	for _, kind := range []string{"", "VFresh", "VRepet", "VOrd", "VWit"} {
		if seen[kind] < cases/100 {
			t.Errorf("too few cases of %q: %v", kind, seen)
		}
	}
}

// Pending operations excuse these swaps, but the exact pass alone does not find out how.
func TestFindAmongManyCrashes(t *testing.T) {
	for _, c := range []generate.Config{{Values: 20, Crashes: 0.02}, {Values: 50, Crashes: 0.1}} {
		c.Seed, c.Operations, c.Clients, c.Fault = 1, 10_000, 16, generate.Swap
		h, err := generate.History(c)
		if err != nil {
			t.Fatal(err)
		}
		if err := witness.CheckMatch(h, search.Find(t.Context(), h, search.Options{})); err != nil {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestFindOnLongHistories(t *testing.T) {
	for seed := range uint64(8) {
		h, err := generate.History(generate.Config{
			Seed: seed, Operations: 3000, Clients: 8, Values: 20, Crashes: 0.002 * float64(seed%2), Stalls: 0.01,
		})
		if err != nil {
			t.Fatal(err)
		}
		if err := witness.CheckMatch(h, search.Find(t.Context(), h, search.Options{})); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if search.Find(ctx, h, search.Options{}) != nil {
			t.Errorf("seed %d: the search went on after its context ended", seed)
		}
	}
}
