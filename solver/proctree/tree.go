package proctree

import (
	"os/exec"
	"runtime"
	"sync"
)

// A Tree is a command and all the processes that it starts. Start must be called first.
type Tree struct {
	Done chan struct{} // closed once all are killed and the command's output is copied
	Err  error         // of the command's Wait, once Done is closed

	mu      sync.Mutex
	cmd     *exec.Cmd
	group   group
	running bool
}

// Start starts cmd, and waits for it in the background. cmd.Cancel may call Kill.
func (t *Tree) Start(cmd *exec.Cmd) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.cmd, t.Done = cmd, make(chan struct{})
	started := make(chan error)
	go func() {
		// Linux sends the parent-death signal when the starting thread exits.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		defer close(t.Done)
		defer t.group.release()
		err := t.group.start(cmd)
		if started <- err; err == nil {
			t.Err = cmd.Wait()
			t.Kill()
		}
	}()
	err := <-started
	t.running = err == nil
	return err
}

// Kill kills every process. It signals only once, as their ids may then be reused.
func (t *Tree) Kill() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.running {
		t.running = false
		t.group.kill()
		_ = t.cmd.Process.Kill() // in case it has left the group
	}
}

// Running reports whether the command has neither ended nor been killed.
func (t *Tree) Running() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.running
}
