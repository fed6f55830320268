package pages

import (
	"slices"
	"testing"
)

func TestGrowCopies(t *testing.T) {
	s := []int64{1, 2, 3}
	for _, capacity := range []int{3, 1000, 1<<20 + 1} {
		grown := Grow(s, capacity)
		if !slices.Equal(grown, s) || cap(grown) != capacity || &grown[0] == &s[0] {
			t.Errorf("capacity %d: got %v with capacity %d", capacity, grown, cap(grown))
		}
	}
}
