package optimise

import "github.com/qproof/qproof/encode/internal/ir"

// A cell lies at a fixed offset in the object that the Alloc at index alloc made last.
type cell struct {
	alloc  int
	offset int32
}

// promote keeps in registers the objects that are only loaded and stored at
// fixed offsets, such as a backoff counter whose methods were inlined. Unlike
// memory, registers are subject to dead code removal and liveness.
func promote(f *ir.Function) {
	cells, escapes := findCells(f)
	local := func(a ir.Operand) (cell, bool) {
		p, ok := cells[a.Register]
		return p, ok && !escapes[p.alloc]
	}
	objects := map[int]ir.Instr{}
	for i := range f.Code {
		if in := &f.Code[i]; in.Op == ir.Alloc && !escapes[i] {
			objects[i] = *in
			in.Op, in.Dst = ir.Move, nil
		}
	}
	registers := map[cell]ir.Register{}
	register := func(p cell, t *ir.Type) ir.Register {
		if _, ok := registers[p]; !ok {
			object, zero := objects[p.alloc], &f.Code[p.alloc]
			name := object.Text + object.Type.Path(int64(p.offset))
			registers[p] = ir.Register(len(f.Registers))
			f.Registers = append(f.Registers, ir.Variable{Name: name, Type: t})
			zero.Dst, zero.Args = append(zero.Dst, registers[p]), append(zero.Args, ir.Constant(ir.Value{}))
		}
		return registers[p]
	}
	unguarded := false
	for i := range f.Code {
		in := &f.Code[i]
		if len(in.Args) == 0 {
			continue
		}
		p, ok := local(in.Args[0])
		if !ok {
			continue
		}
		p.offset += in.Offset
		unguarded, in.Guarded = unguarded || in.Guarded, false
		switch in.Op {
		case ir.Load:
			in.Op, in.Args = ir.Move, []ir.Operand{{Register: register(p, in.Type)}}
		case ir.Store:
			in.Op, in.Dst, in.Args = ir.Move, []ir.Register{register(p, in.Type)}, in.Args[1:]
		default:
			in.Op, in.Dst, in.Args = ir.Nop, nil, nil
		}
	}
	if unguarded {
		layOut(f) // a handler may have become unreachable
	}
}

// findCells finds the registers that point at a known cell, and the Allocs
// whose objects are used in any other way. Such a register has one definition,
// which dominates its uses and so comes before them in the layout.
func findCells(f *ir.Function) (cells map[ir.Register]cell, escapes map[int]bool) {
	cells, escapes = map[ir.Register]cell{}, map[int]bool{}
	for i := range f.Code {
		in := &f.Code[i]
		if in.Op == ir.Alloc {
			cells[in.Dst[0]] = cell{alloc: i}
		}
		for j, a := range in.Args {
			p, ok := cells[a.Register]
			switch {
			case !ok:
			case in.Op == ir.FieldOf:
				cells[in.Dst[0]] = cell{p.alloc, p.offset + in.Offset}
			case j > 0 || in.Op != ir.Load && in.Op != ir.Store:
				escapes[p.alloc] = true
			}
		}
	}
	return cells, escapes
}
