package obligations_test

import (
	"bufio"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"testing"

	"github.com/qproof/qproof/solver"
)

// A batch decides many tiny formulas in one Z3 process, between push and pop. A
// Pool resets Z3 for each formula, which takes far longer than solving one. Small
// histories share most of their scripts, so each is solved only once.
type batch struct {
	t       *testing.T
	stdin   io.Writer
	replies *bufio.Reader
	known   map[string]bool
}

func newBatch(t *testing.T) *batch {
	cmd := exec.CommandContext(t.Context(), "z3", "-in")
	stdin, err := cmd.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // the end of the test's context has killed it
	return &batch{t, stdin, bufio.NewReader(stdout), map[string]bool{}}
}

func (b *batch) satisfiable(f *solver.Formula) bool {
	b.t.Helper()
	var script, commands strings.Builder
	if err := f.WriteScript(&script); err != nil {
		b.t.Fatal(err)
	}
	for line := range strings.Lines(script.String()) {
		if !strings.HasPrefix(line, ";") && !strings.HasPrefix(line, "(set-logic") {
			commands.WriteString(line)
		}
	}
	if sat, ok := b.known[commands.String()]; ok {
		return sat
	}
	if _, err := fmt.Fprintf(b.stdin, "(push)\n%s(pop)\n", &commands); err != nil {
		b.t.Fatal(err)
	}
	reply, err := b.replies.ReadString('\n')
	if reply = strings.TrimSpace(reply); err != nil || reply != "sat" && reply != "unsat" {
		b.t.Fatalf("Z3 replied %q, %v to\n%s", reply, err, &script)
	}
	b.known[commands.String()] = reply == "sat"
	return reply == "sat"
}
