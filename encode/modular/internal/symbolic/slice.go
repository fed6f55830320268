package symbolic

import (
	"errors"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/modular/internal/linear"
)

// slice evaluates an instruction on a slice or an array.
func (p *path) slice(in *ir.Instr, args []value) (value, error) {
	s := args[0]
	if s.kind == private {
		return privateSlice(in, args)
	}
	if in.Op == ir.View && s.kind == fixed && s.fixed.Form == ir.FormPointer {
		n := linear.Const(args[1].fixed.Bits)
		return value{kind: sliced, fixed: s.fixed, expr: n, limit: n}, nil
	}
	switch {
	case s.kind == Data:
		return s, errComputes
	case s.kind != sliced:
		return s, errors.New("a slice or array that the constructor did not make")
	case in.Op == ir.Len:
		return integer(s.expr.Minus(s.start)), nil
	case in.Op == ir.Cap:
		return integer(s.limit.Minus(s.start)), nil
	}
	var bounds []linear.Expr
	for _, a := range args[1:] {
		n, ok := a.integer()
		if bounds = append(bounds, s.start.Plus(n)); !ok || !n.SafeIn64Bits() {
			return s, errors.New("this index")
		}
	}
	p.require(linear.Le(s.start, bounds[0]), "a negative index", in)
	if in.Op == ir.Index && s.limit.Same(linear.Const(0)) {
		p.stop(Panic, "an index out of range", in)
		return s, nil
	} else if in.Op == ir.Index {
		p.require(linear.Lt(bounds[0], s.expr), "an index out of range", in)
		a, err := p.arrayOf(s, in.Type.Cells)
		return value{kind: element, array: a, expr: bounds[0], name: args[1].name}, err
	}
	low, high := bounds[0], bounds[1]
	if !bounds[2].Same(s.limit) {
		return s, errors.New("a slice expression with a third index")
	}
	p.require(linear.Le(low, high), "slice bounds out of range", in)
	p.require(linear.Le(high, s.limit), "slice bounds out of range", in)
	s.start, s.expr, s.name = low, high, args[2].name
	return s, nil
}

// privateSlice follows an array that is not shared, such as the arguments of a
// variadic call, as far as indexing it by constants.
func privateSlice(in *ir.Instr, args []value) (value, error) {
	s, last := args[0], args[len(args)-1]
	switch n := last.fixed.Bits; {
	case in.Op == ir.View:
		s.limit = linear.Const(n)
	case in.Op == ir.Len || in.Op == ir.Cap:
		return integer(s.limit), nil
	case in.Op == ir.Index && last.kind == fixed && 0 <= n && n < s.limit.Constant:
		s.offset, s.limit = s.offset+int32(n*in.Type.Cells), linear.Expr{}
	case in.Op != ir.Reslice || !args[1].isZero() || args[2].key() != integer(s.limit).key() || last.key() != args[2].key():
		return s, errors.New("this use of a local array")
	}
	return s, nil
}
