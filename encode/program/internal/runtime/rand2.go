package runtime

import "math/rand/v2"

// Rand2New is rand.New of math/rand/v2.
func Rand2New(source rand.Source) *RandRand {
	switch source.(type) {
	case *rand.PCG, *rand.ChaCha8:
	default:
		refuse("rand.New with a source of the program's own")
	}
	return &RandRand{}
}

// Rand2NewPCG is rand.NewPCG. The result serves only for rand.New.
func Rand2NewPCG(_, _ uint64) *rand.PCG { return new(rand.PCG) }

// Rand2NewChaCha8 is rand.NewChaCha8. The result serves only for rand.New.
func Rand2NewChaCha8([32]byte) *rand.ChaCha8 { return new(rand.ChaCha8) }

type integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// Rand2N is rand.N.
type Rand2N[T integer] struct{}

// Call is the function itself.
func (Rand2N[T]) Call(n T) T { return T(new(RandRand).below(uint64(max(n, 0)))) }
