package modular

import (
	"errors"
	"fmt"

	"github.com/qproof/qproof/encode/internal/ir"
)

var errComputes = errors.New("code that looks at enqueued values, which is not data independent")

// execute runs one instruction.
func (p *path) execute(in *ir.Instr) error {
	args := make([]value, len(in.Args))
	for n, a := range in.Args {
		if args[n] = constant(a.Constant); !a.IsConstant() {
			args[n] = p.registers[a.Register]
		}
	}
	next, results := in.Next, args
	switch in.Op {
	case ir.Nop, ir.Loop, ir.Move:
	case ir.Branch:
		c, ok := args[0].integer()
		if !ok {
			return errComputes
		}
		if !p.decide(ne(c, number(0))) {
			next = in.Else
		}
	case ir.Return:
		return p.returns(in, args)
	case ir.Panic:
		p.stop(Panic, in.Text, in)
	default:
		v, err := p.evaluate(in, args)
		if err != nil {
			return err
		}
		results = []value{v}
	}
	if p.ended {
		return nil
	}
	for n, r := range in.Dst {
		if name := p.method.code.Registers[r].Name; name != "" && results[n].kind != element {
			results[n].name = name
		}
		p.registers[r] = results[n]
	}
	p.pc = next
	return nil
}

func (p *path) evaluate(in *ir.Instr, args []value) (value, error) {
	switch in.Op {
	case ir.Equal, ir.NotEqual:
		same, err := p.equal(in, args[0], args[1])
		return truth(same == (in.Op == ir.Equal)), err
	case ir.Add, ir.Sub, ir.Mul, ir.Less, ir.LessEqual, ir.Convert:
		return p.arithmetic(in, args)
	case ir.Alloc:
		p.objects = append(p.objects, object{made: in, cells: map[int32]value{}})
		return value{kind: private, object: len(p.objects) - 1}, nil
	case ir.FieldOf:
		return p.field(in, args[0], in.Offset)
	case ir.Cast:
		return args[0], nil // each access checks its cell's type
	case ir.View, ir.Len, ir.Cap, ir.Index, ir.Reslice:
		return p.slice(in, args)
	case ir.Load, ir.Store, ir.Swap, ir.CompareAndSwap, ir.FetchAdd:
		return p.access(in, args)
	case ir.Refuse:
		return value{}, errors.New(in.Text)
	}
	switch {
	case in.Op >= ir.Lock:
		return value{}, errors.New("locks")
	case in.Op.Calls():
		return value{}, errors.New("dynamic or recursive calls")
	case in.Op <= ir.Shr || in.Op.Accesses():
		return value{}, errors.New("arithmetic other than adding, subtracting and scaling")
	}
	return value{}, errors.New("slices that are made or copied, interfaces, closures or strings")
}

func (p *path) equal(in *ir.Instr, a, b value) (bool, error) {
	if a.isZero() {
		a, b = b, a
	}
	x, xOK := a.integer()
	y, yOK := b.integer()
	switch {
	case a.kind == fixed && b.kind == fixed && a.fixed.Form != ir.FormTuple:
		return a.fixed == b.fixed, nil
	case xOK && yOK && x.small() && y.small():
		return p.decide(eq(x, y)), nil
	case b.isZero() && a.holdsData():
		return p.decide(eq(a.expr, number(null))), nil
	case b.isZero() && a.kind != numeric:
		return false, nil
	case a.holdsData() && a.kind == b.kind && a.offset == b.offset:
		return p.sameData(in, a, b), nil
	case a.kind == data || b.kind == data:
		return false, errComputes
	}
	return false, errors.New("this comparison")
}

// sameData compares two enqueued values, or their boxes.
func (p *path) sameData(in *ir.Instr, a, b value) bool {
	if a.kind == data {
		// That values can be equal makes no difference, if none is ever compared with
		// another. It is enough to show that of the one that is tracked.
		const cause = "two different enqueued values are compared"
		for _, pair := range [][2]linear{{a.expr, b.expr}, {b.expr, a.expr}} {
			p.forbid(DataIndependence, cause, in, eq(pair[0], number(first)), eq(pair[1], number(other)))
		}
	}
	coin := variable(fmt.Sprint("coin_", p.pc)) // two other values may differ
	return p.decide(eq(a.expr, b.expr)) && (p.decide(ne(a.expr, number(other))) || p.decide(eq(coin, number(0))))
}

