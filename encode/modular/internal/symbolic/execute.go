package symbolic

import (
	"errors"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/modular/internal/linear"
)

var (
	errComputes = errors.New("code that looks at enqueued values, which is not data independent")
	errInexact  = errors.New("a float, a clock's reading or a random number")
)

// execute runs one instruction.
func (p *path) execute(in *ir.Instr) (err error) {
	args := make([]value, len(in.Args))
	for n, a := range in.Args {
		if args[n] = constant(a.Constant); !a.IsConstant() {
			args[n] = p.registers[a.Register]
		}
	}
	if err := beyondProver(in, args); err != nil {
		return err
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
		if !p.decide(linear.Ne(c, linear.Const(0))) {
			next = in.Else
		}
	case ir.Call, ir.Invoke:
		return p.call(in, args)
	case ir.Return:
		return p.returns(in, args)
	case ir.Panic, ir.Fatal:
		p.stop(Panic, in.Text, in)
	case ir.Recovery:
		results = []value{{}} // no path follows a panic
	case ir.Refuse:
		p.stop(SoundSteps, "a run reaches unsupported code ("+in.Text+")", in)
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
		if name := p.method.body.registers[r].Name; name != "" && results[n].kind != element {
			results[n].name = name
		}
		p.registers[r] = results[n]
	}
	p.pc, p.method.survived[in] = next, true
	return nil
}

// beyondProver returns an error for an instruction that only the interpreter gives a meaning.
func beyondProver(in *ir.Instr, args []value) error {
	switch {
	case in.Op.Schedules():
		return errors.New("channels, goroutines, free choices and the other primitives that need a scheduler")
	case in.Op != ir.Move && slices.ContainsFunc(args, value.isInexact), isFloat(in.From), isFloat(in.Type) && in.Op != ir.Alloc:
		return errInexact
	}
	return nil
}

func isFloat(t *ir.Type) bool { return t != nil && t.Kind == ir.Float }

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
	}
	switch {
	case in.Op <= ir.Shr && in.Op > ir.Move || in.Op == ir.FetchAnd || in.Op == ir.FetchOr:
		return value{}, errors.New("arithmetic other than adding, subtracting and scaling")
	case in.Op.Accesses():
		return p.access(in, args)
	}
	return value{}, errors.New("slices that are made or copied, func values, pointer arithmetic, or work on strings")
}

func (p *path) equal(in *ir.Instr, a, b value) (bool, error) {
	if a.kind == fixed && !a.wrapped() || b.wrapped() {
		a, b = b, a
	}
	x, xOK := a.integer()
	y, yOK := b.integer()
	switch {
	case a.isInexact() || b.isInexact():
		return false, errInexact
	case a.wrapped():
		return p.equalInterfaces(in, a, b)
	case a.kind == fixed && b.kind == fixed:
		return a.fixed == b.fixed, nil
	case xOK && yOK && x.SafeIn64Bits() && y.SafeIn64Bits():
		return p.decide(linear.Eq(x, y)), nil
	case b.isZero() && a.nullable():
		if a.kind == Data {
			p.noteZeroTest(in)
		}
		return p.decide(a.isNull()), nil
	case a.kind == boxed && b.fixed.Form == ir.FormPointer && p.boxIsClients():
		return false, errComputes
	case b.isZero() && a.kind != Numeric, a.kind == boxed && b.fixed.Form == ir.FormPointer:
		return false, nil
	case a.kind == Data && b.fixed.Form == ir.FormPointer:
		return false, p.requireOwn(p.Program.IR().Element, b.fixed)
	case a.kind == Link && b.kind == Link && a.offset == b.offset:
		return p.decide(linear.Eq(a.expr, b.expr)), nil
	case a.nullable() && a.kind == b.kind && a.offset == b.offset:
		return p.sameData(in, a, b), nil
	case a.kind == Data || b.kind == Data:
		return false, errComputes
	}
	return false, errors.New("this comparison")
}

// sameData compares two enqueued values, or their boxes.
func (p *path) sameData(in *ir.Instr, a, b value) bool {
	if a.kind == Data {
		p.mayTestZero, p.oneType = true, p.oneType || p.Program.IR().Element.Kind == ir.Interface
	}
	if a.kind == Data || p.boxIsClients() {
		// That values can be equal makes no difference, if none is ever compared with
		// another. It is enough to show that of the one that is tracked.
		const cause = "two different enqueued values are compared"
		for _, pair := range [][2]linear.Expr{{a.expr, b.expr}, {b.expr, a.expr}} {
			p.forbid(DataIndependence, cause, in, linear.Eq(pair[0], linear.Const(V1)), linear.Eq(pair[1], linear.Const(Other)))
		}
	}
	// Two other values may differ.
	return p.decide(linear.Eq(a.expr, b.expr)) && (p.decide(linear.Ne(a.expr, linear.Const(Other))) || p.decide(linear.Eq(p.coin("same"), linear.Const(0))))
}

// field moves a pointer, which must not be nil, by some cells.
func (p *path) field(in *ir.Instr, v value, cells int32) (value, error) {
	switch {
	case v.isZero() || (v.kind == boxed || v.kind == Link) && v.offset == 0 && p.decide(v.isNull()):
		p.stop(Panic, "nil dereference", in)
	case v.kind == fixed && v.fixed.Form == ir.FormPointer:
		v.fixed.Offset += cells
	case v.kind == boxed || v.kind == Link || v.kind == private || v.kind == element:
		v.offset += cells
	case v.kind == Data:
		return v, errComputes
	default:
		return v, errors.New("this pointer")
	}
	return v, nil
}
