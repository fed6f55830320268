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

	// handlers has, for each statement, where a panic goes once it has run. It is nil if no
	// recover could stop a panic, since the deferred calls then make no difference.
	handlers []label
	pending  ir.Operand // see recovery
	outer    label      // the handler of the function's caller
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
	if f.planHandlers(); f.defers.handlers != nil {
		returns = reversePostorder(f.source) // any block may panic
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
	if f.noteRecover(d); d.Call.IsInvoke() { // the method is looked up at once
		fault := ir.Instr{Op: ir.Panic, Text: "nil dereference"}
		if len(d.Call.Args) > 0 {
			fault.Args = cells{zero} // see noRecovery in package program
		}
		f.when(f.compare(ir.Equal, f.typeOf(d.Call.Value.Type()), f.scalar(d.Call.Value), zero), func() { f.end(fault) })
	}
	switch {
	case d.DeferStack != nil:
		f.refuse("defer in a function that has one inside a range over a function")
	case isRecover(d):
		f.refuse("defer recover(), which stops no panic of its own function")
	case f.defers.dynamic:
		entry := append(cells{f.defers.stack}, slices.Concat(f.each(deferredOperands(d))...)...)
		if top := f.box(f.deferEntry(d), entry); top != nil {
			f.assign(f.defers.stack, top[0])
		}
	}
	if f.defers.handlers != nil {
		f.at.handler = f.handlerAfter(slices.Index(f.defers.statements, d))
	}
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

// runDefers makes the deferred calls of a return statement.
func (f *body) runDefers(at *ssa.BasicBlock) {
	if f.defers.dynamic {
		f.popDefers(nil)
		return
	}
	for i, d := range slices.Backward(f.defers.statements) {
		if d.Block().Dominates(at) {
			f.at.handler = f.handlerAfter(f.lastDefer(d.Block(), i))
			f.callDeferred(d, nil)
		}
	}
}

// lastDefer returns the last of the first n statements that lies in block or dominates it,
// or -1. Unless the plan is dynamic, just those have run.
func (f *body) lastDefer(block *ssa.BasicBlock, n int) int {
	for n--; n >= 0 && !f.defers.statements[n].Block().Dominates(block); {
		n--
	}
	return n
}

// callDeferred makes the call of d, which may recover the given panic.
func (f *body) callDeferred(d *ssa.Defer, offer *recovery) {
	f.locate(d.Pos(), f.source)
	f.offer = offer
	f.call(&d.Call)
	f.offer = nil
}

// popDefers makes the calls that are on the stack.
func (f *body) popDefers(offer *recovery) {
	f.emit(ir.Instr{Op: ir.Loop})
	loop := f.last
	for _, d := range f.defers.statements {
		if t := f.deferEntry(d); !large(t) {
			entry, ok := f.assert(f.defers.stack, t)
			f.when(ok, func() {
				f.assign(f.defers.stack, entry[0])
				f.callEntry(d, t, entry, offer)
				f.jump(loop)
			})
		}
	}
}

func (f *body) callEntry(d *ssa.Defer, t *ir.Type, entry cells, offer *recovery) {
	outer := f.values
	f.values = map[ssa.Value]cells{}
	for _, v := range append([]ssa.Value{d.Call.Value}, d.Call.Args...) {
		f.values[v] = outer[v]
	}
	for i, v := range deferredOperands(d) {
		f.values[v] = f.field(t, entry, t.Fields[i+1])
	}
	f.callDeferred(d, offer)
	f.values = outer
}
