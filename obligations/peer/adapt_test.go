package peer_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/anishathalye/porcupine"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/peer"
)

// timedOut is the output that Porcupine, which needs a return for every call,
// is given for a pending operation.
type timedOut struct{}

var sliceModel = porcupine.Model{
	Init:  func() any { return []int(nil) },
	Equal: func(a, b any) bool { return slices.Equal(a.([]int), b.([]int)) },
	Step: func(state, input, output any) (bool, any) {
		q := state.([]int)
		if p, ok := input.(push); ok {
			return true, append(slices.Clip(q), p.value)
		}
		if len(q) == 0 {
			return output == nil || output == timedOut{}, q
		}
		return output == q[0] || output == timedOut{}, q[1:]
	},
}

func withTimeOuts(input, output any) (peer.Outcome, int, error) {
	if output != (timedOut{}) {
		return meaning(input, output)
	}
	if p, ok := input.(push); ok {
		return peer.PendingEnqueue, p.value, nil
	}
	return peer.PendingDequeue, 0, nil
}

func operations(h *history.History) (ops []porcupine.Operation) {
	for _, op := range h.Ops {
		p := porcupine.Operation{Input: pop{}, Call: op.Call, Return: op.Return}
		if op.Kind == history.Enq {
			p.Input = push{int(op.Value)}
		}
		if op.Pending {
			p.Output = timedOut{}
		} else if op.Took() {
			p.Output = int(op.Value)
		}
		ops = append(ops, p)
	}
	return ops
}

func events(ops []porcupine.Operation) (all []porcupine.Event) {
	for i, op := range ops {
		all = append(all,
			porcupine.Event{Id: -i, Value: op.Input, Metadata: op.Call},
			porcupine.Event{Id: -i, Value: op.Output, Metadata: op.Return, Kind: porcupine.ReturnEvent})
	}
	slices.SortStableFunc(all, func(a, b porcupine.Event) int { return cmp.Compare(a.Metadata.(int64), b.Metadata.(int64)) })
	return all
}

func TestAdaptersAgreeWithPorcupine(t *testing.T) {
	random, verdicts := rand.New(rand.NewPCG(1, 2)), map[bool]int{}
	for seed := range 2000 {
		ops := operations(generate.Small(random, generate.SmallConfig{Operations: 8, Pending: true, EqualTimes: true, Empties: true}))
		if len(ops) == 0 {
			continue
		}
		agree := func(h *history.History, err error, want bool) {
			if err != nil {
				t.Fatalf("history %d: %v", seed, err)
			}
			if r, err := obligations.Check(t.Context(), h, obligations.Options{}); err != nil || r.Accepted != want {
				t.Fatalf("history %d: %s (%v), but Porcupine says %t", seed, r.Verdict, err, want)
			}
			verdicts[want]++
		}
		h, err := peer.FromOperations(ops, withTimeOuts)
		agree(h, err, porcupine.CheckOperations(sliceModel, ops))
		open := slices.DeleteFunc(events(ops), func(e porcupine.Event) bool { return e.Value == timedOut{} })
		h, err = peer.FromEvents(open, meaning)
		agree(h, err, porcupine.CheckEvents(sliceModel, events(ops)))
	}
	if verdicts[true] < 500 || verdicts[false] < 500 {
		t.Errorf("the verdicts are lopsided: %v", verdicts)
	}
}

func literally(input, _ any) (peer.Outcome, int, error) { return input.(peer.Outcome), 1, nil }

func TestFailedOperationsKeepTheirIDs(t *testing.T) {
	h, err := peer.FromOperations([]porcupine.Operation{{Input: peer.Failed}, {Input: peer.Empty}}, literally)
	if err != nil || len(h.Ops) != 1 || h.ID(0) != 1 {
		t.Errorf("got %+v, %v", h, err)
	}
}

func TestBadInput(t *testing.T) {
	call, ret := porcupine.Event{Value: peer.Failed}, porcupine.Event{Kind: porcupine.ReturnEvent}
	second := func(_ *history.History, err error) error { return err }
	for want, err := range map[string]error{
		"second call":           second(peer.FromEvents([]porcupine.Event{call, ret, call}, literally)),
		"second return":         second(peer.FromEvents([]porcupine.Event{call, ret, ret}, literally)),
		"no call before":        second(peer.FromEvents([]porcupine.Event{ret}, literally)),
		"cannot be Failed":      second(peer.FromEvents([]porcupine.Event{call}, literally)),
		"no queue operations":   second(peer.FromEvents([]porcupine.Event{call, ret}, literally)),
		"not an Outcome":        second(peer.FromOperations([]porcupine.Operation{{Input: peer.Outcome(0)}}, literally)),
		"before its call":       second(peer.FromOperations([]porcupine.Operation{{Input: pop{}, Call: 1}}, meaning)),
		"not a queue operation": second(peer.FromOperations([]porcupine.Operation{{Input: "peek"}}, meaning)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
