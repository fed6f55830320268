//go:build !linux

package solver

// limitMemory leaves the limit to Z3's own accounting, as there is no /proc.
func (p *process) limitMemory(int64) {}
