package lower

import (
	"go/constant"
	"go/token"

	"github.com/qproof/qproof/encode/internal/ir"
)

// init adds the intrinsics of package math. Its other functions are plain Go on top of these.
func init() {
	for name := range ir.MathFunctions {
		if token.IsExported(name) {
			intrinsics["math."+name] = func(c libraryCall) cells { return cells{c.math(name, c.resultType(), c.args...)} }
		}
	}
	for _, name := range []string{"Float32bits", "Float32frombits", "Float64bits", "Float64frombits"} {
		intrinsics["math."+name] = libraryCall.reinterpret
	}
}

func isNumber(t *ir.Type) bool { return t.Kind == ir.Int || t.Kind == ir.Float }

// math applies one of ir.MathFunctions to floats of type t.
func (b *builder) math(name string, t *ir.Type, args ...ir.Operand) ir.Operand {
	return b.yield(t, ir.Instr{Op: ir.Math, Type: t, Text: name, Args: args})
}

func (c libraryCall) resultType() *ir.Type {
	return c.typeOf(c.callee.Signature.Results().At(0).Type())
}

func (c libraryCall) reinterpret() cells {
	from, to := c.typeOf(c.callee.Signature.Params().At(0).Type()), c.resultType()
	return cells{c.yield(to, ir.Instr{Op: ir.Reinterpret, Type: to, From: from, Args: c.args})}
}

// floatConstant rounds an exact constant to the float type t. No constant is negative zero.
func floatConstant(t *ir.Type, exact constant.Value) ir.Operand {
	f, _ := constant.Float64Val(exact)
	if t.Bits == 32 {
		short, _ := constant.Float32Val(exact)
		f = float64(short)
	}
	if f == 0 {
		return zero
	}
	return ir.Constant(ir.Floating(f))
}
