//go:build !linux

package proctree

import "syscall"

// dyingWithParent leaves the work to the group.
func dyingWithParent() *syscall.SysProcAttr { return &syscall.SysProcAttr{} }

// Outgrows reports false at once, as there is no /proc to measure memory by.
func (t *Tree) Outgrows(int64) bool { return false }
