package lower

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// defers is the plan for a function's defer statements. Usually each return
// knows which of them ran, and simply makes the calls. Otherwise they are kept
// on a stack: an interface that holds one call's operands and the stack below.
type defers struct {
	statements []*ssa.Defer // dominators first
	dynamic    bool
	stack      ir.Operand
}

func (f *body) planDefers() {
	var returns []*ssa.BasicBlock
	for _, block := range reversePostorder(f.source) {
		for _, in := range block.Instrs {
			switch in := in.(type) {
			case *ssa.Defer:
				f.defers.statements = append(f.defers.statements, in)
			case *ssa.RunDefers:
				returns = append(returns, block)
			}
		}
	}
	for _, d := range f.defers.statements {
		block := d.Block()
		uncertain := func(r *ssa.BasicBlock) bool { return !block.Dominates(r) && reaches(block, r, nil) }
		if reaches(block, block, nil) || slices.ContainsFunc(returns, uncertain) {
			f.defers.dynamic, f.defers.stack = true, f.mutable(f.anything, zero)
			return
		}
	}
}

func (f *body) pushDefer(d *ssa.Defer) {
	switch callee := d.Call.StaticCallee(); {
	case d.DeferStack != nil:
		f.refuse("defer in a function that has one inside a range over a function")
	case callee != nil && recovers(callee):
		f.refuseRecover()
	case f.defers.dynamic:
		entry := append(cells{f.defers.stack}, slices.Concat(f.each(deferredOperands(d))...)...)
		if top := f.box(f.deferEntry(d), entry); top != nil {
			f.assign(f.defers.stack, top[0])
		}
	}
}

func recovers(fn *ssa.Function) bool {
	return slices.ContainsFunc(slices.Collect(instructions(fn)), func(in ssa.Instruction) bool {
		call, ok := in.(*ssa.Call)
		return ok && callsBuiltin(call, "recover")
	})
}

// refuseRecover refuses even on the way to a panic, which recover would stop.
func (b *builder) refuseRecover() cells {
	b.end(ir.Instr{Op: ir.Refuse, Text: "recover"})
	return nil
}

// deferredOperands lists the values that d must remember.
func deferredOperands(d *ssa.Defer) []ssa.Value {
	return slices.DeleteFunc(append([]ssa.Value{d.Call.Value}, d.Call.Args...), func(v ssa.Value) bool {
		_, computed := v.(ssa.Instruction)
		return !computed
	})
}

// deferEntry returns the type of the stack entries of d, and of no other
// statement of the function.
func (f *body) deferEntry(d *ssa.Defer) *ir.Type {
	name := fmt.Sprint("Below", slices.Index(f.defers.statements, d))
	fields := []*types.Var{types.NewField(token.NoPos, nil, name, f.anything.Go, false)}
	for i, v := range deferredOperands(d) {
		fields = append(fields, types.NewField(token.NoPos, nil, fmt.Sprint("Operand", i), v.Type(), false))
	}
	return f.typeOf(types.NewStruct(fields, nil))
}

func (f *body) runDefers(at *ssa.BasicBlock) {
	if !f.defers.dynamic {
		for _, d := range slices.Backward(f.defers.statements) {
			if d.Block().Dominates(at) {
				f.locate(d.Pos(), f.source)
				f.call(&d.Call)
			}
		}
		return
	}
	f.emit(ir.Instr{Op: ir.Loop})
	loop := f.last
	for _, d := range f.defers.statements {
		if t := f.deferEntry(d); !large(t) {
			entry, ok := f.assert(f.defers.stack, t)
			f.when(ok, func() {
				f.assign(f.defers.stack, entry[0])
				f.callDeferred(d, t, entry)
				f.jump(loop)
			})
		}
	}
}

func (f *body) callDeferred(d *ssa.Defer, t *ir.Type, entry cells) {
	outer := f.values
	f.values = map[ssa.Value]cells{}
	for _, v := range append([]ssa.Value{d.Call.Value}, d.Call.Args...) {
		f.values[v] = outer[v]
	}
	for i, v := range deferredOperands(d) {
		f.values[v] = f.field(t, entry, t.Fields[i+1])
	}
	f.locate(d.Pos(), f.source)
	f.call(&d.Call)
	f.values = outer
}
