package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// treeSampler returns a function that sums the resident bytes of a process and
// its descendants, and how often it can be called without upsetting timings.
// A process that cannot be read, as when it has just ended, counts as 0.
func treeSampler() (resident func(pid int) int64, period time.Duration) {
	if _, err := os.Stat("/proc/thread-self/children"); err == nil {
		return residentByProc, 10 * time.Millisecond
	}
	return residentByPS, 200 * time.Millisecond
}

func residentByProc(pid int) int64 {
	var size, pages int64
	statm, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", pid))
	if _, err := fmt.Sscan(string(statm), &size, &pages); err != nil {
		return 0
	}
	total := pages * int64(os.Getpagesize())
	lists, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/children", pid))
	for _, list := range lists {
		children, _ := os.ReadFile(list)
		for field := range strings.FieldsSeq(string(children)) {
			if child, err := strconv.Atoi(field); err == nil && !sharesMemory(child, pid) {
				total += residentByProc(child)
			}
		}
	}
	return total
}

// sharesMemory reports whether pid still lives in the memory of its parent, as
// it does between vfork and exec. Counting it then would double the peak.
func sharesMemory(pid, parent int) bool {
	command := func(pid int) string {
		line, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
		return string(line)
	}
	return command(pid) == command(parent)
}

func residentByPS(pid int) int64 {
	table, err := exec.Command("ps", "-A", "-o", "pid=", "-o", "ppid=", "-o", "rss=").Output()
	if err != nil {
		return 0
	}
	return sumTree(string(table), pid)
}

// sumTree reads lines of process id, parent's id and resident kilobytes.
func sumTree(table string, root int) (bytes int64) {
	for line := range strings.Lines(table) {
		var pid, parent int
		var kilobytes int64
		switch _, err := fmt.Sscan(line, &pid, &parent, &kilobytes); {
		case err != nil:
		case pid == root:
			bytes += kilobytes << 10
		case parent == root:
			bytes += sumTree(table, pid)
		}
	}
	return bytes
}
