// Package proctree runs a command so that nothing it starts outlives it. It is for
// qproof's own use, on solvers and outside checkers, and may change in any release.
//
// A [Tree] is a process with its descendants. The operating system keeps them together
// as a group: a process group on Unix, and a job object on Windows. The group is killed
// when the command exits, when [Tree.Kill] is called, and when qproof itself dies.
// Ctrl-C does not reach it, since there it would look like a crash.
//
// Start with tree.go. Each group_*.go file has the group of one kind of system.
package proctree
