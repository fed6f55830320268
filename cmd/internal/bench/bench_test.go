//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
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
	return checker{argv[0], func(string) []string { return argv }, byExitCode}
}

var generous = limits{time.Minute, 4096 * megabyte}

func TestTable(t *testing.T) {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	file := row{name: "../../../testdata/sharded.jsonl"}
	for _, test := range []struct {
		row          row
		script, want string
	}{
		{file, "exit 1", ""},
		{file, "exit 3", ""},
		{file, "exit 0", `sh says "linearizable", Porcupine says "violation"`},
		{file, "echo no solver >&2; exit 2", "sh failed: no solver"},
		{row{name: "absent.jsonl"}, "exit 0", "no such file"},
		{families[1], "exit 0", ""},
		{families[1], "exit 1", `the generator says "linearizable"`},
	} {
		var out strings.Builder
		b := bench{self, generous, []checker{fixed("sh", "-c", test.script), porcupineChecker(self)}, &out}
		err := b.table(t.Context(), []row{test.row})
		if (err == nil) != (test.want == "") || err != nil && !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s, %q: got error %v, want %q", test.row.name, test.script, err, test.want)
		}
		if err == nil && !strings.Contains(out.String(), test.row.name) {
			t.Errorf("no row for %s in:\n%s", test.row.name, &out)
		}
	}
}

func TestTimeLimit(t *testing.T) {
	r, err := measure(t.Context(), fixed("sleep", "60"), "", limits{50 * time.Millisecond, generous.memory})
	if err != nil || r.verdict != outOfTime {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestMemoryCapCountsDescendants(t *testing.T) {
	// No one process comes near the cap.
	r, err := measure(t.Context(), fixed(os.Args[0], "hog", "1"), "", limits{generous.time, 2 * hogMegabytes * megabyte})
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
