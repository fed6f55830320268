package modular

import (
	"errors"

	"github.com/qproof/qproof/encode/internal/ir"
)

var errComputes = errors.New("code that looks at enqueued values, which is not data independent")

// execute runs one instruction.
func (p *path) execute(in *ir.Instr) (err error) {
	args := make([]value, len(in.Args))
	for n, a := range in.Args {
		if args[n] = constant(a.Constant); !a.IsConstant() {
			args[n] = p.registers[a.Register]
		}
	}
	next, results := in.Next, args
	switch in.Op {
	case ir.Nop, ir.Move:
	case ir.Loop:
		p.loop(in)
	case ir.Branch:
		c, ok := args[0].integer()
		if !ok {
			return errComputes
		}
		if !p.decide(ne(c, number(0))) {
			next = in.Else
		}
	case ir.Call, ir.Invoke:
		return p.call(in, args)
	case ir.Return:
		return p.returns(in, args)
	case ir.Panic:
		p.stop(Panic, in.Text, in)
	case ir.Assert:
		results, err = p.assert(in, args[0])
	default:
		results = make([]value, 1)
		results[0], err = p.evaluate(in, args)
	}
	if err != nil || p.ended {
		return err
	}
	for n, r := range in.Dst {
		if name := p.method.code.registers[r].Name; name != "" && results[n].kind != element {
			results[n].name = name
		}
		p.registers[r] = results[n]
	}
	p.pc, p.method.survived[in] = next, true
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
	case ir.Box:
		return p.wrap(in.Type, args)
	case ir.Refuse:
		return value{}, errors.New(in.Text)
	}
	switch {
	case in.Op <= ir.Shr && in.Op > ir.Move || in.Op == ir.FetchAnd || in.Op == ir.FetchOr:
		return value{}, errors.New("arithmetic other than adding, subtracting and scaling")
	case in.Op.Accesses():
		return p.access(in, args)
	}
	return value{}, errors.New("slices that are made or copied, func values, or work on strings")
}

func (p *path) equal(in *ir.Instr, a, b value) (bool, error) {
	if a.kind == fixed && !a.wrapped() || b.wrapped() {
		a, b = b, a
	}
	x, xOK := a.integer()
	y, yOK := b.integer()
	switch {
	case a.wrapped():
		return p.equalInterfaces(in, a, b)
	case a.kind == fixed && b.kind == fixed:
		return a.fixed == b.fixed, nil
	case xOK && yOK && x.small() && y.small():
		return p.decide(eq(x, y)), nil
	case b.isZero() && a.nullable():
		if a.kind == data {
			p.noteZeroTest(in)
		}
		return p.decide(a.isNull()), nil
	case a.kind == boxed && b.fixed.Form == ir.FormPointer && p.boxIsClients():
		return false, errComputes
	case b.isZero() && a.kind != numeric, a.kind == boxed && b.fixed.Form == ir.FormPointer:
		return false, nil
	case a.kind == data && b.fixed.Form == ir.FormPointer:
		return false, p.requireOwn(p.program.IR().Element, b.fixed)
	case a.kind == link && b.kind == link && a.offset == b.offset:
		return p.decide(eq(a.expr, b.expr)), nil
	case a.nullable() && a.kind == b.kind && a.offset == b.offset:
		return p.sameData(in, a, b), nil
	case a.kind == data || b.kind == data:
		return false, errComputes
	}
	return false, errors.New("this comparison")
}

// sameData compares two enqueued values, or their boxes.
func (p *path) sameData(in *ir.Instr, a, b value) bool {
	if a.kind == data {
		p.mayTestZero, p.oneType = true, p.oneType || p.program.IR().Element.Kind == ir.Interface
	}
	if a.kind == data || p.boxIsClients() {
		// That values can be equal makes no difference, if none is ever compared with
		// another. It is enough to show that of the one that is tracked.
		const cause = "two different enqueued values are compared"
		for _, pair := range [][2]linear{{a.expr, b.expr}, {b.expr, a.expr}} {
			p.forbid(DataIndependence, cause, in, eq(pair[0], number(first)), eq(pair[1], number(other)))
		}
	}
	// Two other values may differ.
	return p.decide(eq(a.expr, b.expr)) && (p.decide(ne(a.expr, number(other))) || p.decide(eq(p.coin("same"), number(0))))
}

// field moves a pointer, which must not be nil, by some cells.
func (p *path) field(in *ir.Instr, v value, cells int32) (value, error) {
	switch {
	case v.isZero() || (v.kind == boxed || v.kind == link) && v.offset == 0 && p.decide(v.isNull()):
		p.stop(Panic, "nil dereference", in)
	case v.kind == fixed && v.fixed.Form == ir.FormPointer:
		v.fixed.Offset += cells
	case v.kind == boxed || v.kind == link || v.kind == private || v.kind == element:
		v.offset += cells
	case v.kind == data:
		return v, errComputes
	default:
		return v, errors.New("this pointer")
	}
	return v, nil
}
