package program

import "github.com/qproof/qproof/encode/internal/ir"

// construct evaluates an instruction on pointers, interfaces or closures, and
// passes on those on slices and strings.
func (r *run) construct(in *ir.Instr, args []Value) Value {
	switch in.Op {
	case ir.Alloc:
		return r.allocate(ir.Layout{Type: in.Type, Count: 1})
	case ir.FieldOf:
		return r.pointer(args[0], in.Offset)
	case ir.Advance:
		return moved(r.use(args[0]), args[1].Bits)
	case ir.Distance:
		if args[0].Object != args[1].Object {
			return ir.Integer(ir.MaxCells)
		}
		return ir.Integer(int64(args[1].Offset - args[0].Offset))
	case ir.Cast:
		return r.cast(args[0], in.Type)
	case ir.TryCopy:
		return ir.Boolean(r.tryCopy(r.use(args[0]), r.use(args[1]), int32(args[2].Bits)))
	case ir.Box:
		return r.box(in.Type, args)
	case ir.Is:
		return r.is(args[0], args[1])
	case ir.Closure:
		return Value{Form: ir.FormFunc, Bits: int64(in.Callee.ID), Offset: r.newTuple(args)}
	}
	return r.sequence(in, args)
}

func (r *run) cast(p Value, t *ir.Type) Value {
	if p.Object != 0 && !r.layout(p.Object).Holds(int64(p.Offset), t) {
		return r.refuse(reinterpretation)
	}
	return p
}
