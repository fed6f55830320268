package delivery_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/claim"
	"github.com/qproof/qproof/obligations/internal/delivery"
)

var cases = flag.Int("cases", 20_000, "how many random histories to try")

// broker records a small broker that now and then loses, repeats, reorders or makes up a value. Each
// operation's interval lies round the moment at which it took effect.
func broker(r *rand.Rand, values int) *history.History {
	h := &history.History{}
	var queue, leased []history.Value
	answers, next := r.IntN(3) > 0, 0
	add := func(now int64, op history.Op) {
		op.Call, op.Return = now-r.Int64N(1+3*r.Int64N(4)), now+r.Int64N(1+3*r.Int64N(4))
		if op.Pending = r.IntN(9) == 0; op.Pending && op.Kind == history.Deq {
			op.Value = history.Null
		}
		h.Add(op)
	}
	pick := func(from *[]history.Value) history.Value {
		n := r.IntN(len(*from)) * (r.IntN(4) / 3)
		v := (*from)[n]
		if r.IntN(6) > 0 {
			*from = slices.Delete(*from, n, n+1)
		}
		return v
	}
	steps := int64(4 + r.IntN(9))
	for now := int64(0); now < 4*steps; now += 4 {
		switch dice := r.IntN(20); {
		case dice < 6 && next < 5:
			if next++; values > 0 {
				queue = append(queue, h.Values.Int(int64(r.IntN(values))))
			} else {
				queue = append(queue, h.Values.Int(int64(next)))
			}
			if op := (history.Op{Kind: history.Enq, Value: queue[len(queue)-1]}); r.IntN(20) == 0 {
				h.Failed = append(h.Failed, op)
			} else {
				add(now, op)
			}
		case dice < 12 && len(leased) > 0 && answers:
			n, kind := r.IntN(len(leased)), history.Ack+history.Kind(r.IntN(4)/3)
			if add(now, history.Op{Kind: kind, Value: leased[n]}); kind == history.Nack {
				queue = append(queue, leased[n])
			}
			leased = slices.Delete(leased, n, n+1)
		case dice == 19:
			add(now, history.Op{Kind: history.Deq, Value: h.Values.Int(int64(9 * r.IntN(2)))})
		case len(queue) > 0:
			v := pick(&queue)
			if add(now, history.Op{Kind: history.Deq, Value: v}); !h.Ops[len(h.Ops)-1].Pending {
				leased = append(leased, v)
			}
		default:
			add(now, history.Op{Kind: history.Deq})
		}
	}
	if r.IntN(4) > 0 {
		for _, v := range append(queue[:len(queue)-min(len(queue), r.IntN(4)/3)], history.Null) {
			h.Add(history.Op{Kind: history.Deq, Value: v, Call: 4*steps + 8, Return: 4*steps + 20, Drain: true})
		}
	}
	return h
}

func TestJudgeAgreesWithBruteForce(t *testing.T) {
	r, seen := rand.New(rand.NewPCG(1, 1)), map[string]int{}
	for n := range *cases {
		h := broker(r, n%3)
		aspects, _ := delivery.Judge(h)
		truth := map[witness.Kind]bool{witness.VFresh: isFresh(h), witness.Lost: isLost(h), witness.VRepet: !canAvoidAcked(h), witness.VOrd: !canOrder(h)}
		for _, a := range aspects {
			violated := a.Status == claim.Violated
			// A value that came from nowhere has no copy to be judged by.
			if violated != truth[a.Kind] && (a.Kind == witness.VFresh || !truth[witness.VFresh] && (violated || h.Failed == nil)) {
				t.Fatalf("%s is %s, but brute force finds %v in%s", a.Kind, a.Status, truth, show(h))
			}
			if violated {
				if err := witness.CheckDelivery(h, *a.Example); err != nil {
					t.Fatalf("%v in%s", err, show(h))
				}
			}
			// No operation will do for a forgery.
			for i := range history.Index(len(h.Ops)) {
				if !violated && witness.CheckDelivery(h, witness.Violation{Kind: a.Kind, Ops: []history.Index{i}}) == nil {
					t.Fatalf("the core accepts operation %d for %s in%s", i, a.Kind, show(h))
				}
			}
			seen[fmt.Sprint(a.Kind, " ", a.Status, " ", h.Distinct())]++
		}
	}
	for _, kind := range witness.DeliveryKinds() {
		for _, rest := range []string{" violated true", " clear true", " violated false", " clear false"} {
			if seen[string(kind)+rest] < *cases/1000 {
				t.Errorf("too few cases of %s%s: %v", kind, rest, seen)
			}
		}
	}
}

