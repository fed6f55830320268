package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/qproof/qproof/history/generate"
)

// A row is one history: a file, or a family that is generated on demand.
type row struct {
	name   string
	config *generate.Config // nil for a file
}

var families = []row{
	{"200-c3-distinct", &generate.Config{Operations: 200, Clients: 3}},
	{"200-c3-v3", &generate.Config{Operations: 200, Clients: 3, Values: 3}},
	{"200-c3-v3-VOrd", &generate.Config{Operations: 200, Clients: 3, Values: 3, Fault: generate.VOrd}},
	{"10k-c16-v5", &generate.Config{Operations: 1e4, Clients: 16, Values: 5}},
	{"10k-c16-v5-swap", &generate.Config{Operations: 1e4, Clients: 16, Values: 5, Fault: generate.Swap}},
	{"10k-c16-v5-backlog", &generate.Config{Operations: 1e4, Clients: 16, Values: 5, Backlog: 1000}},
	{"10k-c16-v10-stalls-VWit", &generate.Config{Operations: 1e4, Clients: 16, Values: 10, Stalls: 0.02, Fault: generate.VWit}},
	{"10k-c8-v20-crashes", &generate.Config{Operations: 1e4, Clients: 8, Values: 20, Crashes: 0.005}},
	{"1m-c16-distinct", &generate.Config{Operations: 1e6, Clients: 16}},
	{"1m-c16-distinct-VOrd", &generate.Config{Operations: 1e6, Clients: 16, Fault: generate.VOrd}},
	{"1m-c16-v5", &generate.Config{Operations: 1e6, Clients: 16, Values: 5}},
}

func rowsFor(files []string) []row {
	var rows []row
	for _, file := range files {
		rows = append(rows, row{name: file})
	}
	return append(rows, families...)
}

// known returns the verdict that r has by construction, or undecided.
func (r row) known() verdict {
	switch {
	case r.config == nil || r.config.Fault == generate.Swap:
		return undecided
	case r.config.Fault == "":
		return linearizable
	}
	return notLinearizable
}

// file returns the path of r's history, and writes it to scratch if need be.
// A child does that, because Linux counts a parent's peak memory into that of
// every process it starts afterwards.
func (r row) file(ctx context.Context, self, scratch string) (string, error) {
	if r.config == nil {
		if _, err := os.Stat(r.name); err != nil {
			return "", err
		}
		return filepath.Abs(r.name)
	}
	path := filepath.Join(scratch, "generated.jsonl")
	if output, err := exec.CommandContext(ctx, self, generateChild, r.name, path).CombinedOutput(); err != nil {
		return "", fmt.Errorf("generating %s: %w: %s", r.name, err, output)
	}
	return path, nil
}
