// Package lamport is Lamport's ring. It is correct for one producer and one
// consumer only: two producers can fill the same slot, and two consumers can
// read the same one.
package lamport

import "sync/atomic"

const size = 3 // one slot always stays free

type Ring[T any] struct {
	read, write atomic.Uint32
	slots       [size]T
}

func (r *Ring[T]) Write(v T) bool {
	at := r.write.Load()
	next := (at + 1) % size
	if next == r.read.Load() {
		return false
	}
	r.slots[at] = v
	r.write.Store(next)
	return true
}

func (r *Ring[T]) Read() (v T, ok bool) {
	at := r.read.Load()
	if at == r.write.Load() {
		return v, false
	}
	v = r.slots[at]
	r.read.Store((at + 1) % size)
	return v, true
}

// want verify --ops 5 --producers 1 --consumers 1: verified
// want prove --no-bounded: unknown: .*cannot follow arithmetic
// checks enumeration mutants
