package proctree

import (
	"bytes"
	"os"
	"strconv"
	"syscall"
	"time"
)

const (
	pollInterval = 50 * time.Millisecond
	pollsPerScan = 20 // finding the group's members means reading all of /proc
)

func dyingWithParent() *syscall.SysProcAttr { return &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} }

// Outgrows waits until the tree has over limit bytes resident, or else until it ends.
func (t *Tree) Outgrows(limit int64) bool {
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()
	var members []string
	for poll := 0; ; poll++ {
		select {
		case <-t.Done:
			return false
		case <-ticker.C:
		}
		if poll%pollsPerScan == 0 {
			members = allProcesses()
		}
		var resident int64
		if members, resident = inGroup(members, t.group.id); resident > limit {
			return true
		}
	}
}

func allProcesses() []string {
	entries, _ := os.ReadDir("/proc") // without it, nothing is measured
	var pids []string
	for _, e := range entries {
		if c := e.Name()[0]; '0' <= c && c <= '9' {
			pids = append(pids, e.Name())
		}
	}
	return pids
}

// inGroup filters pids in place, and adds up the resident bytes of those kept.
func inGroup(pids []string, group int) (members []string, resident int64) {
	// Positions in /proc/PID/stat after the name, which may contain anything.
	const groupField, residentField = 2, 21
	members = pids[:0]
	for _, pid := range pids {
		stat, err := os.ReadFile("/proc/" + pid + "/stat")
		fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:])
		if err != nil || len(fields) <= residentField || string(fields[groupField]) != strconv.Itoa(group) {
			continue
		}
		members = append(members, pid)
		if pages, err := strconv.ParseInt(string(fields[residentField]), 10, 64); err == nil {
			resident += pages * int64(os.Getpagesize())
		}
	}
	return members, resident
}
