package encode

import (
	"fmt"
	"slices"
	"sort"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/solver"
)

// A clock numbers the times of a history from 0, keeping their order. Solvers
// do better with small constants, and there is room for a time after them all.
type clock struct {
	f     *solver.Formula
	times []int64
}

func newClock(f *solver.Formula, h *history.History) clock {
	times := make([]int64, 0, 2*len(h.Ops))
	for _, op := range h.Ops {
		times = append(times, op.Call, op.Return)
	}
	slices.Sort(times)
	return clock{f, slices.Compact(times)}
}

func (c clock) at(t int64) solver.Term {
	n, _ := slices.BinarySearch(c.times, t)
	return c.f.Const(int64(n))
}

func (c clock) never() solver.Term { return c.f.Const(int64(len(c.times))) }

// returnedBefore counts the operations of byReturn that return before t.
func returnedBefore(h *history.History, byReturn []history.Index, t int64) int {
	return sort.Search(len(byReturn), func(k int) bool { return h.Ops[byReturn[k]].Return >= t })
}

// calledBy counts the operations of byCall that are called at t or earlier.
func calledBy(h *history.History, byCall []history.Index, t int64) int {
	return sort.Search(len(byCall), func(k int) bool { return h.Ops[byCall[k]].Call > t })
}

// byValue splits ops by value, keeping their order.
func byValue(h *history.History, ops []history.Index) [][]history.Index {
	split := make([][]history.Index, h.Values.Len())
	for _, i := range ops {
		split[h.Ops[i].Value] = append(split[h.Ops[i].Value], i)
	}
	return split
}

func isEnqueue(op history.Op) bool          { return op.Kind == history.Enq }
func isCompletedEnqueue(op history.Op) bool { return op.Kind == history.Enq && !op.Pending }
func isPendingDequeue(op history.Op) bool   { return op.Kind == history.Deq && op.Pending }

// name makes a variable's name from its role and the id of its operation.
func name(h *history.History, role string, i history.Index) string {
	return fmt.Sprintf("%s_%d", role, h.ID(i))
}
