package ir

import "math"

// MathFunctions holds the functions that a Math instruction can name. Those of one float
// ignore the second. A name in upper case is that of a function of package math, and the
// others are Go's own.
var MathFunctions = map[string]func(x, y float64) float64{
	"max":    func(x, y float64) float64 { return max(x, y) },
	"min":    func(x, y float64) float64 { return min(x, y) },
	"negate": func(x, _ float64) float64 { return -x },

	"Abs":         unary(math.Abs),
	"Cbrt":        unary(math.Cbrt),
	"Ceil":        unary(math.Ceil),
	"Exp":         unary(math.Exp),
	"Exp2":        unary(math.Exp2),
	"Floor":       unary(math.Floor),
	"Hypot":       math.Hypot,
	"Log":         unary(math.Log),
	"Log10":       unary(math.Log10),
	"Log1p":       unary(math.Log1p),
	"Log2":        unary(math.Log2),
	"Max":         math.Max,
	"Min":         math.Min,
	"Mod":         math.Mod,
	"Pow":         math.Pow,
	"Round":       unary(math.Round),
	"RoundToEven": unary(math.RoundToEven),
	"Sqrt":        unary(math.Sqrt),
	"Trunc":       unary(math.Trunc),
}

func unary(f func(float64) float64) func(x, y float64) float64 {
	return func(x, _ float64) float64 { return f(x) }
}
