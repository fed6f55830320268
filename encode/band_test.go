package encode

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/solver"
)

// This is the claim in the comment on Band.fits, with no solver in between.
func TestSomeMatchAlwaysFits(t *testing.T) {
	t.Parallel()
	cut := 0 // Matches that do not fit
	for h := range smallHistories(12_000) {
		all, dequeues := matchesAt(h, Witness), h.Select(history.Op.Took)
		if len(all) == 0 {
			continue
		}
		try := func(b *Band) {
			fitting := slices.DeleteFunc(slices.Clone(all), func(m witness.Match) bool {
				return slices.ContainsFunc(dequeues, func(d history.Index) bool { return d != b.reopened && !b.fits(d, m[d]) })
			})
			if cut += len(all) - len(fitting); len(fitting) == 0 {
				t.Fatalf("none of %v fits, with %d reopened%s", all, b.reopened, show(b.h))
			}
		}
		try(NewRanks(h, Witness).Band(0, 0))
		// Whatever value is recorded for it, a reopened dequeue may have had the true one.
		for _, d := range dequeues {
			for v := history.Value(1); int(v) < min(h.Values.Len(), 4); v++ {
				changed := *h
				changed.Ops = slices.Clone(h.Ops)
				changed.Ops[d].Value = v
				try(NewRanks(&changed, Witness).Reopen(0, 0, d))
			}
		}
	}
	if cut < 100 {
		t.Errorf("counting ruled out only %d Matches", cut)
	}
}

func TestPlacesCountWhatIsEarlierOrLaterInBothOrders(t *testing.T) {
	t.Parallel()
	h := new(history.History)
	for _, times := range [][2]int64{{1, 4}, {2, 3}, {5, 9}, {6, 10}, {7, 8}} {
		h.Add(history.Op{Kind: history.Enq, Value: h.Values.Int(1), Call: times[0], Return: times[1]})
	}
	if got, want := newCopies(h).places, []span{{0, 1}, {0, 1}, {2, 3}, {3, 4}, {2, 4}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPlaneForbidsJustTheConflicts(t *testing.T) {
	t.Parallel()
	solve, dice, conflicts := newSolver(t), rand.New(rand.NewPCG(3, 4)), 0
	const rounds = 200
	for range rounds {
		f, p := solver.NewFormula(solver.Boolean), plane{}
		var chosen [2][]point // stayers and demands
		for range 2 + dice.IntN(24) {
			side, q := dice.IntN(2), point{dice.Int64N(9), dice.Int64N(9), f.Bool("")}
			if dice.IntN(3) == 0 {
				f.Clause(q.holds)
				chosen[side] = append(chosen[side], q)
			}
			if side == 0 {
				p.stays(q.in, q.out+1, q.holds)
			} else {
				p.gone(q.in, q.out, q.holds)
			}
		}
		conflict := slices.ContainsFunc(chosen[0], func(s point) bool {
			return slices.ContainsFunc(chosen[1], func(d point) bool { return s.in < d.in && s.out >= d.out })
		})
		if p.separate(f); conflict != (solve(f) == nil) {
			t.Fatalf("stayers %v and demands %v conflict: %t, but the solver disagrees", chosen[0], chosen[1], conflict)
		} else if conflict {
			conflicts++
		}
	}
	if conflicts < rounds/5 || conflicts > rounds*4/5 {
		t.Errorf("%d of %d rounds had a conflict", conflicts, rounds)
	}
}

func TestUnaryCountsCompareAsNumbers(t *testing.T) {
	t.Parallel()
	solve, dice := newSolver(t), rand.New(rand.NewPCG(5, 6))
	for range 100 {
		f := solver.NewFormula(solver.Boolean)
		var counts [2]count
		var numbers [2]int
		for range dice.IntN(10) {
			side, holds, term := dice.IntN(2), dice.IntN(2), solver.True
			if dice.IntN(3) > 0 {
				term = f.Bool("")
				f.Clause(term)
			}
			counts[side].add(f, []solver.Term{term.Not(), term}[holds])
			numbers[side] += holds
		}
		slack := dice.IntN(2)
		counts[0].atMost(f, &counts[1], slack)
		if got := solve(f) != nil; got != (numbers[0] <= numbers[1]+slack) {
			t.Fatalf("%d <= %d + %d is satisfiable: %t", numbers[0], numbers[1], slack, got)
		}
	}
}
