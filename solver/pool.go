package solver

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
)

// Config says which solver to run and what it may use.
type Config struct {
	// Path is the program: Z3, cvc5, or a script that passes its arguments on
	// to one of them. If empty, z3 is looked up on PATH.
	Path string
	// Memory is the limit for each process, in bytes. Zero means 4 GiB.
	Memory int64
}

const defaultMemory = 4 << 30

var errPoolClosed = errors.New("solver: the pool is closed")

// A Pool owns solver processes. It starts them as needed, one for each open
// session, and reuses them. It is safe for concurrent use.
type Pool struct {
	config Config

	identifying chan struct{} // a lock on program that a context can give up on
	program     *program

	mu     sync.Mutex
	closed bool
	live   map[*process]struct{}
	idle   []*process
}

// NewPool returns a pool. Nothing is started, or even looked for, until needed.
func NewPool(config Config) *Pool {
	if config.Memory <= 0 {
		config.Memory = defaultMemory
	}
	return &Pool{
		config:      config,
		identifying: make(chan struct{}, 1),
		live:        make(map[*process]struct{}),
	}
}

// Version returns the solver's name and version, such as "Z3 4.8.12".
func (p *Pool) Version(ctx context.Context) (string, error) {
	prog, err := p.identify(ctx)
	if err != nil {
		return "", err
	}
	return prog.version, nil
}

// Close kills every process and waits for it. Queries under way, and all later
// ones, fail. It may be called more than once.
func (p *Pool) Close() {
	p.mu.Lock()
	p.closed, p.idle = true, nil
	live := slices.Collect(maps.Keys(p.live))
	p.mu.Unlock()
	for _, proc := range live {
		proc.kill(errPoolClosed)
	}
	for _, proc := range live {
		p.discard(proc)
	}
}

func (p *Pool) acquire(ctx context.Context) (*process, error) {
	prog, err := p.identify(ctx)
	if err != nil {
		return nil, err
	}
	for proc := p.takeIdle(); proc != nil; proc = p.takeIdle() {
		if proc.alive() {
			return proc, nil
		}
		p.discard(proc)
	}
	proc, err := p.start(prog, prog.arguments(p.config.Memory))
	if err != nil {
		return nil, err
	}
	go func() { // cvc5 has no limit of its own, and Z3's counts only what it allocates
		if proc.tree.Outgrows(p.config.Memory) {
			proc.kill(errOutOfMemory)
		}
	}()
	if err := p.probe(ctx, proc, handshake); err != nil {
		p.discard(proc)
		return nil, err
	}
	return proc, nil
}

// start holds the lock throughout, so that Close cannot miss a process.
func (p *Pool) start(prog *program, args []string) (*process, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return nil, errPoolClosed
	}
	proc, err := startProcess(prog, args)
	if err != nil {
		return nil, fmt.Errorf("cannot start solver %s: %w", prog.path, err)
	}
	p.live[proc] = struct{}{}
	return proc, nil
}

func (p *Pool) takeIdle() *process {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.idle) == 0 {
		return nil
	}
	proc := p.idle[len(p.idle)-1]
	p.idle = p.idle[:len(p.idle)-1]
	return proc
}

func (p *Pool) release(proc *process) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.closed {
		p.idle = append(p.idle, proc)
	}
}

func (p *Pool) discard(proc *process) {
	proc.kill(errDiscarded)
	<-proc.tree.Done
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.live, proc)
}

func (p *Pool) memoryReason() string {
	return fmt.Sprintf("the solver ran out of memory (limit %d MiB)", mebibytes(p.config.Memory))
}

func mebibytes(bytes int64) int64 { return max(1, bytes>>20) }
