package main

import (
	"errors"

	"github.com/qproof/qproof/cmd/internal/record/live"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/generate"
)

const familyOperations = 10_000

// The families show where the limit lies, so they have no targets.
var families = []struct {
	name   string
	config generate.Config
}{
	{"c16-v5-heavy-tails", generate.Config{Clients: 16, Values: 5, HeavyTails: true}},
	{"c128-v20", generate.Config{Clients: 128, Values: 20}},
	{"c128-v2", generate.Config{Clients: 128, Values: 2}},
	{"c16-v50-crashes-10%", generate.Config{Clients: 16, Values: 50, Crashes: 0.1}},
	{"c16-v20-crashes-2%", generate.Config{Clients: 16, Values: 20, Crashes: 0.02}},
	{"c8-v20-crashes-2%-seed3", generate.Config{Seed: 3, Clients: 8, Values: 20, Crashes: 0.02}},
	{"c256-v50", generate.Config{Clients: 256, Values: 50, Backlog: 300}},
	{"c64-v50-crashes-5%-seed2", generate.Config{Seed: 2, Clients: 64, Values: 50, Crashes: 0.05, Backlog: 300}},
	{"c256-v50-crashes-0.5%", generate.Config{Clients: 256, Values: 50, Crashes: 0.005, Backlog: 300}},
	{"c16-v5-backlog-2000", generate.Config{Clients: 16, Values: 5, Backlog: 2000}},
	{"c16-v5-far", generate.Config{Clients: 16, Values: 5, Backlog: 500, FaultDistance: 1500}},
}

// familyRows returns each family as it is, and with two results swapped.
func familyRows() []row {
	var rows []row
	for _, f := range families {
		swapped := f.config
		swapped.Seed, swapped.Operations, swapped.Fault = max(swapped.Seed, 1), familyOperations, generate.Swap
		sound := swapped
		sound.Fault, sound.FaultDistance = "", 0
		rows = append(rows, generated("10k-"+f.name, sound, familyLimit), generated("10k-"+f.name+"-swap", swapped, familyLimit))
	}
	return append(rows,
		row{name: "10k-goroutines-mod3", history: recorded, format: format.JSONL, known: linearizable, limit: familyLimit},
		row{name: "10k-goroutines-mod3-swap", history: recordedWithSwap, format: format.JSONL, known: undecided, limit: familyLimit})
}

const goroutines = 16

// recorded differs from run to run.
func recorded() (*history.History, error) {
	return live.Record(live.Channel, live.Load{Clients: goroutines, OperationsEach: familyOperations / goroutines, Deepest: 2 * goroutines, Modulus: 3})
}

func recordedWithSwap() (*history.History, error) {
	h, err := recorded()
	if err != nil {
		return nil, err
	}
	took := h.Select(history.Op.Took)
	for n := len(took)/2 + 3*goroutines; n < len(took); n++ {
		if a, b := &h.Ops[took[len(took)/2]], &h.Ops[took[n]]; a.Value != b.Value {
			a.Value, b.Value = b.Value, a.Value
			return h, nil
		}
	}
	return nil, errors.New("the recording has no two results to swap")
}
