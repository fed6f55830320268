package runtime

// maxTried is the size of the largest range whose numbers are each tried. Of a number from a
// larger one, only the bounds are known.
const maxTried = 64

// RandRand is the Rand of math/rand and of math/rand/v2, whose functions are these methods of
// a fresh Rand. Every result is a free choice, whatever the seed.
type RandRand struct {
	// state is written by each method, since sharing a Rand without a lock is a data race.
	state int
}

func (r *RandRand) next() uint64 {
	r.state = 0
	return uint64(unknown())
}

// below returns a number less than n.
func (r *RandRand) below(n uint64) uint64 {
	switch x := r.next(); {
	case n == 0:
		panic("invalid argument to a function of package rand")
	case n > maxTried:
		return x % n
	}
	return uint64(choose(int(n)))
}

// RandNewSource is rand.NewSource.
func RandNewSource(int64) any { return &RandRand{} }

// RandNew is rand.New of math/rand.
func RandNew(source any) *RandRand {
	r, ok := source.(*RandRand)
	if !ok {
		refuse("rand.New with a source of the program's own")
	}
	return r
}

// Seed changes nothing that is known.
func (r *RandRand) Seed(int64) { r.next() }

// Int is not negative.
func (r *RandRand) Int() int { return int(r.Int63()) }

// Int31 is not negative.
func (r *RandRand) Int31() int32 { return int32(r.next() >> 33) }

// Int32 is not negative.
func (r *RandRand) Int32() int32 { return r.Int31() }

// Int63 is not negative.
func (r *RandRand) Int63() int64 { return int64(r.next() >> 1) }

// Int64 is not negative.
func (r *RandRand) Int64() int64 { return r.Int63() }

// Uint is unknown.
func (r *RandRand) Uint() uint { return uint(r.next()) }

// Uint32 is unknown.
func (r *RandRand) Uint32() uint32 { return uint32(r.next()) }

// Uint64 is unknown.
func (r *RandRand) Uint64() uint64 { return r.next() }

// Float32 is unknown.
func (r *RandRand) Float32() float32 { return float32(r.next()) }

// Float64 is unknown.
func (r *RandRand) Float64() float64 { return float64(r.next()) }

// NormFloat64 is unknown.
func (r *RandRand) NormFloat64() float64 { return r.Float64() }

// ExpFloat64 is unknown.
func (r *RandRand) ExpFloat64() float64 { return r.Float64() }

// Int63n is any number below n.
func (r *RandRand) Int63n(n int64) int64 { return int64(r.below(uint64(max(n, 0)))) }

// Int64N is any number below n.
func (r *RandRand) Int64N(n int64) int64 { return r.Int63n(n) }

// Int31n is any number below n.
func (r *RandRand) Int31n(n int32) int32 { return int32(r.Int63n(int64(n))) }

// Int32N is any number below n.
func (r *RandRand) Int32N(n int32) int32 { return r.Int31n(n) }

// Intn is any number below n.
func (r *RandRand) Intn(n int) int { return int(r.Int63n(int64(n))) }

// IntN is any number below n.
func (r *RandRand) IntN(n int) int { return r.Intn(n) }

// UintN is any number below n.
func (r *RandRand) UintN(n uint) uint { return uint(r.below(uint64(n))) }

// Uint32N is any number below n.
func (r *RandRand) Uint32N(n uint32) uint32 { return uint32(r.below(uint64(n))) }

// Uint64N is any number below n.
func (r *RandRand) Uint64N(n uint64) uint64 { return r.below(n) }

// Shuffle gives any order.
func (r *RandRand) Shuffle(n int, swap func(i, j int)) {
	if n < 0 {
		panic("invalid argument to Shuffle")
	}
	for ; n > 1; n-- {
		r.next()
		swap(n-1, choose(n))
	}
}

// Perm gives any order.
func (r *RandRand) Perm(n int) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	r.Shuffle(n, func(i, j int) { order[i], order[j] = order[j], order[i] })
	return order
}

// Read gives unknown bytes.
func (r *RandRand) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(r.next())
	}
	return len(p), nil
}

// CryptoRead is Read of crypto/rand.
func CryptoRead(p []byte) (int, error) { return new(RandRand).Read(p) }
