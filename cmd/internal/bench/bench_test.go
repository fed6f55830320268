//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"
)

const hogMegabytes = 64

// TestMain lets the test binary stand in for the program as a child, and for a
// checker that uses memory.
func TestMain(m *testing.M) {
	if code, isChild := runAsChild(os.Args[1:]); isChild {
		os.Exit(code)
	}
	if len(os.Args) == 3 && os.Args[1] == "hog" {
		hog(os.Args[2])
		return
	}
	m.Run()
}

// hog fills memory in a chain of processes. The first waits to be stopped, and
// each of the others ends when the pipe from its parent closes.
func hog(depth string) {
	ballast := bytes.Repeat([]byte{1}, hogMegabytes*megabyte)
	n, _ := strconv.Atoi(depth)
	if n < 3 {
		child := exec.Command(os.Args[0], "hog", strconv.Itoa(n+1))
		if _, err := child.StdinPipe(); err != nil || child.Start() != nil {
			os.Exit(2)
		}
		defer runtime.KeepAlive(child)
	}
	if n == 1 {
		time.Sleep(generous.time)
	}
	_, _ = os.Stdin.Read(ballast)
}

func fixed(argv ...string) checker {
	return checker{name: argv[0], argv: argv, verdict: byExitCode}
}

var generous = limits{time.Minute, 4096 * megabyte}

func script(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "checker")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+text+"\n"), 0o777); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTable(t *testing.T) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	file, tiny := fileRow("sharded", "../../../testdata/sharded.jsonl"), distinctRows()[0]
	pending := filepath.Join(t.TempDir(), "pending.jsonl")
	if err := os.WriteFile(pending, []byte(`{"op":"deq","call":1}`), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, test := range []struct {
		row                row
		qproof, peer, want string // want is part of the table or of the error
		fails              bool
	}{
		{file, "exit 1", `grep -q ENQ "$1" && echo 0`, "× fptlin's speed", false},
		{file, "exit 3", "echo 0", "| `sharded` | unknown |", false},
		{file, "exit 1", "echo 1", `qproof says "violation", fptlin says "linearizable"`, true},
		{file, "exit 0", "echo 1", `qproof says "linearizable", Porcupine says "violation"`, true},
		{file, "exit 1", "echo perhaps", "fptlin failed", true},
		{file, "echo no solver >&2; exit 2", "echo 0", "qproof failed: no solver", true},
		{fileRow("pending", pending), "exit 0", "exit 2", "fptlin: cannot hold it", false},
		{fileRow("absent", "absent.jsonl"), "exit 0", "echo 1", "no such file", true},
		{tiny, "exit 0", `grep -q '^enq' "$2" && echo 1`, "× fastlin's speed", false},
		{tiny, "exit 1", "echo 0", `the source of the input says "linearizable"`, true},
	} {
		var out strings.Builder
		peer := script(t, test.peer)
		b := bench{self: self, qproof: script(t, test.qproof), peers: peerCheckers(self, peer, peer), memory: generous.memory, limit: generous.time, runs: 2, out: &out}
		err := b.table(t.Context(), []row{test.row})
		if err != nil {
			out.WriteString(err.Error())
		}
		if (err != nil) != test.fails || !strings.Contains(out.String(), test.want) {
			t.Errorf("%s, %q, %q: want %q in:\n%s", test.row.name, test.qproof, test.peer, test.want, &out)
		}
	}
}

func TestJudge(t *testing.T) {
	run := func(v verdict, seconds time.Duration, megabytes int64) result {
		return result{verdict: v, wall: seconds * time.Second, peak: megabytes * megabyte}
	}
	own := run(linearizable, 2, 100)
	for i, test := range []struct {
		target     target
		own, other result
		want       status
	}{
		{within(2 * time.Second), own, result{}, met},
		{within(time.Second), own, result{}, missed},
		{within(time.Minute), run(undecided, 2, 100), result{}, missed},
		{fitsIn(99), own, result{}, missed},
		{fasterThan(fastlin, 3), own, run(linearizable, 6, 1), met},
		{fasterThan(fastlin, 3), own, run(linearizable, 5, 1), missed},
		{fasterThan(fastlin, 3), own, run(outOfTime, 6, 1), met},
		{fasterThan(fastlin, 3), own, run(outOfTime, 5, 1), unmeasured},
		{fasterThan(fastlin, 3), own, result{}, unmeasured},
		{noLargerThan(fastlin), own, run(linearizable, 1, 99), missed},
		{timeOfBase(2), own, run(linearizable, 1, 1), met},
		{memoryOfBase(12), own, run(linearizable, 1, 8), missed},
	} {
		o := outcome{test.own, test.other, map[string]result{fastlin: test.other}}
		if got := judge([]target{test.target}, o); got != test.want {
			t.Errorf("case %d, %s: got %s, want %s", i, test.target.text, got, test.want)
		}
	}
}

func TestPickKeepsTheBase(t *testing.T) {
	rows, err := pick(distinctRows(), "native")
	if err != nil || len(rows) != 2 || rows[0].name != rows[1].base {
		t.Errorf("got %d rows, %v", len(rows), err)
	}
}

func TestFamiliesCanBeMade(t *testing.T) {
	for _, r := range familyRows() {
		if h, err := r.history(); err != nil || len(h.Ops) != familyOperations {
			t.Errorf("%s: not %d operations: %v", r.name, familyOperations, err)
		}
	}
}

func TestTimeLimit(t *testing.T) {
	r, err := measure(t.Context(), fixed("sleep"), "60", limits{50 * time.Millisecond, generous.memory}, closely)
	if err != nil || r.verdict != outOfTime {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestMemoryCapCountsDescendants(t *testing.T) {
	// No one process comes near the cap.
	r, err := measure(t.Context(), fixed(os.Args[0], "hog"), "1", limits{generous.time, 2 * hogMegabytes * megabyte}, closely)
	if err != nil || r.verdict != outOfMemory {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestSumTree(t *testing.T) {
	const table = "  1  0  1\n 10  1  2\n 11 10  4\n 12 11  8\n 13  1 16\n"
	if got := sumTree(table, 10); got != 14<<10 {
		t.Errorf("got %d bytes, want 14 kilobytes", got)
	}
}
