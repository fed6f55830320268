package witness_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

func TestLegalExactlyWithASequentialWitness(t *testing.T) {
	seen := tally{}
	for _, h := range histories(3000, 7, 0, 1, 2) {
		h.Ops = slices.DeleteFunc(h.Ops, func(op history.Op) bool { return op.Pending })
		behaviour := h.ByCall(paper{ops: h.Ops}.all())
		for n, i := range behaviour {
			h.Ops[i].Call, h.Ops[i].Return = int64(n), int64(n)
		}
		want := slices.DeleteFunc(safeMatches(h), func(m witness.Match) bool { return !paper{h.Ops, m}.sequentialWitness() })
		got, err := witness.SequentialWitness(h, behaviour)
		if isLegal := legal(h.Ops, behaviour); (err == nil) != isLegal || (len(want) == 1) != isLegal || len(want) > 1 || isLegal && !slices.Equal(got, want[0]) {
			t.Fatalf("got %v, %v, want %v, legal: %t%s", got, err, want, isLegal, show(h))
		}
		seen[fmt.Sprint(err == nil)]++
	}
	seen.require(t, 500, "true", "false")
}

// tamper swaps, drops, adds or replaces one entry.
func tamper(r *rand.Rand, order []index, ops int) []index {
	order, other := slices.Clone(order), index(r.IntN(ops+2)-1)
	if len(order) == 0 {
		return []index{other}
	}
	switch i, j := r.IntN(len(order)), r.IntN(len(order)); r.IntN(5) {
	case 0:
		return slices.Delete(order, i, i+1)
	case 1:
		return slices.Insert(order, i, other)
	case 2:
		order[i] = other
	default:
		order[i], order[j] = order[j], order[i]
	}
	return order
}

// run returns the Match that a legal order makes, found by counting.
func run(h *history.History, order []index) witness.Match {
	m, out := witness.NewMatch(h), 0
	for n, d := range order {
		in := such(order[:n], func(e index) bool { return h.Ops[e].Kind == history.Enq })
		switch {
		case h.Ops[d].Kind == history.Enq:
		case out == len(in):
			m[d] = witness.Bottom
		default:
			m[d], out = in[out], out+1
		}
	}
	return m
}

func TestLinearizeEveryWitness(t *testing.T) {
	seen := tally{}
	for r, h := range histories(4000, 9, 0, 1, 2) {
		for _, m := range someMatches(r, h) {
			order, err := witness.Linearize(h, m)
			if (err == nil) != (witness.CheckMatch(h, m) == nil) {
				t.Fatalf("Linearize(%v): %v%s", m, err, show(h))
			}
			if err != nil {
				continue
			}
			p := paper{h.Ops, m}
			if !isLinearization(h.Ops, order) || !slices.Equal(run(h, order), m) || len(order) != len(p.enqs())+len(p.deqs()) {
				t.Fatalf("Linearize(%v) = %v%s", m, order, show(h))
			}
			seen["witness"]++
		}
	}
	seen.require(t, 2000, "witness")
}

func TestCheckLinearizationAndAgreeEqualTheDefinition(t *testing.T) {
	seen := tally{}
	for r, h := range histories(2000, 7, 0, 1, 2) {
		for _, m := range append(someMatches(r, h), nil) {
			start, err := witness.Linearize(h, m)
			if err != nil {
				start = h.ByCall(paper{ops: h.Ops}.all())
			}
			for _, order := range [][]index{start, tamper(r, start, len(h.Ops)), tamper(r, start, len(h.Ops))} {
				valid := isLinearization(h.Ops, order)
				if got, err := witness.CheckLinearization(h, order); (err == nil) != valid || valid && !slices.Equal(got, run(h, order)) {
					t.Fatalf("CheckLinearization(%v) = %v, %v%s", order, got, err, show(h))
				}
				agree := valid && slices.Equal(m, run(h, order))
				if err := witness.Agree(h, m, order); (err == nil) != agree {
					t.Fatalf("Agree(%v, %v) = %v%s", m, order, err, show(h))
				}
				seen[fmt.Sprint(valid, agree)]++
			}
		}
	}
	seen.require(t, 1000, "false false", "true false", "true true")
}
