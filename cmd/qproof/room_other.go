//go:build !linux

package main

import "math"

// addressSpace finds no limit: other systems have none, or do not enforce it.
func addressSpace() uint64 { return math.MaxUint64 }
