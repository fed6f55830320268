package search_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/history/witness/prefix"
	"github.com/qproof/qproof/obligations/internal/oracle"
	"github.com/qproof/qproof/obligations/internal/queue/search"
)

func always() bool { return true }

// compare holds the two searches, and the trusted core's two refutations, to brute force, with
// and without the empty dequeues. It returns the history's first violation.
func compare(t *testing.T, h *history.History) string {
	t.Helper()
	kind := oracle.Kind(h)
	for _, ignore := range []bool{false, true} {
		want, validate, refutes := kind == "", witness.CheckMatch, witness.VWit
		if ignore {
			want, validate, refutes = want || kind == "VWit", witness.Ordered, witness.VOrd
		}
		stuck := false
		m := search.Find(h, search.Options{IgnoreEmpties: ignore, Stuck: func(p search.Place) { stuck = h.Ops[p.Dequeue].Kind == history.Deq }}, always)
		if (m != nil) != want || want && validate(h, m) != nil || !want && !stuck {
			t.Fatalf("IgnoreEmpties %t: got %v, stuck %t, but the violation is %q in %+v", ignore, m, stuck, kind, h.Ops)
		}
		order := prefix.NewOrder(h, !ignore)
		if m = search.Beam(h, order, always); (m != nil) != want || want && validate(h, m) != nil {
			t.Fatalf("IgnoreEmpties %t: the beam finds %v, but the violation is %q in %+v", ignore, m, kind, h.Ops)
		}
		got := order.Exhaust(func(*prefix.Prefix) bool { return true })
		if _, counted := witness.FindBacklog(h, refutes, false); want && (counted || got == prefix.Refuted) || !want && got == prefix.Possible || got == prefix.GaveUp {
			t.Fatalf("IgnoreEmpties %t: outcome %d, counted %t, but the violation is %q in %+v", ignore, got, counted, kind, h.Ops)
		} else if !want && got == prefix.Loosened {
			kind = "hidden by merging"
			break
		}
	}
	return kind
}

func TestFindOnEveryTinyHistory(t *testing.T) {
	for n := range 5 {
		oracle.Every(n, func(h *history.History) { compare(t, h) })
	}
}

var randomCases = flag.Int("cases", 40_000, "how many random histories to try")

func TestFindOnRandomHistories(t *testing.T) {
	cases := *randomCases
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
	if t.Log(seen); seen["hidden by merging"] > cases/1000 {
		t.Error("merging hides too many violations")
	}
	for _, kind := range []string{"", "VFresh", "VRepet", "VOrd", "VWit"} {
		if seen[kind] < cases/100 {
			t.Errorf("too few cases of %q: %v", kind, seen)
		}
	}
}

// Pending operations excuse these swaps, but the depth-first search does not find out how.
func TestBeamAmongManyCrashes(t *testing.T) {
	for _, c := range []generate.Config{{Values: 20, Crashes: 0.02}, {Values: 50, Crashes: 0.1}} {
		c.Seed, c.Operations, c.Clients, c.Fault = 1, 10_000, 16, generate.Swap
		h, err := generate.History(c)
		if err != nil {
			t.Fatal(err)
		}
		if err := witness.CheckMatch(h, search.Beam(h, prefix.NewOrder(h, true), always)); err != nil {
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
		if err := witness.CheckMatch(h, search.Find(h, search.Options{}, always)); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		never := func() bool { return false }
		if search.Find(h, search.Options{}, never) != nil || search.Beam(h, prefix.NewOrder(h, true), never) != nil {
			t.Errorf("seed %d: a search went on after it was told to stop", seed)
		}
	}
}
