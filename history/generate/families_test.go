package generate_test

import (
	"slices"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/history/witness"
)

func TestHeavyTails(t *testing.T) {
	for _, heavy := range []bool{false, true} {
		h := mustGenerate(t, generate.Config{Operations: 5000, Clients: 8, HeavyTails: heavy})
		if err := witness.CheckMatch(h, witness.Forced(h)); err != nil {
			t.Error(err)
		}
		var latencies []int64
		for _, op := range h.Ops {
			latencies = append(latencies, op.Return-op.Call)
		}
		slices.Sort(latencies)
		median, tail := latencies[2500], latencies[4980]
		if (tail > 30*median) != heavy {
			t.Errorf("heavy tails %v: the median latency is %d, and the tail %d", heavy, median, tail)
		}
	}
}

func TestFaultDistance(t *testing.T) {
	c := generate.Config{Operations: 2000, Clients: 4}
	sound := mustGenerate(t, c)
	for _, distance := range []int{1, 50, 400} {
		c.Fault, c.FaultDistance = generate.Swap, distance
		swapped := mustGenerate(t, c)
		var changed []int
		for n, d := range sound.Select(history.Op.Took) {
			if sound.Ops[d] != swapped.Ops[d] {
				changed = append(changed, n)
			}
		}
		if len(changed) != 2 || changed[1]-changed[0] != distance {
			t.Errorf("distance %d: results %v changed", distance, changed)
		}
	}
	for _, distance := range []int{-1, 1500, 2001} {
		c.FaultDistance = distance
		if _, err := generate.History(c); err == nil {
			t.Errorf("distance %d: no error", distance)
		}
	}
}
