package lower

import (
	"cmp"
	"go/constant"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A body is one inlined copy of a function.
type body struct {
	*builder
	source *ssa.Function
	// only, if set, selects one initialiser from a package's init function.
	only map[ssa.Instruction]bool

	values  map[ssa.Value]cells
	labels  []label // by block index
	restart label   // where a self tail call goes
	exits   []exit
	defers  defers
	// recovery is the panic that a recover in this function may stop, if there can be one.
	recovery *recovery
}

// An exit is a return statement whose continuation is not known yet.
type exit struct {
	last    label
	results cells
}

// inline emits the code of fn, or the part of it in only, and returns its results.
func (b *builder) inline(fn *ssa.Function, args, captured []cells, only map[ssa.Instruction]bool) cells {
	caller := b.at
	b.inlining = append(b.inlining, fn)
	f := &body{builder: b, source: fn, only: only, values: map[ssa.Value]cells{}, recovery: b.takeOffer()}
	for i, v := range fn.FreeVars {
		f.values[v] = captured[i]
	}
	f.bind(args)
	f.planDefers()
	f.blocks()
	f.emitHandlers()
	b.inlining = b.inlining[:len(b.inlining)-1]
	b.at = caller
	return f.join()
}

// bind gives the parameters their values. They need registers of their own
// only if a tail call assigns to them.
func (f *body) bind(args []cells) {
	loops := slices.ContainsFunc(slices.Collect(instructions(f.source)), selfTailCall)
	for i, p := range f.source.Params {
		f.values[p] = args[i]
		if loops {
			f.values[p] = f.variables(p.Type(), p.Name())
			f.move(f.values[p], args[i])
		}
	}
	if loops {
		f.emit(ir.Instr{Op: ir.Loop})
		f.restart = f.last
	}
}

// blocks emits each block. A latch is a block from which an edge goes back to a loop's head.
func (f *body) blocks() {
	for range f.source.Blocks {
		f.labels = append(f.labels, f.newLabel())
	}
	for in := range instructions(f.source) {
		if phi, ok := in.(*ssa.Phi); ok {
			f.values[phi] = f.variables(phi.Type(), phi.Comment)
		}
	}
	f.jump(f.labels[0])
	order := reversePostorder(f.source)
	panics, inherited := certainPanics(order), f.at.panicking
	if f.mayBeRecovered() {
		panics = nil // what comes before such a panic matters
	}
	if f.defers.handlers != nil {
		inherited = ""
	}
	for i, block := range order {
		f.last = f.labels[block.Index]
		f.at.panicking, f.at.handler = cmp.Or(panics[block], inherited), f.handlerAt(block)
		latches := slices.DeleteFunc(slices.Clone(block.Preds), func(p *ssa.BasicBlock) bool {
			return !slices.Contains(order[i:], p)
		})
		if len(latches) > 0 && !counted(block, latches) {
			f.emit(ir.Instr{Op: ir.Loop})
		}
		for _, in := range block.Instrs {
			f.instruction(in)
		}
	}
}

func (f *body) selected(in ssa.Instruction) bool { return f.only == nil || f.only[in] }

func (f *body) instruction(in ssa.Instruction) {
	if load, ok := in.(*ssa.UnOp); ok && !load.Pos().IsValid() {
		f.locate(load.X.Pos(), f.source)
	}
	f.locate(in.Pos(), f.source)
	switch in := in.(type) {
	case *ssa.Phi: // edge sets it
	case *ssa.DebugRef:
		f.name(in)
	case *ssa.Jump:
		f.edge(in.Block(), 0)
	case *ssa.If:
		f.conditional(in)
	case *ssa.Return:
		results := slices.Concat(f.each(in.Results)...)
		f.exits = append(f.exits, exit{f.last, results})
	default:
		if f.selected(in) {
			f.statement(in)
		}
	}
}

// name gives nameless registers the name of the variable that they hold.
func (f *body) name(ref *ssa.DebugRef) {
	v, ok := ref.Object().(*types.Var)
	if !ok || ref.IsAddr || v.IsField() || v.Name() == "" {
		return
	}
	for i, cell := range f.values[ref.X] {
		if cell.IsConstant() {
			continue
		}
		// The second is go/ssa's name for the variable of a range over an integer.
		if name := f.fn.Registers[cell.Register].Name; name == "" || name == "rangeint.iter" {
			f.fn.Registers[cell.Register].Name = v.Name() + f.typeOf(ref.X.Type()).Path(int64(i))
		}
	}
}

// statement emits an instruction other than a jump, a branch or a return.
func (f *body) statement(in ssa.Instruction) {
	f.flow.note(in)
	if f.runtimeInstruction(in) {
		return
	}
	switch in := in.(type) {
	case ssa.Value:
		_, iterator := in.(*ssa.Range) // its type is go/ssa's own, and has no cells
		if f.values[in] = f.expression(in); f.values[in] == nil && !iterator {
			f.values[in] = f.zeros(in.Type())
		}
	case *ssa.Store:
		f.store(f.pointee(in.Addr.Type()), f.scalar(in.Addr), f.value(in.Val))
	case *ssa.Panic:
		f.panic(in.X)
	case *ssa.Defer:
		f.pushDefer(in)
	case *ssa.RunDefers:
		f.runDefers(in.Block())
	default:
		f.refuse(constructName(in))
	}
}

func (f *body) conditional(in *ssa.If) {
	if !f.selected(in) {
		// The branch is another initialiser's, so both arms lead to the rest.
		f.edge(in.Block(), 1)
		return
	}
	arms := []label{f.newLabel(), f.newLabel()}
	f.branch(f.scalar(in.Cond), arms[0], arms[1])
	for i, arm := range arms {
		f.last = arm
		f.edge(in.Block(), i)
	}
}

// edge goes to a successor of from, and sets its phis on the way.
func (f *body) edge(from *ssa.BasicBlock, successor int) {
	to := from.Succs[successor]
	var dst, src cells
	for _, in := range to.Instrs {
		if phi, ok := in.(*ssa.Phi); ok && f.selected(phi) {
			dst = append(dst, f.values[phi]...)
			src = append(src, f.value(phi.Edges[slices.Index(to.Preds, from)])...)
		}
	}
	f.move(dst, src)
	f.jump(f.labels[to.Index])
}

// join continues after the function's return statements.
func (f *body) join() cells {
	if len(f.exits) == 1 {
		f.last = f.exits[0].last
		return f.exits[0].results
	}
	results, done := f.variables(f.source.Signature.Results(), ""), f.newLabel()
	for _, e := range f.exits {
		f.last = e.last
		f.move(results, e.results)
		f.jump(done)
	}
	f.last = done
	return results
}

func (f *body) value(v ssa.Value) cells {
	switch v := v.(type) {
	case *ssa.Const:
		return f.constant(v)
	case *ssa.Function:
		return f.closure(v, nil)
	case *ssa.Global:
		if f.at.panicking != "" {
			f.refuse("global") // emits the panic now: the value may be unknown, and cannot avert it
			return cells{zero}
		}
		return cells{ir.Constant(ir.PointerTo(f.global(v)))}
	}
	return f.values[v]
}

func (f *body) scalar(v ssa.Value) ir.Operand { return f.value(v)[0] }

func (f *body) each(values []ssa.Value) (all []cells) {
	for _, v := range values {
		all = append(all, f.value(v))
	}
	return all
}

func (f *body) constant(c *ssa.Const) cells {
	switch t := f.typeOf(c.Type()); {
	case c.Value == nil:
	case t.Kind == ir.Bool:
		return cells{ir.Constant(ir.Boolean(constant.BoolVal(c.Value)))}
	case t.Kind == ir.String:
		return cells{f.text(constant.StringVal(c.Value))}
	case t.Kind == ir.Int && t.Signed:
		return cells{number(c.Int64())}
	case t.Kind == ir.Int:
		return cells{number(int64(c.Uint64()))}
	case t.Kind == ir.Float:
		return cells{floatConstant(t, c.Value)}
	case constant.Sign(c.Value) != 0:
		f.refuse(complexNumber)
	}
	return f.zeros(c.Type())
}
