package obligations_test

import (
	"slices"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/internal/oracle"
)

// with returns h with the value of operation i changed.
func with(h *history.History, i history.Index, v history.Value) *history.History {
	changed := *h
	changed.Ops = slices.Clone(h.Ops)
	changed.Ops[i].Value = v
	return &changed
}

// What a Clash says must be true of the whole history: no value that it rules
// out would mend it.
func TestClashesHoldOfTheWholeHistory(t *testing.T) {
	t.Parallel()
	pool, refuted, clashes, withHeads := newPool(t, ""), 0, 0, 0
	for h := range histories(1200, 10, 2, 3) {
		if kind := oracle.Kind(h); h.Distinct() || kind != "VOrd" && kind != "VWit" {
			continue
		}
		r, err := obligations.Check(t.Context(), h, obligations.Options{Solver: pool})
		if err != nil || r.Violation == nil || len(r.Violation.Ops) == 0 {
			t.Fatalf("got %+v, %v for %v", r, err, h.Ops)
		}
		if refuted++; r.Clash == nil {
			continue
		}
		clashes++
		d, isEmpty := r.Clash.Dequeue, func(i history.Index) bool { return h.Ops[i].Empty() }
		if !slices.Contains(r.Violation.Ops, d) || slices.ContainsFunc(r.Violation.Ops, isEmpty) != (r.Violation.Kind == witness.VWit) {
			t.Fatalf("%v does not suit %v in %v", r.Clash, r.Violation, h.Ops)
		}
		if r.Clash.Heads != nil {
			withHeads++
		}
		for v := history.Value(1); int(v) < h.Values.Len(); v++ {
			if r.Clash.Heads != nil && !slices.Contains(r.Clash.Heads, v) && oracle.BruteForce(with(h, d, v)) {
				t.Fatalf("%v rules out value %d, which mends %v", r.Clash, v, h.Ops)
			}
		}
	}
	if clashes < max(cases(40), refuted*9/10) || withHeads < clashes/3 {
		t.Errorf("only %d clashes in %d refutations, %d of them with heads", clashes, refuted, withHeads)
	}
}

func TestClashNamesTheFirstWrongDequeueAndTheHead(t *testing.T) {
	for ops, want := range map[string]struct {
		dequeue history.Index
		head    string
	}{
		"+a +a +b -b":          {3, `"a"`},
		"+a +a +b -a -b -a":    {4, `"a"`},
		"+a +b +a -b -a -a":    {3, `"a"`},
		"+a +b +a +c -a -a -b": {5, `"b"`},
	} {
		for _, engine := range engines {
			h := sequential(ops)
			clash := check(t, h, obligations.Options{Engine: engine}).Clash
			if clash == nil || clash.Dequeue != want.dequeue || len(clash.Heads) != 1 || h.Values.Text(clash.Heads[0]) != want.head {
				t.Errorf("%s, engine %s: got %+v, want %+v", ops, engine, clash, want)
			}
		}
	}
}
