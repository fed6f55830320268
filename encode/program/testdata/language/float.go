package language

import (
	"math"
	"math/bits"
)

// exactly returns the bits of the floats, mixed. Processors differ in the bits of a NaN.
func exactly(floats ...float64) (h int) {
	for _, f := range floats {
		if h = mix(h, 1); !math.IsNaN(f) {
			h = mix(h, int(math.Float64bits(f)))
		}
	}
	return h
}

func floatOperators[T float32 | float64](x, y T) int {
	return mix(exactly(float64(x+y), float64(x-y), float64(x*y), float64(x/y), float64(-x), float64(min(x, y, 2)), float64(max(x, y)), float64(x*0.1)),
		bit(x < y, x <= y, x > y, x >= y, x == y, x != y, x == 0, any(x) == any(y), [2]T{x, 1} == [2]T{y, 1}, any([1]T{x}) == any([1]T{y})))
}

func everyPair[T float32 | float64](x T) (h int) {
	var zero T
	values := []T{x, x / 3, zero, -zero, 1 / zero, zero / zero, 1e-45, 1e38}
	for _, a := range values {
		for _, b := range values {
			h = mix(h, floatOperators(a, b))
		}
	}
	return h
}

var loadFactor = 0.75

var floating = []func(int) int{
	func(x int) int { return everyPair(float64(x)) },
	func(x int) int { return everyPair(float32(x)) },
	func(x int) int {
		odd := uint64(x) + 1<<60 + 1<<36 + 1 // rounding twice would lose the last bit
		return exactly(float64(uint64(x)), float64(float32(odd)), float64(float32(int64(odd))), float64(int8(x)), float64(uint32(x)), float64(float32(float64(x)/7)))
	},
	func(x int) int {
		f := float64(x%100) / 3
		return mix(int(f), int(int8(f)), int(float32(f)), int(uint8(f+2.5)), int(uint64(float64(uint64(x)>>1)+1e18)), int(f/loadFactor))
	},
	func(x int) int {
		f := float64(x) / 2
		return exactly(math.Abs(f), math.Cbrt(f), math.Ceil(f), math.Exp(f), math.Exp2(f), math.Floor(f), math.Hypot(f, 3), math.Log(f), math.Log10(f),
			math.Log1p(f), math.Log2(f), math.Max(f, 1), math.Min(f, 1), math.Mod(f, 3), math.Pow(1.5, f), math.Round(f), math.RoundToEven(f), math.Sqrt(f), math.Trunc(f))
	},
	func(x int) int {
		f := float64(x) / 5
		whole, part := math.Modf(f)
		fraction, exponent := math.Frexp(f)
		return mix(exactly(whole, part, fraction, math.Ldexp(f, 3), math.Copysign(2, f), math.Pow10(x%9), math.Inf(x), math.Dim(f, 1), math.Logb(f), math.Nextafter(f, 9),
			float64(math.Float32frombits(uint32(x)<<23))), exponent, int(math.Float32bits(float32(f))), bit(math.Signbit(f), math.IsInf(1/f, 0), math.IsNaN(math.NaN())))
	},
	func(x int) int { return int(math.Pow(2, math.Ceil(math.Log2(float64(x&255))))) },
	func(x int) int {
		u := uint64(x)
		high, low := bits.Mul64(u, u)
		sum, carry := bits.Add64(u, u, 1)
		quotient, rest := bits.Div64(1, u, 7)
		return mix(int(high), int(low), int(sum), int(carry), int(quotient), int(rest), bits.OnesCount64(u), bits.TrailingZeros64(u), bits.LeadingZeros32(uint32(x)),
			int(bits.Reverse64(u)), int(bits.ReverseBytes64(u)), int(bits.RotateLeft64(u, -3)), int(bits.Rem64(u, u, 9)))
	},
}
