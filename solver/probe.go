package solver

import (
	"context"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"
)

// probeTimeout bounds the questions that any solver answers at once. It is a
// variable so that tests need not wait so long.
var probeTimeout = 5 * time.Second

// probe runs ask on proc, and kills proc if that takes too long.
func (p *Pool) probe(ctx context.Context, proc *process, ask func(context.Context, *process) error) error {
	timeout := probeTimeout
	timer := time.AfterFunc(timeout, func() {
		proc.kill(fmt.Errorf("no reply within %v of starting", timeout))
	})
	defer timer.Stop()
	switch err := ask(ctx, proc); {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	default:
		return proc.blame(err)
	}
}

// identify finds the solver and asks it what it is. Only success is remembered.
func (p *Pool) identify(ctx context.Context) (*program, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	select {
	case p.identifying <- struct{}{}:
		defer func() { <-p.identifying }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if p.program != nil {
		return p.program, nil
	}
	prog, err := findProgram(p.config.Path)
	if err != nil {
		return nil, err
	}
	proc, err := p.start(prog, []string{"--version"})
	if err != nil {
		return nil, err
	}
	defer p.discard(proc)
	if err := p.probe(ctx, proc, readVersion); err != nil {
		return nil, err
	}
	p.program = prog
	return prog, nil
}

var versionPattern = regexp.MustCompile(`(?m)^(?:This is )?(Z3|cvc5) (?:version )?(\d[\w.+-]*)`)

// readVersion fills in proc.program from what --version prints.
func readVersion(ctx context.Context, proc *process) error {
	defer proc.killOnDone(ctx)()
	_ = proc.stdin.Close() // a program that waits for input must not get stuck
	text, err := io.ReadAll(io.LimitReader(proc.stdout, remarkLimit))
	match := versionPattern.FindSubmatch(text)
	switch {
	case match != nil:
		proc.program.z3 = string(match[1]) == "Z3"
		proc.program.version = string(match[1]) + " " + string(match[2])
		return nil
	case err != nil || len(text) == 0:
		return fmt.Errorf("no answer to --version: %w", proc.death())
	}
	return fmt.Errorf("neither Z3 nor cvc5: --version printed %s", excerpt(text))
}

// handshake turns away a program that has one answer for everything. That
// matters most for "unsat", which comes with nothing that could be checked.
func handshake(ctx context.Context, proc *process) error {
	script := proc.program.preamble(Boolean) + "(declare-const a Bool)\n" +
		"(assert a)\n(check-sat)\n(assert (not a))\n(check-sat)\n"
	text, err := proc.exchange(ctx, 2*statusLimit, func() error {
		_, err := io.WriteString(proc.stdin, script)
		return err
	})
	if err != nil {
		return err
	}
	if got := strings.Join(strings.Fields(string(text)), " "); got != "sat unsat" {
		return fmt.Errorf(`answered %q to two test queries, not "sat unsat"`, got)
	}
	return nil
}
