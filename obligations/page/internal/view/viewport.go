package view

import (
	"slices"
	"sort"

	"github.com/qproof/qproof/history"
)

// mostOps is what a browser can redraw, zoomed out, without a noticeable pause.
const mostOps = 4000

// A viewport is the part of a history that is worth showing.
type viewport struct {
	ops      []history.Index // the culprits, and then the others, nearest first
	place    []int32         // of every operation, in order of call
	culprits map[history.Index]bool
}

// newViewport measures distance in calls, since times may be wildly uneven.
func newViewport(h *history.History, culprits []history.Index) viewport {
	w := viewport{place: make([]int32, len(h.Ops)), culprits: map[history.Index]bool{}}
	byCall := h.ByCall(h.Select(func(history.Op) bool { return true }))
	for n, i := range byCall {
		w.place[i] = int32(n)
	}
	// A pending operation counts only where it is called, or old crashes would
	// crowd out all else.
	span := func(i history.Index) (first, last int) {
		if first = int(w.place[i]); h.Ops[i].Pending {
			return first, first
		}
		return first, sort.Search(len(byCall), func(n int) bool { return h.Ops[i].Precedes(h.Ops[byCall[n]]) }) - 1
	}
	var anchors []int
	for _, i := range culprits {
		first, last := span(i)
		w.culprits[i], anchors = true, append(anchors, first, last)
	}
	slices.Sort(anchors)
	w.ops = byCall
	if len(anchors) > 0 {
		distance := make([]int64, len(h.Ops))
		for _, i := range byCall {
			first, last := span(i)
			distance[i] = int64(gap(anchors, first, last))
		}
		for i := range w.culprits {
			// However long a covering is, the empty dequeue must be in the viewport.
			if distance[i] = -1; h.Ops[i].Empty() {
				distance[i] = -2
			}
		}
		w.ops = history.SortBy(byCall, func(i history.Index) int64 { return distance[i] })
	}
	w.ops = w.ops[:min(len(w.ops), mostOps)]
	return w
}

// gap returns how far the interval from first to last is from the nearest of
// anchors, which is sorted and not empty.
func gap(anchors []int, first, last int) int {
	n, _ := slices.BinarySearch(anchors, first)
	switch n {
	case len(anchors):
		return first - anchors[n-1]
	case 0:
		return max(0, anchors[0]-last)
	}
	return min(first-anchors[n-1], max(0, anchors[n]-last))
}