// A multiset has the operations with which Jepsen's total-queue checker defines its counts.
type multiset map[history.Value]int

func (a multiset) with(b multiset, combine func(x, y int) int) multiset {
	c := multiset{}
	for v, n := range a {
		c[v] = max(combine(n, b[v]), 0)
	}
	return c
}

func (a multiset) minus(b multiset) multiset { return a.with(b, func(x, y int) int { return x - y }) }

func (a multiset) size() (n int) {
	for _, copies := range a {
		n += copies
	}
	return n
}

func valuesOf(ops []history.Op, keep func(history.Op) bool) multiset {
	set := multiset{}
	for _, op := range ops {
		if keep(op) {
			set[op.Value]++
		}
	}
	return set
}

func TestCountsAreThoseOfTotalQueue(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for n := range *cases {
		h := broker(r, n%3)
		attempts := valuesOf(slices.Concat(h.Ops, h.Failed), isEnqueue)
		enqueues := valuesOf(h.Ops, func(op history.Op) bool { return isEnqueue(op) && !op.Pending })
		dequeues := valuesOf(h.Ops, history.Op.Took)
		ok := dequeues.with(attempts, func(x, y int) int { return min(x, y) })
		unexpected := dequeues.with(attempts, func(x, y int) int { return x * (1 - min(y, 1)) })
		s := delivery.Summarize(h, nil)
		if s.Attempted != attempts.size() || s.Acknowledged != enqueues.size() || s.Delivered != dequeues.size() {
			t.Fatalf("got %+v for%s", s, show(h))
		}
		for name, c := range map[string]struct {
			got  []history.Index
			want multiset
		}{
			"missing": {s.Missing, enqueues.minus(dequeues)}, "unexpected": {s.Unexpected, unexpected},
			"duplicated": {s.Duplicated, dequeues.minus(attempts).minus(unexpected)}, "recovered": {s.Recovered, ok.minus(enqueues)},
		} {
			got := multiset{}
			for _, i := range c.got {
				got[h.Ops[i].Value]++
			}
			if got.size() != c.want.size() || got.minus(c.want).size() > 0 {
				t.Fatalf("%s: got %v, want %v in%s", name, got, c.want, show(h))
			}
		}
	}
}

func TestLateValuesAreCountedPairByPair(t *testing.T) {
	r, late := rand.New(rand.NewPCG(3, 3)), 0
	for range *cases {
		h := broker(r, 0)
		want := multiset{}
		for _, a := range h.Select(isEnqueue) {
			for _, b := range h.Select(isEnqueue) {
				mine, theirs := deliveries(h, h.Ops[a].Value), deliveries(h, h.Ops[b].Value)
				if len(mine) > 0 && h.Ops[a].Precedes(h.Ops[b]) && slices.ContainsFunc(theirs, func(d history.Op) bool {
					return !slices.ContainsFunc(mine, func(own history.Op) bool { return !d.Precedes(own) })
				}) {
					want[h.Ops[a].Value]++
				}
			}
		}
		got := delivery.Summarize(h, nil).Late
		if late += len(got); len(got) != len(want) || slices.ContainsFunc(got, func(l delivery.Late) bool { return l.By != want[h.Ops[l.Enqueue].Value] }) {
			t.Fatalf("got %+v, want %v in%s", got, want, show(h))
		}
	}
	if late < *cases/50 {
		t.Errorf("only %d late values", late)
	}
}

func show(h *history.History) (text string) {
	for i, op := range h.Ops {
		text += fmt.Sprintf("\n  %d: %s [%d, %d]", i, h.Describe(history.Index(i)), op.Call, op.Return)
	}
	return text
}
