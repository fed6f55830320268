package main

import (
	"cmp"

	"github.com/qproof/qproof/history/format"
)

// fitTo lowers the limits that o leaves open to what an address space of the given
// size can hold. Go cannot recover from a failed allocation, so it must not come to one.
func fitTo(space uint64, o *format.Options) {
	const (
		ample         = 16 << 30   // the default limits fit in this
		runtimeShare  = 1280 << 20 // what Go reserves for itself
		perOperation  = 320        // at the peak of reading and refuting, with garbage
		perValueByte  = 5
		mostValueMiBs = 512
	)
	if space >= ample {
		return
	}
	room := max(space, runtimeShare+128<<20) - runtimeShare
	o.MaxOperations = cmp.Or(o.MaxOperations, int(room/perOperation))
	o.MaxValueBytes = cmp.Or(o.MaxValueBytes, int64(min(room/perValueByte>>20, mostValueMiBs)<<20))
}
