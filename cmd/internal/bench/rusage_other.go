//go:build !unix

package main

import "os"

// peakOf returns 0: here a finished process carries no figure for its memory.
func peakOf(*os.ProcessState) int64 { return 0 }
