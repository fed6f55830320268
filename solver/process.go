package solver

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"sync"
	"time"
)

var (
	errOutOfMemory = errors.New("out of memory")
	errDiscarded   = errors.New("no longer needed")
)

// A process is a running solver, with whatever it has started.
type process struct {
	program *program
	cmd     *exec.Cmd
	group   group

	stdin      *os.File
	stdoutPipe *os.File
	stdout     *bufio.Reader
	stderr     tail

	exited chan struct{} // closed once the group is dead; then stderr is complete

	mu     sync.Mutex
	cause  error // why it was killed, if it was
	reaped bool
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
		exited:     make(chan struct{}),
	}
	p.cmd.Stdin, p.cmd.Stdout, p.cmd.Stderr = inRead, outWrite, &p.stderr
	p.cmd.WaitDelay = strayDelay
	started := make(chan error)
	go p.run(started)
	if err := <-started; err != nil {
		closeAll(inWrite, outRead)
		return nil, err
	}
	return p, nil
}

// run starts the process and sees it to its end. It keeps its thread that long,
// because Linux sends the parent-death signal when the starting thread exits.
func (p *process) run(started chan<- error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	defer close(p.exited)
	defer p.group.release()
	err := p.group.start(p.cmd)
	if started <- err; err != nil {
		return
	}
	_ = p.cmd.Wait() // death reports the outcome, from ProcessState
	p.mu.Lock()
	defer p.mu.Unlock()
	p.group.kill()
	p.reaped = true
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
	if !p.reaped {
		p.group.kill()
		_ = p.cmd.Process.Kill() // in case it has left the group
	}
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
	return p.cause == nil && !p.reaped
}

// death explains why the process's output has ended.
func (p *process) death() error {
	select {
	case <-p.exited:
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
