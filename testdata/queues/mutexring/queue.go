// Package mutexring is a correct ring under one lock. It has two slots, so that
// a few operations fill it and wrap around.
package mutexring

import "sync"

type Ring struct {
	sync.Mutex
	slots       [2]int32
	head, count int
}

func (r *Ring) TryPush(v int32) bool {
	r.Lock()
	defer r.Unlock()
	if r.count == len(r.slots) {
		return false
	}
	r.slots[(r.head+r.count)%len(r.slots)] = v
	r.count++
	return true
}

func (r *Ring) TryPop(out *int32) bool {
	r.Lock()
	defer r.Unlock()
	if r.count == 0 {
		return false
	}
	*out = r.slots[r.head]
	r.head = (r.head + 1) % len(r.slots)
	r.count--
	return true
}

// want verify --ops 5: verified
// want prove --no-bounded: unknown: .*cannot follow arithmetic
// checks enumeration mutants short