func (p *path) arithmetic(in *ir.Instr, args []value) (value, error) {
	if in.Op == ir.Convert && args[0].kind == data && in.Type.Bits >= p.program.IR().Element.Bits {
		return args[0], nil
	}
	var operands [2]linear
	for n, a := range args {
		x, ok := a.integer()
		switch {
		case a.kind == data:
			return value{}, errComputes
		case !ok || in.Type.Kind != ir.Int:
			return value{}, errors.New("this operation on something other than integers")
		case in.Op == ir.Add && x.isConstant() && in.Type.Bits == 32:
			x = number(int64(int32(x.constant))) // adding ^uint32(0) subtracts
		case x.isConstant() && x.constant < 0 && !in.Type.Signed && in.Op != ir.Add && in.Op != ir.Convert:
			x = number(1 << 62)
		}
		if operands[n] = x; !x.small() {
			return value{}, errors.New("very large constants")
		}
	}
	x, y := operands[0], operands[1]
	switch in.Op {
	case ir.Less:
		return truth(p.decide(lt(x, y))), nil
	case ir.LessEqual:
		return truth(p.decide(le(x, y))), nil
	case ir.Add:
		x = x.plus(y)
	case ir.Sub:
		x = x.minus(y)
	case ir.Mul:
		if x.isConstant() {
			x, y = y, x
		}
		if !y.isConstant() {
			return value{}, errors.New("a product of two variables")
		}
		x = x.times(y.constant)
	}
	// Counting past the top of a wide type is assumed not to happen. The other ways
	// to wrap round are within easy reach.
	if in.Type.Bits < 32 || !x.small() {
		return value{}, errors.New("arithmetic that can soon overflow")
	}
	if !in.Type.Signed {
		p.require(le(number(0), x), "an unsigned number goes below zero", in)
	}
	v := integer(x)
	if in.Op == ir.Convert {
		v.name = args[0].name
	}
	return v, nil
}

// field moves a pointer, which must not be nil, by some cells.
func (p *path) field(in *ir.Instr, v value, cells int32) (value, error) {
	switch {
	case v.isZero() || v.kind == boxed && p.decide(eq(v.expr, number(null))):
		p.stop(Panic, "nil dereference", in)
	case v.kind == fixed && v.fixed.Form == ir.FormPointer:
		v.fixed.Offset += cells
	case v.kind == boxed || v.kind == private || v.kind == element:
		v.offset += cells
	case v.kind == data:
		return v, errComputes
	default:
		return v, errors.New("this pointer")
	}
	return v, nil
}

func (p *path) slice(in *ir.Instr, args []value) (value, error) {
	s := args[0]
	if in.Op == ir.View && s.kind == fixed && s.fixed.Form == ir.FormPointer {
		return constant(ir.SliceAt(s.fixed, args[1].fixed.Bits, args[1].fixed.Bits)), nil
	}
	if s.kind == fixed && s.fixed.Form == ir.FormSlice {
		s = value{kind: prefix, fixed: s.fixed, whole: true, expr: number(s.fixed.Len())}
	}
	if s.kind != prefix || s.fixed.Len() != s.fixed.Cap() {
		return s, errors.New("a slice or array that the constructor did not make at its full length")
	}
	if in.Op == ir.Len || in.Op == ir.Cap && s.whole {
		return integer(s.expr), nil
	}
	bound := args[len(args)-1]
	if in.Op == ir.Reslice {
		bound = args[2]
	}
	n, ok := bound.integer()
	if !ok || !n.small() || in.Op == ir.Reslice && !args[1].isZero() {
		return s, errors.New("this use of a slice")
	}
	p.require(le(number(0), n), "a negative index", in)
	if in.Op == ir.Reslice {
		s.whole, s.expr, s.name = s.whole && n.same(s.expr), n, bound.name
		return s, nil
	}
	if !s.whole {
		p.require(lt(n, s.expr), "an index out of range", in)
	}
	a, err := p.arrayAt(s.fixed, in.Type.Cells)
	return value{kind: element, array: a, expr: n, name: bound.name}, err
}
