//go:build unix && !linux

package solver

import "syscall"

// dieWithParent leaves the work to the group's guard.
func dieWithParent(*syscall.SysProcAttr) {}
