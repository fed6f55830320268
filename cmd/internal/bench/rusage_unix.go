//go:build unix

package main

import (
	"os"
	"runtime"
	"syscall"
)

// peakOf returns the kernel's figure, in bytes, for the largest single process
// in a finished tree. Unlike sampling, it misses no short peak.
func peakOf(state *os.ProcessState) int64 {
	usage, ok := state.SysUsage().(*syscall.Rusage)
	if !ok {
		return 0
	}
	peak := int64(usage.Maxrss) //nolint:unconvert // It is an int32 on 32-bit systems.
	if runtime.GOOS == "darwin" {
		return peak
	}
	return peak << 10
}
