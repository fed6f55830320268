package solver

import (
	"bytes"
	"os"
	"strconv"
	"time"
)

const (
	pollInterval = 50 * time.Millisecond
	pollsPerScan = 20 // finding the group's members means reading all of /proc
)

// limitMemory kills p if its group's resident memory passes limit. cvc5 has no
// limit of its own, and Z3's counts only what its allocator hands out.
func (p *process) limitMemory(limit int64) {
	ticker := time.NewTicker(pollInterval)
	defer ticker.Stop()
	var members []string
	for poll := 0; ; poll++ {
		select {
		case <-p.exited:
			return
		case <-ticker.C:
		}
		if poll%pollsPerScan == 0 {
			members = allProcesses()
		}
		var resident int64
		if members, resident = inGroup(members, p.group.id); resident > limit {
			p.kill(errOutOfMemory)
			return
		}
	}
}

func allProcesses() []string {
	entries, _ := os.ReadDir("/proc") // without it, only Z3's own limit applies
	var pids []string
	for _, e := range entries {
		if isDigit(e.Name()[0]) {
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
