package lower

import "github.com/qproof/qproof/encode/internal/ir"

// copyCells copies n cells that belong to values of type t, as memmove does.
// A nil source stands for zeros. Unless all is private, it is a loop with one
// access a cell.
func (b *builder) copyCells(t *ir.Type, dst, src, n ir.Operand) {
	for t.Kind == ir.Array {
		t = t.Elem
	}
	if !t.Scalar() {
		t = nil
	}
	b.when(b.not(b.op(ir.TryCopy, b.boolean, t, dst, src, n)), func() {
		i, step, end := b.mutable(b.integer, zero), b.mutable(b.integer, number(1)), b.mutable(b.integer, n)
		gap := b.intOp(ir.Distance, src, dst)
		b.when(b.between(zero, gap, n), func() {
			b.move(cells{i, step, end}, cells{b.intOp(ir.Sub, n, number(1)), number(-1), number(-1)})
		})
		loop := b.newLabel()
		b.fallInto(loop)
		b.when(b.compare(ir.NotEqual, b.integer, i, end), func() {
			x := b.mutable(t, zero)
			b.when(b.compare(ir.NotEqual, b.pointer, src, zero), func() {
				b.into(cells{x}, ir.Instr{Op: ir.Load, Type: t, Args: cells{b.advance(src, i)}})
			})
			b.emit(ir.Instr{Op: ir.Store, Type: t, Args: cells{b.advance(dst, i), x}})
			b.assign(i, b.intOp(ir.Add, i, step))
			b.jump(loop)
		})
	})
}

// between tests low < x < high.
func (b *builder) between(low, x, high ir.Operand) ir.Operand {
	result := b.mutable(b.boolean, zero)
	b.when(b.compare(ir.Less, b.integer, low, x), func() { b.assign(result, b.compare(ir.Less, b.integer, x, high)) })
	return result
}

// cellCount returns the number of cells in n values of type t.
func (b *builder) cellCount(t *ir.Type, n ir.Operand) ir.Operand {
	if t.Cells == 1 {
		return n
	}
	return b.intOp(ir.Mul, n, number(t.Cells))
}
