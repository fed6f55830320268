package history

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortByEqualsStableSort(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	oneOf := func(times ...int64) func() int64 {
		return func() int64 { return times[r.IntN(len(times))] }
	}
	families := map[string]func() int64{
		"all never":    oneOf(Never),
		"one time":     oneOf(7, Never),
		"extremes":     oneOf(math.MinInt64, math.MinInt64+1, -1, 0, 1, Never-2, Never-1, Never),
		"next to last": oneOf(Never-1, Never),
		"least":        oneOf(math.MinInt64, Never),
	}
	check := func(name string, draw func() int64) {
		for _, n := range []int{0, 1, 255, 256, 700} {
			times, ops := make([]int64, n), make([]Index, n)
			for i, op := range r.Perm(n) {
				times[i], ops[i] = draw(), Index(op)
			}
			want := slices.Clone(ops)
			slices.SortStableFunc(want, func(a, b Index) int { return cmp.Compare(times[a], times[b]) })
			if got := SortBy(ops, func(i Index) int64 { return times[i] }); !slices.Equal(got, want) {
				t.Fatalf("%s, %d operations: got %v, want %v for times %v", name, n, got, want, times)
			}
		}
	}
	for name, draw := range families {
		check(name, draw)
	}
	// Every width of span, with both of its ends and a pending operation.
	for shift := range 64 {
		for _, first := range []int64{math.MinInt64, -5, 1 << 60} {
			span := uint64(math.MaxUint64) >> shift
			check("span", func() int64 {
				return oneOf(first, first+int64(span), first+int64(span-1), first+int64(r.Uint64()&span), Never)()
			})
		}
	}
}

func TestByCallAndByReturn(t *testing.T) {
	var h History
	h.Add(Op{Kind: Deq, Call: 5, Return: 6})
	h.Add(Op{Kind: Deq, Call: 1, Pending: true})
	h.Add(Op{Kind: Deq, Call: 5, Return: 5})
	if got := h.ByCall([]Index{0, 1, 2}); !slices.Equal(got, []Index{1, 0, 2}) {
		t.Errorf("ByCall = %v", got)
	}
	if got := h.ByReturn([]Index{0, 1, 2}); !slices.Equal(got, []Index{2, 0, 1}) {
		t.Errorf("ByReturn = %v", got)
	}
}
