package generate_test

import (
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
)

// Verdicts are tested where the oracle is, in obligations/internal/oracle.

var faults = []generate.Fault{"", generate.VFresh, generate.VRepet, generate.VOrd, generate.VWit, generate.Swap}

func mustGenerate(t testing.TB, c generate.Config) *history.History {
	t.Helper()
	h, err := generate.History(c)
	if err == nil {
		err = h.Validate()
	}
	if err != nil {
		t.Fatalf("%+v: %v", c, err)
	}
	return h
}

func TestSeedFixesTheHistory(t *testing.T) {
	digest := fnv.New64a()
	for _, fault := range faults {
		h := mustGenerate(t, generate.Config{Seed: 7, Operations: 500, Clients: 5, Values: 4, Crashes: 0.05, Stalls: 0.05, Backlog: 9, Fault: fault})
		for _, op := range h.Ops {
			_, _ = fmt.Fprintln(digest, h.Processes.Text(op.Process), op.Kind, h.Values.Text(op.Value), op.Call, op.Return)
		}
	}
	// If this changes, so has every history that anyone has named by its seed.
	if got, want := fmt.Sprintf("%016x", digest.Sum64()), "8733e3d5bb8a5205"; got != want {
		t.Errorf("digest %s, want %s", got, want)
	}
}

func TestHistoriesKeepToTheirConfig(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 2000 {
		c := generate.Config{
			Seed: r.Uint64(), Operations: 4 + r.IntN(300), Clients: 1 + r.IntN(20), Values: []int{0, 2, 5}[r.IntN(3)],
			Crashes: float64(r.IntN(5)) / 4, Stalls: float64(r.IntN(3)) / 2, Fault: faults[i%5], FaultAt: float64(r.IntN(5)) / 4,
		}
		c.Backlog = r.IntN(c.Operations)
		h := mustGenerate(t, c)
		if len(h.Ops) != c.Operations {
			t.Fatalf("%+v: %d operations", c, len(h.Ops))
		}
		if c.Values == 0 && !h.Distinct() {
			t.Fatalf("%+v: values repeat", c)
		}
		freeAt := map[history.Value]int64{}
		for _, op := range h.Ops {
			if n, _ := h.Values.AsInt(op.Value); op.Kind == history.Enq && (n < 1 || c.Values > 0 && n > int64(c.Values)) {
				t.Fatalf("%+v: enqueues %d", c, n)
			}
			if op.Call <= freeAt[op.Process] {
				t.Fatalf("%+v: a process has two operations under way at %d", c, op.Call)
			}
			freeAt[op.Process] = op.Return
		}
	}
}

func TestShares(t *testing.T) {
	const n, clients = 20000, 8
	crashing := mustGenerate(t, generate.Config{Operations: n, Clients: clients, Crashes: 0.1})
	stalling := mustGenerate(t, generate.Config{Operations: n, Clients: clients, Stalls: 0.1})
	for name, ops := range map[string][]history.Index{
		"crashes": crashing.Select(func(op history.Op) bool { return op.Pending }),
		"stalls":  stalling.Select(func(op history.Op) bool { return op.Return-op.Call > 12*clients }),
	} {
		if share := float64(len(ops)) / n; math.Abs(share-0.1) > 0.01 {
			t.Errorf("the share of %s is %v, want 0.1", name, share)
		}
	}
	if !slices.ContainsFunc(stalling.Ops, history.Op.Empty) {
		t.Error("no dequeue found the queue empty")
	}
}

func TestBacklog(t *testing.T) {
	h := mustGenerate(t, generate.Config{Operations: 20000, Clients: 8, Backlog: 1000})
	enqueued := h.Select(func(op history.Op) bool { return op.Kind == history.Enq })
	if depth := len(enqueued) - len(h.Select(history.Op.Took)); depth < 950 || depth > 1100 {
		t.Errorf("the final depth is %d, want about 1000", depth)
	}
}

func TestFaultAt(t *testing.T) {
	for at, want := range map[float64]int{0: 500, 0.25: 250, 0.875: 875} {
		h := mustGenerate(t, generate.Config{Operations: 1000, Clients: 4, Fault: generate.VFresh, FaultAt: at})
		if got := slices.IndexFunc(h.Ops, func(op history.Op) bool { return h.Values.Text(op.Value) == "0" }); got != want {
			t.Errorf("FaultAt %v: the fault is operation %d, want %d", at, got, want)
		}
	}
}

func TestImpossibleConfigs(t *testing.T) {
	for want, c := range map[string]generate.Config{
		"operations must":       {Operations: -1, Clients: 1},
		"clients must":          {Operations: 9},
		"values must":           {Operations: 9, Clients: 1, Values: -1},
		"crashes must":          {Operations: 9, Clients: 1, Crashes: math.NaN()},
		"stalls must":           {Operations: 9, Clients: 1, Stalls: 2},
		"position must":         {Operations: 9, Clients: 1, FaultAt: -1},
		"backlog must":          {Operations: 9, Clients: 1, Backlog: 10},
		"unknown fault":         {Operations: 9, Clients: 1, Fault: "lost"},
		"at least 4 operations": {Operations: 3, Clients: 1, Fault: generate.VOrd},
		"at least 2 values":     {Operations: 9, Clients: 1, Values: 1, Fault: generate.VOrd},
		"nothing to swap":       {Operations: 9, Clients: 1, Crashes: 1, Fault: generate.Swap},
	} {
		if _, err := generate.History(c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got error %v, want %q", c, err, want)
		}
	}
}

func TestParseFault(t *testing.T) {
	for _, want := range faults {
		if got, err := generate.ParseFault(strings.ToUpper(string(want))); got != want || err != nil {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
	if _, err := generate.ParseFault("VLost"); err == nil {
		t.Error("an unknown fault was accepted")
	}
}

func TestSmallHasOnlyWhatIsAskedFor(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 2000 {
		h := generate.Small(r, generate.SmallConfig{Operations: 8})
		times := map[int64]bool{}
		for _, op := range h.Ops {
			times[op.Call], times[op.Return] = true, true
		}
		unwanted := slices.ContainsFunc(h.Ops, func(op history.Op) bool { return op.Pending || op.Empty() })
		if unwanted || len(h.Ops) > 8 || len(times) != 2*len(h.Ops) || !h.Distinct() {
			t.Fatalf("%+v", h.Ops)
		}
	}
}

func BenchmarkHistory(b *testing.B) {
	for _, n := range []int{1e5, 1e6, 1e7} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				mustGenerate(b, generate.Config{Operations: n, Clients: 16})
			}
		})
	}
}
