package prefix_test

import (
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/history/witness/prefix"
)

func always(*prefix.Prefix) bool { return true }

// Brute force is the referee on small histories, in obligations/internal/queue/search. These are
// too long for it, but are linearizable by construction.
func TestNoSimulatedQueueIsRefuted(t *testing.T) {
	for seed := range uint64(300) {
		c := generate.Config{
			Seed: seed, Operations: 300, Clients: 2 + int(seed%11), Values: 2 + int(seed%7),
			Crashes: 0.02 * float64(seed%4), Stalls: 0.05 * float64(seed%3),
		}
		h, err := generate.History(c)
		if err != nil {
			t.Fatal(err)
		}
		for _, empties := range []bool{false, true} {
			if got := prefix.NewOrder(h, empties).Exhaust(always); got != prefix.Possible && (got != prefix.Loosened || c.Crashes == 0) {
				t.Errorf("%+v, with empties %t: outcome %d", c, empties, got)
			}
		}
	}
}

// The clients pause round a planted fault, and its batches outlast what the crashes could excuse.
func TestPlantedFaultsAreRefuted(t *testing.T) {
	for seed := range uint64(60) {
		for _, fault := range []generate.Fault{generate.VOrd, generate.VWit} {
			c := generate.Config{Seed: seed, Operations: 400, Clients: 6, Values: 3, Crashes: 0.01 * float64(seed%3), Fault: fault}
			h, err := generate.History(c)
			if err != nil {
				t.Fatal(err)
			}
			ordered, witness := prefix.NewOrder(h, false).Exhaust(always), prefix.NewOrder(h, true).Exhaust(always)
			if witness != prefix.Refuted || (ordered == prefix.Refuted) != (fault == generate.VOrd) {
				t.Errorf("%+v: outcomes %d without the empties and %d with them", c, ordered, witness)
			}
		}
	}
}

func TestStoppingRefutesNothing(t *testing.T) {
	h := &history.History{}
	h.Add(history.Op{Kind: history.Deq, Value: h.Values.Int(1)})
	if got := prefix.NewOrder(h, true).Exhaust(func(*prefix.Prefix) bool { return false }); got != prefix.GaveUp {
		t.Errorf("outcome %d", got)
	}
}
