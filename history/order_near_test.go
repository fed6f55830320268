package history

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

// The disorder starts halfway, so insertion gives up with some of its work done.
func TestSortByNearlyInOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, disorder := range []int64{1, 3, 10, 30, 100, 5000} {
		times, ops := make([]int64, 3000), make([]Index, 3000)
		for i := range ops {
			ops[i], times[i] = Index(i), int64(i/3)+r.Int64N(3)
			if i > len(ops)/2 {
				times[i] -= r.Int64N(disorder)
			}
			if r.IntN(1000) == 0 {
				times[i] = Never
			}
		}
		want := slices.Clone(ops)
		slices.SortStableFunc(want, func(a, b Index) int { return cmp.Compare(times[a], times[b]) })
		if got := SortBy(ops, func(i Index) int64 { return times[i] }); !slices.Equal(got, want) {
			t.Errorf("disorder %d: the order differs from the library's", disorder)
		}
	}
}
