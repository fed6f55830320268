package generate

import (
	"math/bits"
	"math/rand/v2"
)

// dice draws on PCG's raw output alone, which its algorithm fixes, so a seed
// means the same whatever becomes of the methods of rand.Rand.
type dice struct{ source *rand.PCG }

func newDice(seed uint64) dice {
	const stream = 0x9e3779b97f4a7c15
	return dice{rand.NewPCG(seed, stream)}
}

// below returns a number from 0 to n-1.
func (d dice) below(n int) int {
	high, _ := bits.Mul64(d.source.Uint64(), uint64(n))
	return int(high)
}

// chance returns true with probability p.
func (d dice) chance(p float64) bool {
	return float64(d.source.Uint64()>>11) < p*(1<<53)
}
