//go:build !linux

package pages

// preferHuge does nothing: other systems take no such advice.
func preferHuge[E any]([]E) {}
