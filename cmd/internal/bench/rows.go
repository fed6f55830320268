package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/history/generate"
)

// A row is one piece of work: a file, a package, or a history made on demand.
type row struct {
	name string

	path    string
	history func() (*history.History, error) // if there is no path
	format  format.Format                    // in which to write that history
	bound   int                              // of a package to verify; 0 for a history

	known   verdict // by construction, or undecided
	limit   time.Duration
	peers   []entrant
	base    string // the earlier row that targets compare this one with
	targets []target
}

// An entrant is a peer, with the time it is given.
type entrant struct {
	name  string
	limit time.Duration
}

const (
	peerLimit   = 5 * time.Second
	familyLimit = 10 * time.Second
	longLimit   = time.Minute // where a target needs the time of a finished run
)

func (r row) command() []string {
	if r.bound > 0 {
		return []string{"verify", "--ops", strconv.Itoa(r.bound)}
	}
	return []string{"check"}
}

func generated(name string, c generate.Config, limit time.Duration, targets ...target) row {
	r := row{name: name, format: format.JSONL, known: notLinearizable, limit: limit, targets: targets}
	r.history = func() (*history.History, error) { return generate.History(c) }
	switch c.Fault {
	case "":
		r.known = linearizable
	case generate.Swap:
		r.known = undecided
	}
	return r
}

func distinctRows() []row {
	million := generate.Config{Seed: 1, Operations: 1e6, Clients: 16}
	tiny := generated("200-distinct", generate.Config{Seed: 1, Operations: 200, Clients: 3}, familyLimit)
	tiny.peers = []entrant{{fastlin, peerLimit}, {porcupine, peerLimit}}

	first := generated("1m-distinct-fastlin", million, longLimit, fasterThan(fastlin, 3), noLargerThan(fastlin))
	first.format, first.peers = format.Fastlin, []entrant{{fastlin, longLimit}}

	native := generated("1m-distinct-native", million, longLimit, timeOfBase(2))
	native.base = first.name

	long := generated("10m-distinct-fastlin", generate.Config{Seed: 1, Operations: 1e7, Clients: 16}, longLimit, timeOfBase(12), memoryOfBase(12))
	long.format, long.base = format.Fastlin, first.name
	return []row{tiny, first, native, long}
}

func repeatedRows() []row {
	with := func(name string, fault generate.Fault) row {
		c := generate.Config{Seed: 1, Operations: 1e6, Clients: 16, Values: 5, Fault: fault, FaultAt: 0.95}
		return generated(name, c, 2*familyLimit, within(time.Second))
	}
	crashing := func(name string, fault generate.Fault) row {
		c := generate.Config{Seed: 1, Operations: 1e6, Clients: 16, Values: 20, Crashes: 0.0005, Fault: fault, FaultAt: 0.95}
		return generated(name, c, longLimit, within(30*time.Second), fitsIn(1000))
	}
	return []row{
		with("1m-v5", ""), with("1m-v5-late-VOrd", generate.VOrd), with("1m-v5-late-VWit", generate.VWit), with("1m-v5-late-swap", generate.Swap),
		crashing("1m-v20-crashes-late-VOrd", generate.VOrd), crashing("1m-v20-crashes-late-VWit", generate.VWit), crashing("1m-v20-crashes-late-swap", generate.Swap),
	}
}

func verifyRows(folder string) []row {
	verified := func(name string, bound int) row {
		return row{
			name: fmt.Sprintf("verify-%s-%d", name, bound), path: filepath.Join(folder, name), bound: bound,
			known: linearizable, limit: longLimit, targets: []target{within(20 * time.Second)},
		}
	}
	return []row{verified("herlihywing", 10), verified("michaelscott", 6)}
}

func fileRow(name, path string) row {
	return row{name: name, path: path, known: undecided, limit: familyLimit, peers: []entrant{{fptlin, peerLimit}, {porcupine, peerLimit}}}
}

// overFptlin says how many times as fast as fptlin some hard histories should be.
var overFptlin = map[string]float64{"c16-v5-ok": 30, "c16-v5-bad": 10, "c8-v3-ok": 1, "c8-v3-bad": 1}

// hardRows returns the histories that folder's expected.tsv lists, with their verdicts.
func hardRows(folder string) ([]row, error) {
	if folder == "" {
		return nil, nil
	}
	list := filepath.Join(folder, "expected.tsv")
	text, err := os.ReadFile(list)
	if err != nil {
		return nil, err
	}
	verdicts := map[string]verdict{"linearizable": linearizable, "not-linearizable": notLinearizable}
	var rows []row
	for n, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		file, word, _ := strings.Cut(strings.TrimSpace(line), "\t")
		name, _, _ := strings.Cut(file, ".")
		r := fileRow("hard/"+name, filepath.Join(folder, file))
		if r.known = verdicts[word]; r.known == "" {
			return nil, fmt.Errorf("%s:%d: expected a file, a tab, and linearizable or not-linearizable", list, n+2)
		}
		r.targets = []target{within(time.Second), fitsIn(500)}
		if times, ok := overFptlin[name]; ok {
			r.peers[0].limit, r.targets = longLimit, append(r.targets, fasterThan(fptlin, times))
		}
		rows = append(rows, r)
	}
	return rows, nil
}
