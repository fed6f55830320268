package obligations_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/internal/oracle"
	"github.com/qproof/qproof/solver"
)

var parts = []string{"window", "band"}

// A refutation is one unsatisfiable window or band, so one that asks too much is a
// wrong verdict that no validator would catch.
func TestEveryWindowOfASmallHistoryIsSatisfiable(t *testing.T) {
	t.Parallel()
	const n = 1600
	j, seen := newJudge(t), tally{}
	for h := range histories(n, 11, 0, 1, 2, 2, 3) {
		kind, level := oracle.Kind(h), encode.Witness
		if kind == "VWit" {
			level = encode.Ordered
		}
		ranks := encode.NewRanks(h, level)
		for from := range ranks.Len() + 1 {
			for to := from; to <= ranks.Len(); to++ {
				w := ranks.Window(from, to)
				if !reaches(h, kind, level) && to != from+1 {
					continue
				}
				for n, f := range []*solver.Formula{w.Formula, ranks.Band(from, to).Formula} {
					switch _, sat := j.solve(f); {
					case !sat && reaches(h, kind, level):
						t.Fatalf("%s %d to %d at level %s is unsatisfiable%s", parts[n], from, to, level, show(h))
					case !sat && !w.Whole():
						seen["refuted by a "+parts[n]]++
					case !w.Whole():
						seen["satisfiable "+parts[n]]++
					}
				}
			}
		}
	}
	seen.require(t, cases(n)/8, "refuted by a window", "satisfiable window", "refuted by a band", "satisfiable band")
}

func simulate(t *testing.T, r *rand.Rand, c generate.Config) *history.History {
	t.Helper()
	c.Seed, c.Clients, c.Values = r.Uint64(), 2+r.IntN(5), 2+r.IntN(6)
	c.Crashes, c.Stalls, c.Backlog = 0.02*float64(r.IntN(3)), 0.03*float64(r.IntN(3)), 3*r.IntN(2)
	h, err := generate.History(c)
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func TestWindowsOfALongHistoryAreSatisfiable(t *testing.T) {
	t.Parallel()
	const n = 40
	j, r, seen := judge{T: t, pool: newPool(t, "")}, rand.New(rand.NewPCG(*seed, 0)), tally{}
	for range cases(n) {
		h := simulate(t, r, generate.Config{Operations: 300})
		if slices.ContainsFunc(h.Ops, history.Op.Empty) {
			seen["empties"]++
		}
		for range 6 {
			level := encode.Witness - encode.Level(r.IntN(4)/3)
			ranks := encode.NewRanks(h, level)
			from := r.IntN(ranks.Len()+6) - 6
			to := from + r.IntN(14)
			if _, sat := j.solve(ranks.Window(from, to).Formula); !sat {
				t.Fatalf("window %d to %d at level %s is unsatisfiable%s", from, to, level, show(h))
			}
		}
	}
	seen.require(t, cases(n)/4, "empties")
}

// Bands are small, so many more of them can be tried, on busier histories.
func TestBandsOfALongHistoryAreSatisfiable(t *testing.T) {
	t.Parallel()
	j, r := newJudge(t), rand.New(rand.NewPCG(*seed, 3))
	for range cases(160) {
		h, err := generate.History(generate.Config{
			Seed: r.Uint64(), Operations: 200, Clients: 2 + r.IntN(10), Values: 2 + r.IntN(12),
			Crashes: 0.04 * float64(r.IntN(4)), Stalls: 0.03 * float64(r.IntN(3)), Backlog: 8 * r.IntN(2),
		})
		if err != nil {
			t.Fatal(err)
		}
		ranks, dequeues := encode.NewRanks(h, encode.Witness), h.Select(history.Op.Took)
		for range 4 {
			from := r.IntN(ranks.Len()+6) - 6
			to := from + r.IntN(14)
			if _, sat := j.solve(ranks.Band(from, to).Formula); !sat {
				t.Fatalf("band %d to %d is unsatisfiable%s", from, to, show(h))
			}
		}
		// Reopening a dequeue whose result was changed must let it have the true one.
		d := dequeues[r.IntN(len(dequeues))]
		changed := with(h, d, history.Value(1+r.IntN(h.Values.Len()-1)))
		ranks = encode.NewRanks(changed, encode.Witness)
		lo, hi := ranks.Span(d)
		band := ranks.Reopen(lo-r.IntN(8), hi+r.IntN(8), d)
		for v := history.Value(1); int(v) < h.Values.Len(); v++ {
			if v != h.Ops[d].Value {
				band.Forbid(v)
			}
		}
		if _, sat := j.solve(band.Formula); !sat {
			t.Fatalf("operation %d cannot have its true result%s", d, show(changed))
		}
	}
}

// These histories are long enough for the automatic engine to use partial windows.
func TestPlantedFaultsAreNamed(t *testing.T) {
	t.Parallel()
	j, r := judge{T: t, pool: newPool(t, "")}, rand.New(rand.NewPCG(*seed, 1))
	for range cases(8) {
		for _, fault := range []generate.Fault{"", generate.VFresh, generate.VRepet, generate.VOrd, generate.VWit} {
			j.engine(simulate(t, r, generate.Config{Operations: 120, Fault: fault}), map[generate.Fault]string{
				generate.VFresh: "VFresh", generate.VRepet: "VRepet", generate.VOrd: "VOrd", generate.VWit: "VWit",
			}[fault], obligations.Auto)
		}
	}
}

// A swap of two results may or may not be a fault, and the search has to work to
// find out. The whole formula is the second opinion on the windows.
func TestSwappedResults(t *testing.T) {
	t.Parallel()
	const n = 96
	j, r, seen := newJudge(t), rand.New(rand.NewPCG(*seed, 2)), tally{}
	for range cases(n) {
		h := simulate(t, r, generate.Config{Operations: 80, Fault: generate.Swap})
		verdict := check(t, h, obligations.Options{Solver: j.pool}).Verdict
		ranks := encode.NewRanks(h, encode.Witness)
		if _, sat := j.solve(ranks.Window(0, ranks.Len()).Formula); sat != (verdict == obligations.Linearizable) {
			t.Fatalf("the verdict is %s, but satisfiable is %t%s", verdict, sat, show(h))
		}
		seen[string(verdict)]++
	}
	seen.require(t, cases(n)/24, "linearizable", "not-linearizable")
}
