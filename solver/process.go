package solver

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"sync"
	"time"

	"github.com/qproof/qproof/solver/proctree"
)

var (
	errOutOfMemory = errors.New("out of memory")
	errDiscarded   = errors.New("no longer needed")
)

// A process is a running solver, with whatever it has started.
type process struct {
	program *program
	cmd     *exec.Cmd
	tree    proctree.Tree

	stdin      *os.File
	stdoutPipe *os.File
	stdout     *bufio.Reader
	stderr     tail // complete once the tree is done

	mu    sync.Mutex
	cause error // why it was killed, if it was
}

// strayDelay is how long to wait for a pipe that a descendant holds open, and
// for a process that has closed its output to exit.
const strayDelay = 200 * time.Millisecond

func startProcess(prog *program, args []string) (*process, error) {
	inRead, inWrite, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer closeAll(inRead)
	outRead, outWrite, err := os.Pipe()
	if err != nil {
		closeAll(inWrite)
		return nil, err
	}
	defer closeAll(outWrite)

	p := &process{
		program:    prog,
		cmd:        exec.Command(prog.path, args...),
		stdin:      inWrite,
		stdoutPipe: outRead,
		stdout:     bufio.NewReaderSize(outRead, 64<<10),
	}
	p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr = inRead, outWrite, &p.stderr
	p.cmd.WaitDelay = strayDelay
	if err := p.tree.Start(p.cmd); err != nil {
		closeAll(inWrite, outRead)
		return nil, err
	}
	return p, nil
}

// kill ends the process and unblocks all reads and writes. The first cause given
// is the one reported.
func (p *process) kill(cause error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.cause != nil {
		return
	}
	p.cause = cause
	p.tree.Kill()
	closeAll(p.stdin, p.stdoutPipe)
}

// killOnDone kills p if ctx ends before stop is called. Once stop has returned,
// p is either marked dead or safe from ctx, so a later query is never hit.
func (p *process) killOnDone(ctx context.Context) (stop func()) {
	kill := func() { p.kill(ctx.Err()) }
	cancel := context.AfterFunc(ctx, kill)
	return func() {
		if !cancel() {
			kill()
		}
	}
}

func (p *process) alive() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.cause == nil && p.tree.Running()
}

// death explains why the process's output has ended.
func (p *process) death() error {
	select {
	case <-p.tree.Done:
	case <-time.After(2 * strayDelay):
		p.kill(errors.New("closed its output"))
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.cause != nil:
		return p.cause
	case mentionsMemory(p.stderr.text):
		return errOutOfMemory
	case len(p.stderr.text) > 0:
		return fmt.Errorf("died (%v) saying %s", p.cmd.ProcessState, excerpt(p.stderr.text))
	}
	return fmt.Errorf("died (%v)", p.cmd.ProcessState)
}

// blame names the solver in an error of its making.
func (p *process) blame(err error) error {
	if errors.Is(err, errPoolClosed) {
		return errPoolClosed
	}
	return fmt.Errorf("solver %s: %w", p.program.path, err)
}

// closeAll closes pipes, which have no buffered data to lose.
func closeAll(files ...*os.File) {
	for _, f := range files {
		_ = f.Close()
	}
}

// A tail keeps the end of what is written to it.
type tail struct{ text []byte }

func (t *tail) Write(b []byte) (int, error) {
	t.text = append(t.text, b...)
	if extra := len(t.text) - remarkLimit; extra > 0 {
		t.text = t.text[:copy(t.text, t.text[extra:])]
	}
	return len(b), nil
}
