package lower

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

const complexNumber = "complex number"

// expression emits an instruction that has a value.
func (f *body) expression(v ssa.Value) cells {
	switch v := v.(type) {
	case *ssa.Alloc:
		return cells{f.alloc(f.pointee(v.Type()), v.Comment)}
	case *ssa.Call:
		if selfTailCall(v) {
			return f.tailCall(v)
		}
		return f.call(&v.Call)
	case *ssa.BinOp:
		return f.binary(v)
	case *ssa.UnOp:
		return f.unary(v)
	case *ssa.ChangeType:
		return f.value(v.X)
	case *ssa.ChangeInterface:
		return f.value(v.X)
	case *ssa.Convert:
		return f.convert(v)
	case *ssa.MakeInterface:
		return f.box(f.typeOf(v.X.Type()), f.value(v.X))
	case *ssa.TypeAssert:
		return f.typeAssert(v)
	case *ssa.MakeClosure:
		return f.closure(v.Fn.(*ssa.Function), f.each(v.Bindings))
	case *ssa.Extract:
		return f.extract(v)
	}
	return f.selection(v)
}

// constructName names an unsupported instruction as a user would.
func constructName(in ssa.Instruction) string {
	if _, ok := in.(*ssa.Range); ok {
		return "range over a string"
	}
	return in.String()
}

func (f *body) extract(v *ssa.Extract) cells {
	tuple, start := v.Tuple.Type().(*types.Tuple), 0
	for i := range v.Index {
		start += len(f.registerTypes(tuple.At(i).Type()))
	}
	return f.value(v.Tuple)[start:][:len(f.registerTypes(v.Type()))]
}

// operators maps x > y to Less, for which the operands must change places.
var operators = map[token.Token]ir.Op{
	token.ADD: ir.Add, token.SUB: ir.Sub, token.MUL: ir.Mul, token.QUO: ir.Div, token.REM: ir.Rem,
	token.AND: ir.And, token.OR: ir.Or, token.XOR: ir.Xor, token.AND_NOT: ir.AndNot,
	token.SHL: ir.Shl, token.SHR: ir.Shr, token.EQL: ir.Equal, token.NEQ: ir.NotEqual,
	token.LSS: ir.Less, token.LEQ: ir.LessEqual, token.GTR: ir.Less, token.GEQ: ir.LessEqual,
}

func (f *body) binary(v *ssa.BinOp) cells {
	t := f.typeOf(v.X.Type())
	if b, ok := t.Go.Underlying().(*types.Basic); ok && b.Info()&types.IsComplex != 0 {
		return f.refuse(complexNumber)
	}
	if !t.Scalar() {
		return f.compareCells(v, t)
	}
	x, y := f.scalar(v.X), f.scalar(v.Y)
	switch v.Op {
	case token.EQL, token.NEQ, token.LSS, token.LEQ:
		return cells{f.compare(operators[v.Op], t, x, y)}
	case token.GTR, token.GEQ:
		return cells{f.compare(operators[v.Op], t, y, x)}
	case token.SHL, token.SHR:
		if by := f.typeOf(v.Y.Type()); by.Signed && (!y.IsConstant() || y.Constant.Bits < 0) {
			f.panicIf(f.compare(ir.Less, by, y, zero), "negative shift amount")
		}
	}
	return cells{f.op(operators[v.Op], t, t, x, y)}
}

// compareCells compares structs or arrays up to their first difference.
func (f *body) compareCells(v *ssa.BinOp, t *ir.Type) cells {
	if large(t) {
		return f.refuse(fmt.Sprintf("comparison of values of over %d cells", ir.MaxFlat))
	}
	x, y := f.value(v.X), f.value(v.Y)
	result, done := f.mutable(f.boolean, ir.Constant(ir.Boolean(v.Op == token.NEQ))), f.newLabel()
	for i := range x {
		f.when(f.compare(ir.NotEqual, t.Cell(int64(i)), x[i], y[i]), func() { f.jump(done) })
	}
	f.assign(result, ir.Constant(ir.Boolean(v.Op == token.EQL)))
	f.fallInto(done)
	return cells{result}
}

func (f *body) unary(v *ssa.UnOp) cells {
	t, x := f.typeOf(v.Type()), f.scalar(v.X)
	switch {
	case v.Op == token.MUL && t.Kind == ir.Array && !used(v):
		return nil // "for i := range array" does not read the array
	case v.Op == token.MUL:
		return f.load(t, x)
	case v.Op == token.NOT:
		return cells{f.not(x)}
	case t.Kind == ir.Float:
		return cells{f.math("negate", t, x)}
	case t.Kind != ir.Int:
		return f.refuse(complexNumber)
	case v.Op == token.SUB:
		return cells{f.op(ir.Sub, t, t, zero, x)}
	}
	return cells{f.op(ir.Xor, t, t, x, number(t.Wrap(-1)))}
}

func used(v ssa.Value) bool {
	return slices.ContainsFunc(*v.Referrers(), func(in ssa.Instruction) bool {
		_, comment := in.(*ssa.DebugRef)
		return !comment
	})
}

func (f *body) convert(v *ssa.Convert) cells {
	from, to, x := f.typeOf(v.X.Type()), f.typeOf(v.Type()), f.scalar(v.X)
	_, typed := to.Go.Underlying().(*types.Pointer)
	switch {
	case isNumber(from) && isNumber(to):
		return cells{f.yield(to, ir.Instr{Op: ir.Convert, Type: to, From: from, Args: cells{x}})}
	case from.Kind == ir.Pointer && typed:
		return cells{f.op(ir.Cast, to, f.pointee(to.Go), x)}
	case from.Kind == to.Kind && (to.Kind == ir.Pointer || to.Kind == ir.String || to.Kind == ir.Bool):
		return cells{x}
	case from.Kind == ir.Pointer || to.Kind == ir.Pointer:
		return f.convertAddress(v, x)
	case from.Kind == ir.Opaque || to.Kind == ir.Opaque:
		return f.refuse(complexNumber)
	}
	return f.refuse(fmt.Sprintf("conversion from %s to %s", from.Name, to.Name))
}

func (b *builder) box(t *ir.Type, x cells) cells {
	if large(t) {
		return b.refuse(fmt.Sprintf("a value of over %d cells in an interface", ir.MaxFlat))
	}
	return cells{b.op(ir.Box, b.anything, t, x...)}
}

// assert returns the cells of x.(t) and whether the assertion holds.
func (b *builder) assert(x ir.Operand, t *ir.Type) (cells, ir.Operand) {
	v, ok := b.variables(t.Go, ""), b.variable(b.boolean, "")
	b.into(append(slices.Clone(v), ok), ir.Instr{Op: ir.Assert, Type: t, Args: cells{x}})
	return v, ok
}

func (f *body) typeAssert(v *ssa.TypeAssert) cells {
	t := f.typeOf(v.AssertedType)
	x, ok := f.assert(f.scalar(v.X), t)
	if v.CommaOk {
		return append(x, ok)
	}
	f.panicIf(f.not(ok), "failed type assertion to "+t.Name)
	return x
}
