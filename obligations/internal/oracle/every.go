package oracle

import (
	"slices"

	"github.com/qproof/qproof/history"
)

// Every yields every history of exactly n operations, up to renaming values,
// reordering operations, and changing times in a way that keeps the real-time
// order. Each comes twice: with as many equal times as can be, and with none.
// The caller may keep or change what it is given.
func Every(n int, yield func(*history.History)) {
	if n == 0 {
		yield(new(history.History))
	}
	for moments := 1; moments <= n; moments++ {
		everyOrder(n, moments, nil, func(order []interval) {
			symmetries := symmetriesOf(order)
			everyLabelling(order, moments, nil, 0, func(labels []label) {
				if isLeast(labels, symmetries) {
					yield(build(order, labels, false))
					yield(build(order, labels, true))
				}
			})
		})
	}
}

type interval struct{ call, ret int }

// everyOrder yields each sorted list of n intervals in which every moment has
// both a call and a return. Each interval order has exactly one such form.
func everyOrder(n, moments int, order []interval, yield func([]interval)) {
	if len(order) == n {
		if isTight(order, moments) {
			yield(order)
		}
		return
	}
	var next interval
	if len(order) > 0 {
		next = order[len(order)-1]
	}
	for ; next.call < moments; next = (interval{next.call + 1, next.call + 1}) {
		for ; next.ret < moments; next.ret++ {
			everyOrder(n, moments, append(order, next), yield)
		}
	}
}

func isTight(order []interval, moments int) bool {
	calls, returns := map[int]bool{}, map[int]bool{}
	for _, in := range order {
		calls[in.call], returns[in.ret] = true, true
	}
	return len(calls) == moments && len(returns) == moments
}

// A label is an operation without its times. Value 0 is null.
type label struct {
	kind    history.Kind
	pending bool
	value   int
}

// everyLabelling yields each way to label order in which values first appear
// as 1, 2, 3 and so on. Only an operation that precedes none can be pending.
func everyLabelling(order []interval, moments int, labels []label, values int, yield func([]label)) {
	if len(labels) == len(order) {
		yield(labels)
		return
	}
	choices := []label{{history.Deq, false, 0}, {history.Deq, true, 0}}
	for v := 1; v <= values+1; v++ {
		choices = append(choices, label{history.Enq, false, v}, label{history.Enq, true, v}, label{history.Deq, false, v})
	}
	for _, l := range choices {
		if !l.pending || order[len(labels)].ret == moments-1 {
			everyLabelling(order, moments, append(labels, l), max(values, l.value), yield)
		}
	}
}

// symmetriesOf returns the permutations that only exchange equal intervals.
func symmetriesOf(order []interval) [][]int {
	partial := [][]int{nil}
	for _, want := range order {
		var longer [][]int
		for _, p := range partial {
			for i, in := range order {
				if in == want && !slices.Contains(p, i) {
					longer = append(longer, append(slices.Clip(p), i))
				}
			}
		}
		partial = longer
	}
	return partial
}

// isLeast reports whether labels is the one that stands for all its images
// under symmetries. The first symmetry is the identity.
func isLeast(labels []label, symmetries [][]int) bool {
	own := spell(labels, symmetries[0])
	return !slices.ContainsFunc(symmetries, func(p []int) bool { return slices.Compare(spell(labels, p), own) < 0 })
}

// spell encodes the permuted labels, with values renamed by first appearance.
func spell(labels []label, permutation []int) []int {
	var code []int
	names := []int{0}
	for _, i := range permutation {
		l, pending := labels[i], 0
		if l.pending {
			pending = 1
		}
		if !slices.Contains(names, l.value) {
			names = append(names, l.value)
		}
		code = append(code, int(l.kind), pending, slices.Index(names, l.value))
	}
	return code
}

func build(order []interval, labels []label, distinctTimes bool) *history.History {
	h, n := new(history.History), len(order)
	for i, l := range labels {
		in := order[i]
		if distinctTimes {
			in = interval{2*n*in.call + i, 2*n*in.ret + n + i}
		}
		op := history.Op{Kind: l.kind, Pending: l.pending, Call: int64(in.call), Return: int64(in.ret)}
		if l.value != 0 {
			op.Value = h.Values.Int(int64(l.value))
		}
		h.Add(op)
	}
	return h
}
