package encode

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/solver"
)

// smallHistories yields n seeded histories, with distinct values and with few.
func smallHistories(n int) iter.Seq[*history.History] {
	return func(yield func(*history.History) bool) {
		dice := rand.New(rand.NewPCG(7, uint64(n)))
		for k := range n {
			c := generate.SmallConfig{Operations: 8, Values: k % 3, Pending: true, EqualTimes: true, Empties: true}
			if !yield(generate.Small(dice, c)) {
				return
			}
		}
	}
}

// safeMatches lists every safe Match of h. Trying each on the trusted core is the oracle here.
func safeMatches(h *history.History) (all []witness.Match) {
	var extend func(m witness.Match, d int)
	extend = func(m witness.Match, d int) {
		if d == len(m) {
			all = append(all, slices.Clone(m))
			return
		}
		op, before := h.Ops[d], m[d]
		if !op.Took() {
			extend(m, d+1)
		}
		for _, e := range h.Select(isEnqueue) {
			if (isPendingDequeue(op) || op.Took() && op.Value == h.Ops[e].Value) && !slices.Contains(m, e) {
				m[d] = e
				extend(m, d+1)
				m[d] = before
			}
		}
	}
	extend(witness.NewMatch(h), 0)
	return all
}

// reaches reports whether m meets the conditions of level.
func reaches(h *history.History, m witness.Match, level Level) bool {
	switch level {
	case Safe:
		return witness.Safe(h, m) == nil
	case Causal:
		return witness.Safe(h, m) == nil && !slices.ContainsFunc(h.Select(history.Op.Took), func(d history.Index) bool {
			return h.Ops[d].Precedes(h.Ops[m[d]])
		})
	case Ordered:
		return witness.Ordered(h, m) == nil
	}
	return witness.CheckMatch(h, m) == nil
}

func matchesAt(h *history.History, level Level) []witness.Match {
	return slices.DeleteFunc(safeMatches(h), func(m witness.Match) bool { return !reaches(h, m, level) })
}

// newSolver returns what gives a model of a formula, or nil if it has none.
func newSolver(t *testing.T) func(*solver.Formula) *solver.Model {
	pool := solver.NewPool(solver.Config{})
	t.Cleanup(pool.Close)
	return func(f *solver.Formula) *solver.Model {
		answer, err := pool.Solve(t.Context(), f)
		if err != nil || answer.Status == solver.Unknown {
			t.Fatal(answer.Reason, err)
		}
		return answer.Model
	}
}

func show(h *history.History) string {
	var text strings.Builder
	for i, op := range h.Ops {
		fmt.Fprintf(&text, "\n%d: %s [%d,%d]", i, h.Describe(history.Index(i)), op.Call, op.Return)
	}
	return text.String()
}

func TestWholeFormulasHaveJustTheMatchesOfTheirLevel(t *testing.T) {
	t.Parallel()
	solve, seen := newSolver(t), map[string]int{}
	for h := range smallHistories(120) {
		for level := Safe; level <= Witness; level++ {
			exists := len(matchesAt(h, level)) > 0
			seen[fmt.Sprint(level, exists)]++
			try := func(encoding string, f *solver.Formula, read func(*solver.Model) witness.Match) {
				if model := solve(f); exists != (model != nil) {
					t.Fatalf("%s at level %s: a Match exists: %t, but the solver disagrees%s", encoding, level, exists, show(h))
				} else if exists && !reaches(h, read(model), level) {
					t.Fatalf("%s at level %s gives %v%s", encoding, level, read(model), show(h))
				}
			}
			m := NewMapping(h, level)
			if try("Mapping", m.Formula, m.Match); level >= Ordered {
				ranks := NewRanks(h, level)
				w, b := ranks.Window(0, ranks.Len()), ranks.Band(0, ranks.Len())
				try("Window", w.Formula, w.Match)
				try("Band", b.Formula, b.Match)
			}
		}
	}
	if len(seen) != 8 {
		t.Errorf("some level was never met or never missed: %v", seen)
	}
}

func TestQueriesFindAViolationJustIfThereIsNoMatch(t *testing.T) {
	t.Parallel()
	solve, seen := newSolver(t), map[witness.Kind]bool{}
	for h := range smallHistories(300) {
		if !h.Distinct() {
			continue
		}
		violated := false
		for _, kind := range witness.Kinds() {
			q, err := NewQuery(h, kind)
			if err != nil {
				t.Fatal(err)
			}
			if model := solve(q.Formula); model != nil {
				if err := witness.CheckViolation(h, q.Violation(model)); err != nil {
					t.Fatal(err, show(h))
				}
				violated, seen[kind] = true, true
				break
			}
		}
		if exists := len(matchesAt(h, Witness)) > 0; exists == violated {
			t.Fatalf("a Match exists: %t; a violation was found: %t%s", exists, violated, show(h))
		}
	}
	if len(seen) != len(witness.Kinds()) {
		t.Errorf("found only %v", seen)
	}
}

func TestSpansHoldTheRanksOfEveryLinearization(t *testing.T) {
	t.Parallel()
	checked := 0
	for h := range smallHistories(3000) {
		ranks := NewRanks(h, Witness)
		for _, m := range matchesAt(h, Witness) {
			order, err := witness.Linearize(h, m)
			if err != nil {
				t.Fatal(err)
			}
			next := map[history.Kind]int{}
			for _, i := range order {
				rank := next[h.Ops[i].Kind]
				if lo, hi := ranks.Span(i); rank < lo || hi < rank {
					t.Fatalf("operation %d has rank %d in %v, outside %d to %d%s", i, rank, order, lo, hi, show(h))
				}
				if checked++; !h.Ops[i].Empty() {
					next[h.Ops[i].Kind]++
				}
			}
		}
	}
	if checked < 5000 {
		t.Errorf("only %d ranks were checked", checked)
	}
}
