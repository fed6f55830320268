package witness_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// shows says whether ops are what the comment on Violation.Ops asks for.
func shows(h *history.History, kind witness.Kind, ops []index) bool {
	p := paper{h.Ops, witness.Forced(h)}
	enqs := such(ops, func(i index) bool { return h.Ops[i].Kind == history.Enq })
	deqs := such(ops, func(i index) bool { return h.Ops[i].Kind == history.Deq })
	// Besides d, it may name the first dequeue to be called of each of some enqueues.
	only := func(d index, enqs ...index) bool {
		return forall(deqs, func(other index) bool {
			first := h.ByCall(such(p.all(), func(i index) bool { return p.m[i] == p.m[other] }))[0]
			return other == d || other == first && slices.Contains(enqs, p.m[other])
		})
	}
	return exists(deqs, func(d index) bool {
		switch kind {
		case witness.VOrd:
			return h.Ops[d].Took() && len(enqs) == 2 && slices.Contains(enqs, p.m[d]) &&
				exists(enqs, func(e index) bool { return p.overtakes(d, e) && only(d, e) })
		case witness.VWit:
			return h.Ops[d].Empty() && only(d, enqs...) && p.neverEmpty(d, enqs)
		}
		same := func(i index) bool { return h.Ops[i].Value == h.Ops[d].Value }
		byThen := func(i index) bool { return h.Ops[i].Return <= h.Ops[d].Return }
		in := such(p.all(), func(e index) bool { return h.Ops[e].Kind == history.Enq && same(e) && !p.before(d, e) })
		out := such(h.Select(history.Op.Took), func(i index) bool { return same(i) && byThen(i) })
		return h.Ops[d].Took() && forall(ops, same) && forall(deqs, byThen) &&
			(kind == witness.VFresh && len(deqs) == 1 && len(in) == 0 || kind == witness.VRepet && len(deqs) > 1 && len(out) > len(in))
	})
}

// accepted tries every set of operations as a violation of the given kind.
func accepted(t *testing.T, h *history.History, kind witness.Kind) (some bool) {
	t.Helper()
	judged := h.Distinct() || kind == witness.VFresh || kind == witness.VRepet
	for _, ops := range subsets(paper{ops: h.Ops}.all()) {
		err := witness.CheckViolation(h, witness.Violation{Kind: kind, Ops: ops})
		if judged && (err == nil) != shows(h, kind, ops) || judged && errors.Is(err, witness.ErrRepeatedValues) {
			t.Fatalf("%s %v: %v%s", kind, ops, err, show(h))
		}
		some = some || err == nil
	}
	return some
}

func TestCheckViolationOnEverySetOfOperations(t *testing.T) {
	seen := tally{}
	for _, h := range histories(1200, 7, 0, 0, 0, 2, 2) {
		complete := !slices.ContainsFunc(h.Ops, func(op history.Op) bool { return op.Pending })
		refuted := false
		for _, kind := range witness.Kinds() {
			got := accepted(t, h, kind)
			if complete && h.Distinct() && got != violations(h)[kind] {
				t.Fatalf("%s can be shown: %t, unlike in the paper%s", kind, got, show(h))
			}
			if got {
				refuted = true
				seen[string(kind)]++
			}
		}
		if ok := linearizable(h.Ops); ok == refuted {
			t.Fatalf("linearizable: %t, refuted: %t%s", ok, refuted, show(h))
		}
	}
	seen.require(t, 40, "VFresh", "VRepet", "VOrd", "VWit")
}

func TestCheckViolationRejectsTampering(t *testing.T) {
	for kind, text := range map[witness.Kind]string{
		witness.VFresh: "-a a-x",
		witness.VRepet: "+x x+ -a a-x -b b-x",
		witness.VOrd:   "+x x+ +y y+ -a a-y",
		witness.VWit:   "+x x+ -a +y y+ -b +z z+ -c a-",
	} {
		h := parse(text)
		all := paper{ops: h.Ops}.all()
		if err := witness.CheckViolation(h, witness.Violation{Kind: kind, Ops: all}); err != nil {
			t.Errorf("%s: %v", kind, err)
		}
		for name, v := range map[string]witness.Violation{
			"no operations":   {Kind: kind},
			"negative index":  {Kind: kind, Ops: append(slices.Clone(all), -1)},
			"index too large": {Kind: kind, Ops: append(slices.Clone(all), index(len(all)))},
			"named twice":     {Kind: kind, Ops: append(slices.Clone(all), all[len(all)-1])},
			"no such kind":    {Kind: "Panic", Ops: all},
		} {
			if err := witness.CheckViolation(h, v); err == nil || errors.Is(err, witness.ErrRepeatedValues) {
				t.Errorf("%s, %s: got %v", kind, name, err)
			}
		}
	}
}

// With equal times a chain of lives breaks wherever one ends as the next begins.
func TestCoveringBreaksAtEqualTimes(t *testing.T) {
	for _, tie := range []struct{ enq, deq int }{{2, 3}, {4, 5}} {
		h := parse("+x x+ -a +y y+ -b +z z+ -c a- b-x c-y")
		v := witness.Violation{Kind: witness.VWit, Ops: paper{ops: h.Ops}.all()}
		if err := witness.CheckViolation(h, v); err != nil {
			t.Fatal(err)
		}
		h.Ops[tie.enq].Return = h.Ops[tie.deq].Call
		if witness.CheckViolation(h, v) == nil || witness.CheckMatch(h, witness.Forced(h)) != nil {
			t.Errorf("the queue can be empty in%s", show(h))
		}
	}
}
