package symbolic

import (
	"errors"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/modular/internal/linear"
)

// keepsData reports whether a conversion of an enqueued value loses nothing, and
// gives the same bits by whichever types the value has come.
func (p *path) keepsData(in *ir.Instr) bool {
	from, element := in.From, p.Program.IR().Element
	return in.Type.Bits >= element.Bits && (in.Type.Bits <= from.Bits || from.Signed == element.Signed)
}

// arithmetic evaluates a sum, difference, product, ordering or conversion.
func (p *path) arithmetic(in *ir.Instr, args []value) (value, error) {
	if in.Op == ir.Convert && args[0].kind == Data && p.keepsData(in) {
		return args[0], nil
	}
	var operands [2]linear.Expr
	for n, a := range args {
		x, ok := a.integer()
		switch {
		case a.kind == Data:
			return value{}, errComputes
		case !ok || in.Type.Kind != ir.Int:
			return value{}, errors.New("this operation on something other than integers")
		case in.Op == ir.Add && x.IsConstant() && in.Type.Bits == 32:
			x = linear.Const(int64(int32(x.Constant))) // adding ^uint32(0) subtracts
		case x.IsConstant() && x.Constant < 0 && !in.Type.Signed && in.Op != ir.Add && in.Op != ir.Convert:
			x = linear.Const(1 << 62)
		}
		if operands[n] = x; !x.SafeIn64Bits() {
			return value{}, errors.New("very large constants")
		}
	}
	if in.Op == ir.Less || in.Op == ir.LessEqual {
		return truth(p.order(in, operands[0], operands[1])), nil
	}
	n, err := p.calculate(in, operands[0], operands[1])
	v := integer(n)
	if in.Op == ir.Convert {
		v.name = args[0].name
	}
	return v, err
}

func (p *path) order(in *ir.Instr, x, y linear.Expr) bool {
	// The greatest numbers of 64 bits are negative here, which suits only sums.
	isHigh := func(n linear.Expr) bool {
		if p.isBoundless(n) {
			return p.decide(linear.Lt(n, linear.Const(0)))
		}
		p.forbid(SoundSteps, "an unsigned number near the top of its type is compared", in, linear.Lt(n, linear.Const(0)))
		return false
	}
	if !in.Type.Signed {
		if xHigh, yHigh := isHigh(x), isHigh(y); xHigh != yHigh {
			return yHigh
		}
	}
	if in.Op == ir.Less {
		return p.decide(linear.Lt(x, y))
	}
	return p.decide(linear.Le(x, y))
}

// calculate returns a result in unbounded integers, and notes how it may leave its type.
func (p *path) calculate(in *ir.Instr, x, y linear.Expr) (linear.Expr, error) {
	if x.IsConstant() && (in.Op == ir.Add || in.Op == ir.Mul) {
		x, y = y, x
	}
	result, rises, falls := x, true, true
	switch in.Op {
	case ir.Sub:
		y = y.Times(-1)
		fallthrough
	case ir.Add:
		if result = x.Plus(y); y.IsConstant() {
			rises, falls = y.Constant > 0, y.Constant < 0
		}
	case ir.Mul:
		if !y.IsConstant() {
			return result, errors.New("a product of two variables")
		}
		result = x.Times(y.Constant)
	case ir.Convert:
		least, greatest := in.Type.Range()
		low, high := in.From.Range()
		rises, falls = high > greatest, low < least
	}
	switch {
	case in.Type.Bits < 32 || !result.SafeIn64Bits() || in.Type.Bits == 32 && !result.SafeIn32Bits():
		return result, errors.New("arithmetic that can soon overflow")
	case p.isBoundless(result) && (rises || falls):
		return result.Plus(p.coin("wrapped")), nil // if it wraps round, it may be anything
	case p.isBoundless(result):
		return result, nil
	case !in.Type.Signed:
		p.forbid(SoundSteps, "an unsigned number goes below zero", in, linear.Lt(result, linear.Const(0)))
	}
	p.mayOverflow(in, result, rises, falls && in.Type.Signed)
	return result, nil
}
