//go:build unix

package crosscheck

import (
	"os"
	"os/exec"
	"syscall"
)

// isolate makes cmd the leader of a process group, which its children join.
func isolate(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

func killTree(p *os.Process) error {
	sweep(p)
	return p.Kill()
}

// sweep kills what is left of the group. That fails only if nothing is.
func sweep(p *os.Process) { _ = syscall.Kill(-p.Pid, syscall.SIGKILL) }
