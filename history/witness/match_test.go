package witness_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

func TestMatchValidatorsEqualTheDefinitions(t *testing.T) {
	seen := tally{}
	for r, h := range histories(3000, 8, 0, 1, 2, 3) {
		for _, m := range someMatches(r, h) {
			p := paper{h.Ops, m}
			got := [...]bool{witness.Safe(h, m) == nil, witness.Ordered(h, m) == nil, witness.CheckMatch(h, m) == nil}
			if want := [...]bool{p.safe(), p.ordered(), p.linearizationWitness()}; got != want {
				t.Fatalf("safe, ordered, witness = %v, want %v for %v of%s", got, want, m, show(h))
			}
			seen[fmt.Sprint(got)]++
		}
	}
	seen.require(t, 300, "[false false false]", "[true false false]", "[true true false]", "[true true true]")
}

func TestMatchOfAnotherLengthIsNotSafe(t *testing.T) {
	h := parse("+x x+")
	for _, m := range []witness.Match{nil, {witness.Unused, witness.Unused}} {
		if witness.Safe(h, m) == nil {
			t.Errorf("%v is accepted for one operation", m)
		}
	}
}

func TestSafeNamesADequeueWithNoMatch(t *testing.T) {
	h := parse("-a a-x")
	if err := witness.Safe(h, witness.Forced(h)); err == nil || !strings.Contains(err.Error(), "has no match") {
		t.Errorf("got %v", err)
	}
}

func TestForcedDropsPendingOperationsThatAreNotNeeded(t *testing.T) {
	if m := witness.Forced(parse("+x -a")); m[1] != witness.Unused {
		t.Errorf("got %v", m)
	}
}

func TestLinearizableExactlyWithAWitness(t *testing.T) {
	seen := tally{}
	for _, h := range histories(2000, 7, 0, 0, 2) {
		want := linearizable(h.Ops)
		if got := slices.ContainsFunc(safeMatches(h), func(m witness.Match) bool { return witness.CheckMatch(h, m) == nil }); got != want {
			t.Fatalf("has a witness: %t, linearizable: %t%s", got, want, show(h))
		}
		if m := witness.Forced(h); h.Distinct() && (witness.CheckMatch(h, m) == nil) != want {
			t.Fatalf("the forced Match %v is wrong, linearizable: %t%s", m, want, show(h))
		}
		seen[fmt.Sprint(want)]++
	}
	seen.require(t, 500, "true", "false")
}

func TestLifetimesEqualTheDefinitions(t *testing.T) {
	seen := tally{}
	for r, h := range histories(3000, 9, 0, 1, 2) {
		for _, m := range someMatches(r, h) {
			if p := (paper{h.Ops, m}); p.safe() {
				life := witness.NewLifetimes(h, m)
				checkOvertaken(t, h, p, life)
				checkEmpties(t, h, p, life, seen)
			}
		}
	}
	seen.require(t, 20, "covering of 0", "covering of 1", "covering of 2")
}

func checkOvertaken(t *testing.T, h *history.History, p paper, life *witness.Lifetimes) {
	t.Helper()
	for _, d := range p.all() {
		want := such(p.enqs(), func(e index) bool { return p.m[d] >= 0 && p.overtakes(d, e) })
		if e, ok := life.Overtaken(d); ok != (len(want) > 0) || ok && !slices.Contains(want, e) {
			t.Fatalf("Overtaken(%d) = %d, %t, want one of %v for %v of%s", d, e, ok, want, p.m, show(h))
		}
		if e := p.m[d]; e >= 0 && life.Taker(e) != d {
			t.Fatalf("Taker(%d) = %d for %v", e, life.Taker(e), p.m)
		}
	}
}

func checkEmpties(t *testing.T, h *history.History, p paper, life *witness.Lifetimes, seen tally) {
	t.Helper()
	covered := such(p.empties(), func(d index) bool { return p.neverEmpty(d, p.enqs()) })
	if got := life.Covered(); !slices.Equal(got, h.ByCall(covered)) {
		t.Fatalf("Covered = %v, want %v for %v of%s", got, covered, p.m, show(h))
	}
	for _, d := range p.empties() {
		if got, want := life.Bad(d), p.bad(d); !slices.Equal(got, want) {
			t.Fatalf("Bad(%d) = %v, want %v for %v of%s", d, got, want, p.m, show(h))
		}
		covering, want := life.Covering(d), slices.Contains(covered, d)
		if (covering != nil) != want || p.covers(covering, d) != want || p.ordered() && p.badPrecedes(d) != want {
			t.Fatalf("Covering(%d) = %v, never empty: %t, for %v of%s", d, covering, want, p.m, show(h))
		}
		for _, fewer := range subsets(p.enqs()) {
			if len(fewer) < len(covering) && p.neverEmpty(d, fewer) {
				t.Fatalf("Covering(%d) = %v, but %v is enough for %v of%s", d, covering, fewer, p.m, show(h))
			}
		}
		seen[fmt.Sprint("covering of ", len(covering))]++
	}
}
