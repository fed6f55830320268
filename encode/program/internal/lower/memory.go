package lower

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// selection emits the instructions that make slices or select parts of values.
func (f *body) selection(v ssa.Value) cells {
	switch v := v.(type) {
	case *ssa.FieldAddr:
		return cells{f.fieldOf(f.scalar(v.X), f.pointee(v.X.Type()).Fields[v.Field].Offset)}
	case *ssa.Field:
		t := f.typeOf(v.X.Type())
		return f.field(t, f.value(v.X), t.Fields[v.Field])
	case *ssa.IndexAddr:
		s, elem := f.asSlice(v.X)
		return cells{f.op(ir.Index, f.typeOf(v.Type()), elem, s, f.scalar(v.Index))}
	case *ssa.Index:
		return f.index(v)
	case *ssa.MakeSlice:
		return cells{f.op(ir.MakeSlice, f.typeOf(v.Type()), f.pointee(v.Type()), f.scalar(v.Len), f.scalar(v.Cap))}
	case *ssa.Slice:
		return cells{f.reslice(v)}
	case *ssa.SliceToArrayPointer:
		s := f.scalar(v.X)
		short := f.compare(ir.Less, f.integer, f.intOp(ir.Len, s), number(f.pointee(v.Type()).Len))
		f.panicIf(short, "slice too short to convert to an array")
		return cells{f.advance(s, zero)}
	}
	return f.refuse(constructName(v.(ssa.Instruction)))
}

func (b *builder) alloc(t *ir.Type, name string) ir.Operand {
	if t.Cells > ir.MaxCells {
		b.refuse("an object of 2^31 cells or more")
	}
	return b.yield(b.pointer, ir.Instr{Op: ir.Alloc, Type: t, Text: name})
}

func (b *builder) fieldOf(p ir.Operand, offset int64) ir.Operand {
	return b.yield(b.pointer, ir.Instr{Op: ir.FieldOf, Args: cells{p}, Offset: int32(offset)})
}

func (b *builder) advance(p, by ir.Operand) ir.Operand {
	return b.op(ir.Advance, b.pointer, nil, p, by)
}

func (b *builder) load(t *ir.Type, p ir.Operand) (all cells) {
	if t.Cells == 0 || large(t) {
		p = b.fieldOf(p, 0) // checks for nil
	}
	if large(t) {
		snapshot := b.alloc(t, "")
		b.copyCells(t, snapshot, p, number(t.Cells))
		return cells{snapshot}
	}
	for i := range t.Cells {
		all = append(all, b.yield(t.Cell(i), ir.Instr{Op: ir.Load, Type: t.Cell(i), Args: cells{p}, Offset: int32(i)}))
	}
	return all
}

func (b *builder) store(t *ir.Type, p ir.Operand, x cells) {
	if t.Cells == 0 || large(t) {
		p = b.fieldOf(p, 0) // checks for nil
	}
	if large(t) {
		b.copyCells(t, p, x[0], number(t.Cells))
		return
	}
	for i, cell := range x {
		b.emit(ir.Instr{Op: ir.Store, Type: t.Cell(int64(i)), Args: cells{p, cell}, Offset: int32(i)})
	}
}

// inMemory returns a pointer to a private copy of x.
func (b *builder) inMemory(t *ir.Type, x cells) ir.Operand {
	p := b.alloc(t, "")
	b.store(t, p, x)
	return p
}

func (b *builder) field(t *ir.Type, x cells, field ir.Field) cells {
	if large(t) {
		return b.load(field.Type, b.fieldOf(b.inMemory(t, x), field.Offset))
	}
	return x[field.Offset:][:field.Cells]
}

func (f *body) index(v *ssa.Index) cells {
	t, i := f.typeOf(v.X.Type()), f.scalar(v.Index)
	if t.Kind == ir.String {
		return cells{f.op(ir.Byte, f.typeOf(v.Type()), t, f.scalar(v.X), i)}
	}
	s := f.view(t, f.inMemory(t, f.value(v.X)))
	return f.load(t.Elem, f.op(ir.Index, f.pointer, t.Elem, s, i))
}

func (b *builder) view(array *ir.Type, p ir.Operand) ir.Operand {
	if array.Len > ir.MaxCells {
		b.refuse("an array of 2^31 elements or more")
	}
	return b.op(ir.View, b.typeOf(types.NewSlice(array.Elem.Go)), array.Elem, p, number(array.Len))
}

// asSlice returns a slice, or the array that v points at as one, and its element type.
func (f *body) asSlice(v ssa.Value) (ir.Operand, *ir.Type) {
	t := f.pointee(v.Type())
	if f.typeOf(v.Type()).Kind == ir.Slice {
		return f.scalar(v), t
	}
	return f.view(t, f.scalar(v)), t.Elem
}

func (f *body) reslice(v *ssa.Slice) ir.Operand {
	t, low := f.typeOf(v.Type()), zero
	if v.Low != nil {
		low = f.scalar(v.Low)
	}
	bound := func(given ssa.Value, otherwise ir.Op, of ir.Operand) ir.Operand {
		if given != nil {
			return f.scalar(given)
		}
		return f.intOp(otherwise, of)
	}
	if t.Kind == ir.String {
		s := f.scalar(v.X)
		return f.op(ir.Substring, t, t, s, low, bound(v.High, ir.Len, s))
	}
	s, elem := f.asSlice(v.X)
	return f.op(ir.Reslice, t, elem, s, low, bound(v.High, ir.Len, s), bound(v.Max, ir.Cap, s))
}
