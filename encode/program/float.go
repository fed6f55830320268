package program

import (
	"fmt"
	"math"

	"github.com/qproof/qproof/encode/internal/ir"
)

// usesFloats reports whether arithmetic, a comparison or a conversion takes or yields a float.
func usesFloats(in *ir.Instr) bool {
	return in.Type.Kind == ir.Float || in.From != nil && in.From.Kind == ir.Float
}

// evalFloat evaluates an instruction that usesFloats, other than a test for equality.
func (r *runner) evalFloat(in *ir.Instr, x, y Value) Value {
	x, y = r.compute(x), r.compute(y)
	var result Value
	switch in.Op {
	case ir.Less:
		return ir.Boolean(x.Float() < y.Float())
	case ir.LessEqual:
		return ir.Boolean(x.Float() <= y.Float())
	case ir.Convert:
		result = r.convertFloat(x, in.From, in.Type)
	case ir.Reinterpret:
		result = reinterpret(x, in.Type)
	default:
		// For these, rounding to 64 bits and then to 32 is the same as rounding once.
		result = rounded(in.Type, applyFloat(in, x.Float(), y.Float()))
	}
	return marked(result, x.Data || y.Data)
}

func applyFloat(in *ir.Instr, x, y float64) float64 {
	switch in.Op {
	case ir.Add:
		return x + y
	case ir.Sub:
		return x - y
	case ir.Mul:
		return x * y
	case ir.Div:
		return x / y
	}
	return ir.MathFunctions[in.Text](x, y)
}

// rounded returns n as a float of type t.
func rounded[N int64 | uint64 | float64](t *ir.Type, n N) Value {
	if t.Bits == 32 {
		return ir.Floating(float64(float32(n)))
	}
	return ir.Floating(float64(n))
}

func (r *runner) convertFloat(v Value, from, to *ir.Type) Value {
	switch {
	case from.Kind == ir.Int && from.Signed:
		return rounded(to, v.Bits)
	case from.Kind == ir.Int:
		return rounded(to, uint64(v.Bits))
	case to.Kind == ir.Float:
		return rounded(to, v.Float())
	}
	switch whole, values := math.Trunc(v.Float()), math.Ldexp(1, int(to.Bits)); {
	case to.Signed && -values/2 <= whole && whole < values/2:
		return ir.Integer(int64(whole))
	case !to.Signed && 0 <= whole && whole < values:
		return ir.Integer(int64(uint64(whole)))
	}
	return r.refuse(fmt.Sprintf("conversion of a float that does not fit %s, whose result depends on the processor", to.Name))
}

// reinterpret gives the bits of a float as an unsigned integer of type to, or the reverse.
func reinterpret(v Value, to *ir.Type) Value {
	switch {
	case to.Kind == ir.Int && to.Bits == 32:
		return ir.Integer(int64(math.Float32bits(float32(v.Float()))))
	case to.Kind == ir.Int:
		return ir.Integer(v.Bits)
	case to.Bits == 32:
		return ir.Floating(float64(math.Float32frombits(uint32(v.Bits))))
	}
	return ir.Floating(v.Float())
}
