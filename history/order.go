package history

import (
	"cmp"
	"math/bits"
	"slices"
)

// ByCall sorts ops by call time and returns it. Ties keep their order.
func (h *History) ByCall(ops []Index) []Index {
	return SortBy(ops, func(i Index) int64 { return h.Ops[i].Call })
}

// ByReturn sorts ops by return time and returns it. Ties keep their order.
func (h *History) ByReturn(ops []Index) []Index {
	return SortBy(ops, func(i Index) int64 { return h.Ops[i].Return })
}

// SortBy sorts ops by a time of the caller's choice and returns it. Ties keep
// their order. It takes linear time: sorting is most of a check's work.
//
// Deprecated: This is for qproof's own packages. It keeps working, but clients need not call it.
func SortBy(ops []Index, time func(Index) int64) []Index {
	const fewOps = 256
	if len(ops) < fewOps {
		slices.SortStableFunc(ops, func(a, b Index) int { return cmp.Compare(time(a), time(b)) })
		return ops
	}
	if insertionSort(ops, time) {
		return ops
	}
	// Each word holds an index under 32 bits of its time, so times that span
	// more than that take a second round.
	first, span := extent(ops, time)
	words, spare := make([]uint64, len(ops)), make([]uint64, len(ops))
	for shift := 0; shift < bits.Len64(span); shift += 32 {
		for n, i := range ops {
			words[n] = min(uint64(time(i)-first), span)>>shift<<32 | uint64(i)
		}
		for n, w := range radixSort(words, spare, min(32, bits.Len64(span)-shift)) {
			ops[n] = Index(uint32(w))
		}
	}
	return ops
}

// insertionSort sorts ops if they are nearly in order, as in most files, and so
// needs no memory. If not, it soon gives up, with ties still in their order.
func insertionSort(ops []Index, time func(Index) int64) (sorted bool) {
	const movesEach, movesToSpare = 8, 1024
	moves, latest := 0, -Never-1
	for n, i := range ops {
		t := time(i)
		if t >= latest {
			latest = t
			continue
		}
		at := n
		for ; at > 0 && time(ops[at-1]) > t; at-- {
			ops[at] = ops[at-1]
		}
		ops[at] = i
		if moves += n - at; moves > movesEach*n+movesToSpare {
			return false
		}
	}
	return true
}

// extent returns the least time and the distance to the greatest. Never counts
// as just past the others, or one pending operation would make every span huge.
func extent(ops []Index, time func(Index) int64) (first int64, span uint64) {
	first, last := Never, -Never-1
	for _, i := range ops {
		if t := time(i); t != Never {
			first, last = min(first, t), max(last, t)
		}
	}
	return first, uint64(last-first) + 1
}

// radixSort orders words by the low width bits of their upper halves. The
// result is one of the two slices it is given.
func radixSort(words, spare []uint64, width int) []uint64 {
	const digit = 11
	for shift := 32; shift < 32+width; shift += digit {
		var next [1 << digit]int32
		for _, w := range words {
			next[w>>shift%(1<<digit)]++
		}
		total := int32(0)
		for d, n := range next {
			next[d] = total
			total += n
		}
		for _, w := range words {
			d := w >> shift % (1 << digit)
			spare[next[d]] = w
			next[d]++
		}
		words, spare = spare, words
	}
	return words
}
