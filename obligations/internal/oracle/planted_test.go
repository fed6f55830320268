package oracle_test

import (
	"math/rand/v2"
	"testing"

	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/obligations/internal/oracle"
)

func TestPlantedFaultsHaveTheirKind(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for _, fault := range []generate.Fault{"", generate.VFresh, generate.VRepet, generate.VOrd, generate.VWit} {
		for range 600 {
			c := generate.Config{
				Seed:       r.Uint64(),
				Operations: 4 + r.IntN(22),
				Clients:    1 + r.IntN(3),
				Values:     r.IntN(4),
				Crashes:    0.12 * float64(r.IntN(3)),
				Stalls:     0.1 * float64(r.IntN(2)),
				Backlog:    r.IntN(4),
				Fault:      fault,
				FaultAt:    float64(r.IntN(5)) / 4,
			}
			if c.Values == 1 && fault == generate.VOrd {
				c.Values = 2
			}
			h, err := generate.History(c)
			if err != nil {
				t.Fatalf("%+v: %v", c, err)
			}
			if got := oracle.Kind(h); got != string(fault) {
				t.Fatalf("%+v: the kind is %q", c, got)
			}
		}
	}
}

func TestSwapUsuallyBreaksOrder(t *testing.T) {
	const runs = 100
	broken := 0
	for seed := range uint64(runs) {
		h, err := generate.History(generate.Config{Seed: seed, Operations: 40, Clients: 2, Backlog: 3, Fault: generate.Swap})
		if err != nil {
			t.Fatal(err)
		}
		if judge(t, h) != "" {
			broken++
		}
	}
	if broken < runs*3/4 {
		t.Errorf("only %d of %d swaps broke the history", broken, runs)
	}
}
