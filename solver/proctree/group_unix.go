//go:build unix

package proctree

import (
	"os"
	"os/exec"
	"syscall"
)

// A group is the process group of a command and all it starts.
//
// Its leader is a shell that waits on a pipe from this process and then kills
// the group. The pipe closes however this process ends, so even SIGKILL leaves
// no orphan, not even behind a wrapper script. The leader also keeps the group's
// id from being reused while it may still be signalled.
type group struct {
	id       int
	command  int
	guard    *exec.Cmd
	lifeline *os.File
}

const guardScript = "read line; kill -s KILL 0"

func (g *group) start(cmd *exec.Cmd) error {
	g.startGuard()
	cmd.SysProcAttr = dyingWithParent()
	cmd.SysProcAttr.Setpgid, cmd.SysProcAttr.Pgid = true, g.id
	if err := cmd.Start(); err != nil {
		return err
	}
	g.command = cmd.Process.Pid
	if g.guard == nil {
		g.id = g.command
	}
	return nil
}

// startGuard may fail, as in a container with no shell. The command then leads
// its own group.
func (g *group) startGuard() {
	read, write, err := os.Pipe()
	if err != nil {
		return
	}
	defer func() { _ = read.Close() }()
	guard := exec.Command("/bin/sh", "-c", guardScript)
	guard.Stdin = read
	guard.Env = []string{}
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if guard.Start() != nil {
		_ = write.Close()
		return
	}
	g.id, g.guard, g.lifeline = guard.Process.Pid, guard, write
}

// kill may be called only after a successful start.
func (g *group) kill() {
	// A wrapper such as timeout(1) founds a group of its own. Either call fails
	// only if there is nothing to kill.
	_ = syscall.Kill(-g.id, syscall.SIGKILL)
	_ = syscall.Kill(-g.command, syscall.SIGKILL)
}

func (g *group) release() {
	if g.guard != nil {
		_ = g.lifeline.Close()
		_ = g.guard.Wait() // it always ends by a signal
	}
}
