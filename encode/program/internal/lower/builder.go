package lower

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// cells is a flattened value: one operand for each cell.
type cells = []ir.Operand

// A label is the index of an instruction.
type label = int32

const unreachable label = -1

var zero = ir.Constant(ir.Value{})

func number(n int64) ir.Operand { return ir.Constant(ir.Integer(n)) }

// A location says where the code being emitted lies. An inlined call starts with its caller's.
type location struct {
	position, origin ir.Position
	// panicking is set if every path from here ends in a panic, and is that panic's message.
	panicking string
	// handler is where a panic goes, or noHandler if it leaves the ir.Function.
	handler label
}

// A closure is a func value whose making the builder has seen.
type closure struct {
	fn       *ssa.Function
	captured []cells
}

// A builder emits the code of one ir.Function.
type builder struct {
	*lowerer
	fn       *ir.Function
	last     label // the instruction that the next one follows
	at       location
	inlining []*ssa.Function
	closures map[ir.Register]closure

	// callerMayRecover is set if a panic that leaves fn need not end the run.
	callerMayRecover bool
	// offer is what the call that is about to be emitted may recover, if anything.
	offer *recovery
}

func (l *lowerer) newBuilder(fn *ir.Function) *builder {
	b := &builder{lowerer: l, fn: fn, closures: map[ir.Register]closure{}}
	b.last = b.newLabel()
	return b
}

func (b *builder) newLabel() label {
	b.fn.Code = append(b.fn.Code, ir.Instr{})
	return label(len(b.fn.Code) - 1)
}

func (b *builder) jump(to label) {
	if b.last != unreachable {
		b.fn.Code[b.last].Next = to
	}
	b.last = unreachable
}

// fallInto continues at l, which other paths may reach too.
func (b *builder) fallInto(l label) {
	b.jump(l)
	b.last = l
}

func (b *builder) emit(in ir.Instr) {
	in.Args = slices.Clone(in.Args) // the optimiser edits them in place
	in.Position, in.Origin = b.at.position, b.at.origin
	if b.at.handler != noHandler && in.MayPanic() {
		in.Guarded, in.Else = true, b.at.handler
	}
	l := b.newLabel()
	b.fn.Code[l] = in
	b.fallInto(l)
}

// end emits an instruction that nothing follows.
func (b *builder) end(in ir.Instr) {
	b.emit(in)
	b.last = unreachable
}

func (b *builder) branch(condition ir.Operand, then, otherwise label) {
	switch {
	case !condition.IsConstant():
		b.emit(ir.Instr{Op: ir.Branch, Args: cells{condition}, Else: otherwise})
		b.jump(then)
	case condition == zero:
		b.jump(otherwise)
	default:
		b.jump(then)
	}
}

// when emits code that runs only if condition holds.
func (b *builder) when(condition ir.Operand, body func()) {
	then, done := b.newLabel(), b.newLabel()
	b.branch(condition, then, done)
	b.last = then
	body()
	b.fallInto(done)
}

func (b *builder) panicIf(condition ir.Operand, message string) {
	b.when(condition, func() { b.end(ir.Instr{Op: ir.Panic, Text: message}) })
}

// refuse emits an unsupported construct, or the panic in which the code must end anyway.
// It returns no value, which the caller may pass on: what follows is unreachable.
func (b *builder) refuse(construct string) cells {
	if b.at.panicking != "" {
		b.end(ir.Instr{Op: ir.Panic, Text: b.at.panicking})
	} else {
		b.emit(ir.Instr{Op: ir.Refuse, Text: construct}) // its Next is only for pastRefusals
	}
	return nil
}

func (b *builder) variable(t *ir.Type, name string) ir.Operand {
	b.fn.Registers = append(b.fn.Registers, ir.Variable{Name: name, Type: t})
	return ir.Operand{Register: ir.Register(len(b.fn.Registers) - 1)}
}

// variables returns new registers for a value of type g.
func (b *builder) variables(g types.Type, name string) (all cells) {
	for i, t := range b.registerTypes(g) {
		path := ""
		if name != "" {
			path = name + b.typeOf(g).Path(int64(i))
		}
		all = append(all, b.variable(t, path))
	}
	return all
}

func (b *builder) zeros(g types.Type) cells {
	return slices.Repeat(cells{zero}, len(b.registerTypes(g)))
}

// into emits in with its results in dst, and returns dst.
func (b *builder) into(dst cells, in ir.Instr) cells {
	for _, d := range dst {
		in.Dst = append(in.Dst, d.Register)
	}
	b.emit(in)
	return dst
}

// yield emits in with one result, of type t.
func (b *builder) yield(t *ir.Type, in ir.Instr) ir.Operand {
	return b.into(cells{b.variable(t, "")}, in)[0]
}

// op emits an instruction that works on type on and yields type result.
func (b *builder) op(op ir.Op, result, on *ir.Type, args ...ir.Operand) ir.Operand {
	return b.yield(result, ir.Instr{Op: op, Type: on, Args: args})
}

// intOp emits an instruction that yields an int.
func (b *builder) intOp(op ir.Op, args ...ir.Operand) ir.Operand {
	return b.op(op, b.integer, b.integer, args...)
}

// compare emits a comparison.
func (b *builder) compare(op ir.Op, on *ir.Type, x, y ir.Operand) ir.Operand {
	return b.op(op, b.boolean, on, x, y)
}

func (b *builder) not(x ir.Operand) ir.Operand { return b.compare(ir.Equal, b.boolean, x, zero) }

func (b *builder) move(dst, src cells) { b.into(dst, ir.Instr{Op: ir.Move, Args: src}) }

// mutable returns a new register that starts as x.
func (b *builder) mutable(t *ir.Type, x ir.Operand) ir.Operand { return b.op(ir.Move, t, t, x) }

func (b *builder) assign(dst, src ir.Operand) { b.move(cells{dst}, cells{src}) }
