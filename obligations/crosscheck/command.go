package crosscheck

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/format"
	"github.com/qproof/qproof/solver/proctree"
)

// A Command is an outside checker. It is run once for each history, with no shell.
type Command struct {
	// Words are the program and its arguments. The path of a temporary file that
	// holds the history replaces each {}, or is appended if there is none.
	Words []string

	Format format.Format // of that file; empty means the native one

	// If both patterns are nil, exit code 0 means linearizable and 1 means not.
	// Otherwise both are needed, and the verdict is that of the one that matches
	// standard output or standard error.
	Linearizable, NotLinearizable *regexp.Regexp
}

func (c *Command) format() format.Format { return cmp.Or(c.Format, format.JSONL) }

func (c *Command) validate() error {
	switch {
	case len(c.Words) == 0:
		return errors.New("the command is empty")
	case (c.Linearizable == nil) != (c.NotLinearizable == nil):
		return errors.New("the command needs a pattern for each verdict, or for neither")
	}
	if _, err := exec.LookPath(c.Words[0]); err != nil {
		return fmt.Errorf("cannot start the command: %w", err)
	}
	return holds(c.format(), enqueue(1, 2))
}

func (c *Command) check(ctx context.Context, h *history.History) (answer, error) {
	// Another checker knows only enqueues and dequeues, so no drain or batch may show.
	ops := slices.Clone(h.Ops)
	for i := range ops {
		ops[i].Drain, ops[i].Line = false, 0
	}
	var text bytes.Buffer
	if err := format.Write(&text, withOps(h, ops), c.format()); err != nil {
		return answer{outcome: Skipped, detail: err.Error()}, nil
	}
	// A folder of its own also takes whatever the command writes beside its input.
	folder, err := os.MkdirTemp("", "qproof-")
	if err != nil {
		return answer{}, err
	}
	defer func() { _ = os.RemoveAll(folder) }() // no verdict depends on it
	path := filepath.Join(folder, "history."+string(c.format()))
	if err := os.WriteFile(path, text.Bytes(), 0o600); err != nil {
		return answer{}, err
	}
	return c.run(ctx, c.arguments(path))
}

func (c *Command) arguments(path string) []string {
	var args []string
	for _, word := range c.Words[1:] {
		args = append(args, strings.ReplaceAll(word, "{}", path))
	}
	if slices.Equal(args, c.Words[1:]) {
		args = append(args, path)
	}
	return args
}

func (c *Command) run(ctx context.Context, args []string) (answer, error) {
	var stdout, stderr excerpt
	var tree proctree.Tree
	killed := false
	cmd := exec.CommandContext(ctx, c.Words[0], args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	cmd.Cancel = func() error { killed = true; tree.Kill(); return nil }
	cmd.WaitDelay = time.Second // for a child that it leaves holding the output open
	if err := tree.Start(cmd); err != nil && ctx.Err() != nil {
		return outOfTime, nil
	} else if err != nil {
		return answer{}, fmt.Errorf("cannot start the command: %w", err)
	}
	switch <-tree.Done; {
	case killed:
		return outOfTime, nil
	case cmd.ProcessState == nil:
		return answer{}, fmt.Errorf("cannot wait for the command: %w", tree.Err)
	}
	return c.interpret(cmd.ProcessState, &stdout, &stderr), nil
}

func (c *Command) interpret(state *os.ProcessState, stdout, stderr *excerpt) answer {
	said := ""
	if line := cmp.Or(stderr.firstLine(), stdout.firstLine()); line != "" {
		said = fmt.Sprintf(": %q", line)
	}
	code, crash := state.ExitCode(), answer{outcome: Crashed, detail: state.String() + said}
	switch {
	case c.Linearizable == nil && (code == 0 || code == 1):
		return answer{outcome: outcomeOf(code == 0)}
	case c.Linearizable == nil || !state.Exited():
		return crash
	}
	yes := stdout.matches(c.Linearizable) || stderr.matches(c.Linearizable)
	no := stdout.matches(c.NotLinearizable) || stderr.matches(c.NotLinearizable)
	switch {
	case yes != no:
		return answer{outcome: outcomeOf(yes)}
	case yes:
		return answer{outcome: Unclear, detail: "the output matches both patterns" + said}
	case code != 0:
		return crash
	}
	return answer{outcome: Unclear, detail: "the output matches neither pattern" + said}
}
