package program

import (
	"cmp"

	"github.com/qproof/qproof/encode/internal/ir"
)

const (
	maxString    = 1 << 16
	divideByZero = "integer divide by zero"
)

// evalArithmetic evaluates arithmetic, a comparison or a conversion.
func (r *runner) evalArithmetic(in *ir.Instr, args []Value) Value {
	switch {
	case in.Key:
		return ir.Boolean(r.equalKeys(args[0], args[1]) == (in.Op == ir.Equal))
	case in.Op == ir.Equal:
		return ir.Boolean(r.equal(args[0], args[1]))
	case in.Op == ir.NotEqual:
		return ir.Boolean(!r.equal(args[0], args[1]))
	case args[0].IsUnknown() || args[len(args)-1].IsUnknown():
		return r.evalUnknown(in, args[0], args[len(args)-1])
	case usesFloats(in):
		return r.evalFloat(in, args[0], args[len(args)-1])
	}
	switch in.Op {
	case ir.Convert:
		v := r.use(args[0])
		if e := r.code.Element; v.Data && (e.Kind != ir.Int || in.Type.Bits < e.Bits) {
			r.inspect(Computation)
		}
		return marked(ir.Integer(in.Type.Wrap(v.Bits)), v.Data)
	case ir.Less:
		return ir.Boolean(r.order(in.Type, args[0], args[1]) < 0)
	case ir.LessEqual:
		return ir.Boolean(r.order(in.Type, args[0], args[1]) <= 0)
	}
	return r.arithmetic(in.Op, in.Type, args[0], args[1])
}

// arithmetic keeps the data mark, so that a value which is encoded and decoded
// again is the client's own.
func (r *runner) arithmetic(op ir.Op, t *ir.Type, x, y Value) Value {
	if x.IsUnknown() || y.IsUnknown() {
		return r.unknownArithmetic(op, t, x, y)
	}
	x, y = r.compute(x), r.compute(y)
	switch {
	case t.Kind == ir.String && len(r.stringOf(x))+len(r.stringOf(y)) > maxString:
		return r.refuse("a string of over 64 KiB")
	case t.Kind == ir.String:
		return marked(r.newString(r.stringOf(x)+r.stringOf(y)), x.Data || y.Data)
	case (op == ir.Div || op == ir.Rem) && y.Bits == 0:
		return r.panicf(divideByZero)
	case t.Signed:
		return marked(ir.Integer(t.Wrap(apply(op, x.Bits, y.Bits))), x.Data || y.Data)
	}
	return marked(ir.Integer(t.Wrap(int64(apply(op, uint64(x.Bits), uint64(y.Bits))))), x.Data || y.Data)
}

func apply[T int64 | uint64](op ir.Op, x, y T) T {
	switch op {
	case ir.Add:
		return x + y
	case ir.Sub:
		return x - y
	case ir.Mul:
		return x * y
	case ir.Div:
		return x / y
	case ir.Rem:
		return x % y
	case ir.And:
		return x & y
	case ir.Or:
		return x | y
	case ir.Xor:
		return x ^ y
	case ir.AndNot:
		return x &^ y
	case ir.Shl:
		return x << uint64(y)
	}
	return x >> uint64(y)
}

func (r *runner) order(t *ir.Type, x, y Value) int {
	x, y = r.use(x), r.use(y)
	if x.Data || y.Data {
		r.compared(Ordering, x, y)
		if t.Signed != r.code.Element.Signed {
			r.inspect(Computation) // this is not the elements' own order
		}
	}
	switch {
	case t.Kind == ir.String:
		return cmp.Compare(r.stringOf(x), r.stringOf(y))
	case t.Signed:
		return cmp.Compare(x.Bits, y.Bits)
	}
	return cmp.Compare(uint64(x.Bits), uint64(y.Bits))
}
