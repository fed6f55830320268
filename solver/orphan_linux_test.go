package solver

import (
	"bytes"
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// wrapper writes a script that runs command as its child, with a tag in its
// environment by which tagged finds it.
func wrapper(t *testing.T, command string) string {
	path := filepath.Join(t.TempDir(), "wrapper")
	text := "#!/bin/sh\nexport SOLVER_TEST_TAG=\"$0\"\n" + command + " \"$@\"\nexit $?\n"
	if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// tagged returns the /proc/PID/stat of each live descendant of a wrapper.
func tagged(path string) (stats []string) {
	folders, _ := filepath.Glob("/proc/[0-9]*") // the pattern is well formed
	for _, folder := range folders {
		environ, _ := os.ReadFile(folder + "/environ") // it may be gone
		if bytes.Contains(environ, []byte("SOLVER_TEST_TAG="+path)) {
			stat, _ := os.ReadFile(folder + "/stat")
			stats = append(stats, string(stat))
		}
	}
	return stats
}

// solving reports whether a wrapped solver has used 0.1 s of processor time. It
// is then deep in a query, and will not notice that its input has closed.
func solving(path string) bool {
	const userTimeField = 13
	return slices.ContainsFunc(tagged(path), func(stat string) bool {
		fields := strings.Fields(stat)
		return len(fields) > userTimeField && len(fields[userTimeField]) >= 2
	})
}

func eventually(t *testing.T, what string, holds func() bool) {
	for deadline := time.Now().Add(20 * time.Second); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Errorf("still waiting for %s", what)
			return
		}
	}
}

func TestCancellingKillsAWrappedSolver(t *testing.T) {
	for _, command := range []string{"z3", "cvc5", "exec timeout 60 z3"} {
		path := wrapper(t, command)
		pool := newPool(t, Config{Path: path})
		expect(t, open(t, pool, pigeons(NewFormula(Boolean), 2)), Unsat)
		ctx, cancel := context.WithCancel(t.Context())
		go func() {
			defer cancel()
			eventually(t, "the solver to work", func() bool { return solving(path) })
		}()
		if _, err := pool.Solve(ctx, pigeons(NewFormula(Boolean), 15)); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", command, err)
		}
		pool.Close()
		eventually(t, command+" to die", func() bool { return len(tagged(path)) == 0 })
	}
}

func TestNoOrphanWhenTheParentIsKilled(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		path := wrapper(t, "z3")
		client := exec.CommandContext(t.Context(), "/proc/self/exe")
		client.Env = append(os.Environ(), clientVariable+"="+path)
		if err := client.Start(); err != nil {
			t.Fatal(err)
		}
		eventually(t, "the solver to work", func() bool { return solving(path) })
		if err := client.Process.Signal(signal); err != nil {
			t.Fatal(err)
		}
		if client.Wait() == nil {
			t.Errorf("the client outlived %v", signal)
		}
		eventually(t, "the solver to die", func() bool { return len(tagged(path)) == 0 })
	}
}

func TestMemoryLimitCoversWrappedCvc5(t *testing.T) {
	f := NewFormula(Boolean)
	f.Assert(chain(f, 100_000, 2))
	answer, err := newPool(t, Config{Path: wrapper(t, "cvc5"), Memory: 48 << 20}).Solve(t.Context(), f)
	if err != nil || answer.Status != Unknown || !strings.Contains(answer.Reason, "memory") {
		t.Errorf("got %v (%s), %v", answer.Status, answer.Reason, err)
	}
}
