package obligations_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
)

// offenders counts the dequeues at fault for each of witness.Kinds, straight from
// the definitions, if each dequeue took the enqueue that m says.
func offenders(h *history.History, m witness.Match) (count [4]int) {
	// waits reports whether an enqueue that returned before since has no dequeue
	// called by deadline.
	waits := func(since, deadline int64) bool {
		for e, enq := range h.Ops {
			gone := false
			for d, deq := range h.Ops {
				gone = gone || int(m[d]) == e && deq.Call <= deadline
			}
			if enq.Kind == history.Enq && enq.Return < since && !gone {
				return true
			}
		}
		return false
	}
	for d, op := range h.Ops {
		e, repeats := m[d], false
		for other := range d {
			repeats = repeats || e >= 0 && m[other] == e || e < 0 && op.Took() && h.Ops[other].Value == op.Value
		}
		room := func(at history.Op) bool {
			return op.Call <= at.Call && at.Call <= op.Return && !waits(at.Call, at.Call)
		}
		for kind, faulty := range []bool{
			op.Took() && (e < 0 || op.Precedes(h.Ops[e])),
			repeats,
			e >= 0 && waits(h.Ops[e].Call, op.Return),
			op.Empty() && !slices.ContainsFunc(h.Ops, room),
		} {
			if faulty {
				count[kind]++
			}
		}
	}
	return count
}

func TestAspectCountsOfDistinctValues(t *testing.T) {
	t.Parallel()
	const n = 8000
	seen := tally{}
	for h := range histories(n, 12, 0) {
		want := offenders(h, witness.Forced(h))
		for k, a := range check(t, h, obligations.Options{}).Aspects {
			status := map[bool]obligations.Status{false: obligations.Clear, true: obligations.Violated}[want[k] > 0]
			if a.Kind != witness.Kinds()[k] || a.Count != want[k] || a.Status != status || (a.Example != nil) != (want[k] > 0) {
				t.Fatalf("got %+v, want the counts %v%s", a, want, show(h))
			}
			if a.Count > 1 {
				seen[string(a.Kind)]++
			}
		}
	}
	seen.require(t, cases(n)/100, "VFresh", "VRepet", "VOrd", "VWit")
}

// sources returns what a dequeue may have taken. A pending one may take any
// enqueue or be dropped. A completed one takes an enqueue of its value that was
// called in time, or failing that the first, or failing that none.
func sources(h *history.History, d history.Op) []history.Index {
	enqs := h.ByCall(h.Select(func(e history.Op) bool { return e.Kind == history.Enq && (d.Pending || e.Value == d.Value) }))
	if d.Pending || len(enqs) == 0 {
		return append(enqs, witness.Unused)
	}
	return append(enqs[:1], slices.DeleteFunc(enqs[1:], func(e history.Index) bool { return d.Precedes(h.Ops[e]) })...)
}

// explanations returns, as bit sets over witness.Kinds, the violations of every
// completion of h under every guess of what its dequeues took.
func explanations(h *history.History) map[int]bool {
	found, m := map[int]bool{}, witness.NewMatch(h)
	var guess func(deqs []history.Index)
	guess = func(deqs []history.Index) {
		if len(deqs) > 0 {
			for _, m[deqs[0]] = range sources(h, h.Ops[deqs[0]]) {
				guess(deqs[1:])
			}
			return
		}
		kinds := 0
		for k, n := range offenders(h, m) {
			kinds |= min(n, 1) << k
		}
		found[kinds] = true
	}
	guess(h.Select(func(op history.Op) bool { return op.Kind == history.Deq && !op.Empty() }))
	return found
}

func kindsIn(set int) (kinds []witness.Kind) {
	for k, kind := range witness.Kinds() {
		if set>>k&1 == 1 {
			kinds = append(kinds, kind)
		}
	}
	return kinds
}

// checkAllow tries every set of allowed kinds on h.
func checkAllow(t *testing.T, h *history.History, o obligations.Options, seen tally) {
	t.Helper()
	found := explanations(h)
	for set := range 16 {
		excusable := false
		for kinds := range found {
			excusable = excusable || kinds&^set == 0
		}
		o.Allow = kindsIn(set)
		r := check(t, h, o)
		unknown := r.Verdict == obligations.Unknown
		doubtful := set != 0 && !h.Distinct()
		if unknown && (r.Accepted || r.Reason == "" || !doubtful) || !unknown && r.Accepted != excusable {
			t.Fatalf("allowing %v: got %+v, but excusable is %t%s", o.Allow, r, excusable, show(h))
		}
		if (r.Verdict == obligations.Linearizable) != found[0] {
			t.Fatalf("allowing %v: the verdict is %s%s", o.Allow, r.Verdict, show(h))
		}
		seen[fmt.Sprint(r.Verdict, " ", r.Accepted)]++
	}
}

func TestAllowWithDistinctValues(t *testing.T) {
	t.Parallel()
	const n = 6000
	seen := tally{}
	for h := range histories(n, 9, 0) {
		checkAllow(t, h, obligations.Options{}, seen)
	}
	seen.require(t, cases(n), "not-linearizable true", "not-linearizable false")
}

func TestAllowWithRepeatedValues(t *testing.T) {
	t.Parallel()
	const n = 600
	pool, seen := newPool(t, ""), tally{}
	for h := range histories(n, 9, 2, 3) {
		checkAllow(t, h, obligations.Options{Solver: pool}, seen)
	}
	seen.require(t, cases(n)/2, "not-linearizable true", "not-linearizable false")
	if seen["unknown false"] > cases(n)/2 {
		t.Error("too many cases are left undecided")
	}
}

func TestAllowExamples(t *testing.T) {
	t.Parallel()
	pool := newPool(t, "")
	for _, c := range []struct {
		ops   string
		allow witness.Kind
		want  string
	}{
		{"+a +b ? -b -a", witness.VRepet, "not-linearizable true"},
		{"+a +b -b -a", witness.VRepet, "not-linearizable false"},
		{"+a +b -b -a -", witness.VOrd, "not-linearizable true"},
		// No safe mapping is ordered, but the first a may have been delivered twice.
		{"+a +b +a -a -a -b", witness.VRepet, "unknown false"},
		{"+a ? - -a +a -a", witness.VRepet, "not-linearizable true"},
		// Counting shows the second b to be a redelivery, and the rest is in order.
		{"+a +a +b -a -a -b -b -", witness.VRepet, "not-linearizable true"},
		// No redelivery explains these.
		{"+a +a +b -a -b -a", witness.VRepet, "not-linearizable false"},
		{"+a +a -a - -a", witness.VRepet, "not-linearizable false"},
		{"+a +a -a - -a", witness.VOrd, "not-linearizable false"},
	} {
		h := sequential(c.ops)
		checkAllow(t, h, obligations.Options{Solver: pool}, tally{})
		for _, engine := range engines {
			r := check(t, h, obligations.Options{Engine: engine, Allow: []witness.Kind{c.allow}, Solver: pool})
			if got := fmt.Sprint(r.Verdict, " ", r.Accepted); got != c.want {
				t.Errorf("%s, allowing %s, engine %s: got %s, want %s", c.ops, c.allow, engine, got, c.want)
			}
		}
	}
}
