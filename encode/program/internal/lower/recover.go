package lower

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// Handlers cost states, so a program is first lowered without any, and again only if it
// turns out to call recover. Then a function with defer statements d1 and d2 gains this code:
//
//	after d2:  pending = Caught; goto unwind2
//	after d1:  pending = Caught; goto unwind1
//	unwind2:   the call of d2, with the handler "after d1"
//	unwind1:   the call of d1, with the caller's handler
//	           if pending != nil { Repanic pending }
//	           return the results as they stand
//
// Each of those calls is offered &pending, and a recover directly in the callee clears it.

// noHandler is the label of a function's entry, which is never a handler.
const noHandler label = 0

// A recovery is a panic that a deferred call may stop.
type recovery struct {
	pending  ir.Operand // points at the panic's value, which is nil once it is recovered
	mayBeNil bool       // in a function that is also called when there is no panic
}

// recovers reports whether the program is being lowered with handlers.
func (l *lowerer) recovers() bool { return l.out.RuntimeError != nil }

// withHandlers returns a new lowerer for a program that calls recover.
func (l *lowerer) withHandlers() *lowerer {
	l.restart()

	named := types.NewNamed(types.NewTypeName(token.NoPos, nil, "runtime.Error", nil), types.Typ[types.Int], nil)
	method := func(name string, results ...*types.Var) {
		receiver := types.NewParam(token.NoPos, nil, "", named)
		named.AddMethod(types.NewFunc(token.NoPos, nil, name, types.NewSignatureType(receiver, nil, nil, nil, types.NewTuple(results...), false)))
	}
	method("Error", types.NewParam(token.NoPos, nil, "", types.Typ[types.String]))
	method("RuntimeError")
	l.out.RuntimeError = l.typeOf(named)
	return l
}

func callsRecover(fn *ssa.Function) bool {
	for in := range instructions(fn) {
		if call, ok := in.(ssa.CallInstruction); ok && isRecover(call) {
			return true
		}
	}
	return false
}

func isRecover(call ssa.CallInstruction) bool {
	builtin, ok := call.Common().Value.(*ssa.Builtin)
	return ok && builtin.Name() == "recover"
}

// isWrapper reports whether go/ssa made fn only to pass a call on to a method. To recover,
// that method counts as called directly.
func isWrapper(fn *ssa.Function) bool {
	return slices.ContainsFunc([]string{"wrapper for", "bound method wrapper", "thunk for", "instantiation wrapper"}, func(kind string) bool {
		return strings.HasPrefix(fn.Synthetic, kind)
	})
}

// mayRecover reports whether the call of d could stop a panic.
func mayRecover(d *ssa.Defer) bool {
	if callee := d.Call.StaticCallee(); callee != nil {
		return callsRecover(callee) || isWrapper(callee)
	}
	_, builtin := d.Call.Value.(*ssa.Builtin)
	return !builtin || isRecover(d)
}

// noteRecover makes sure that a recover in the callee of d is met, even if every path
// from d panics, and so the call itself is never lowered.
func (f *body) noteRecover(d *ssa.Defer) {
	if c := &d.Call; c.IsInvoke() {
		f.methods[c.Method.Id()] = c.Method
		f.invoked = include(f.invoked, invocation{f.typeOf(c.Value.Type()), c.Method.Id()})
	} else if callee := c.StaticCallee(); callee != nil && isWrapper(callee) {
		f.function(callee)
	} else if callee != nil && callsRecover(callee) || isRecover(d) {
		f.metRecover = true
	}
}

// expectPanics begins the ir.Function for fn, which anything may call unless it is a driver.
func (b *builder) expectPanics(fn *ssa.Function) {
	b.callerMayRecover = b.recovers() && !slices.Contains([]*ssa.Function{b.driver.New, b.driver.Enq, b.driver.Deq}, fn)
	if b.callerMayRecover && (callsRecover(fn) || isWrapper(fn)) {
		b.offer = &recovery{b.yield(b.pointer, ir.Instr{Op: ir.Recovery}), true}
	}
}

func (b *builder) takeOffer() *recovery {
	offer := b.offer
	b.offer = nil
	return offer
}

// mayBeRecovered reports whether a panic somewhere in the function need not end the run.
func (f *body) mayBeRecovered() bool {
	return f.callerMayRecover || f.defers.outer != noHandler || f.defers.handlers != nil
}

func (f *body) planHandlers() {
	f.defers.outer = f.at.handler
	if f.mayBeRecovered() || f.recovers() && slices.ContainsFunc(f.defers.statements, mayRecover) {
		for range f.defers.statements {
			f.defers.handlers = append(f.defers.handlers, f.newLabel())
		}
	}
	if f.defers.handlers != nil {
		f.defers.pending = f.alloc(f.pendingType(), "")
	}
}

// handlerAfter returns where a panic goes if statement i is the last defer that has run.
// That is -1 if none has.
func (f *body) handlerAfter(i int) label {
	switch {
	case i < 0 || f.defers.handlers == nil:
		return f.defers.outer
	case f.defers.dynamic:
		return f.defers.handlers[0]
	}
	return f.defers.handlers[i]
}

// handlerAt returns where a panic goes at the start of a block.
func (f *body) handlerAt(block *ssa.BasicBlock) label {
	if f.defers.handlers != nil {
		for i, d := range slices.Backward(f.defers.statements) {
			if reaches(d.Block(), block, nil) {
				return f.handlerAfter(i)
			}
		}
	}
	return f.defers.outer
}

// pendingType returns that of a panic in progress: the results of a Caught.
func (l *lowerer) pendingType() *ir.Type {
	return l.typeOf(types.NewStruct([]*types.Var{
		types.NewField(token.NoPos, nil, "Value", l.anything.Go, false),
		types.NewField(token.NoPos, nil, "Cause", l.integer.Go, false),
	}, nil))
}

// emitHandlers emits the code that a panic runs in this function.
func (f *body) emitHandlers() {
	if f.defers.handlers == nil {
		return
	}
	t, offer, unwound := f.pendingType(), &recovery{pending: f.defers.pending}, f.newLabel()
	catch := func(handler label) {
		f.last, f.at.handler = handler, noHandler
		f.store(t, offer.pending, f.into(f.variables(t.Go, ""), ir.Instr{Op: ir.Caught}))
	}
	if f.defers.dynamic {
		catch(f.handlerAfter(0))
		f.at.handler = f.handlerAfter(0)
		f.popDefers(offer)
		f.jump(unwound)
	} else {
		unwind := map[int]label{-1: unwound}
		for i, d := range f.defers.statements {
			catch(f.handlerAfter(i))
			unwind[i] = f.newLabel()
			f.fallInto(unwind[i])
			below := f.lastDefer(d.Block(), i)
			f.at.handler = f.handlerAfter(below)
			f.callDeferred(d, offer)
			f.jump(unwind[below])
		}
	}
	f.last, f.at.handler = unwound, noHandler
	pending := f.load(t, offer.pending)
	f.at.handler = f.defers.outer
	f.when(f.compare(ir.NotEqual, f.anything, pending[0], zero), func() { f.end(ir.Instr{Op: ir.Repanic, Args: pending}) })
	for _, in := range f.source.Recover.Instrs {
		f.instruction(in)
	}
}

// panic emits a panic statement. Its value is kept only if a recover may get it.
func (f *body) panic(v ssa.Value) {
	in := ir.Instr{Op: ir.Panic, Text: panicMessage(v)}
	if f.mayBeRecovered() {
		in.Args = f.value(v)
	}
	f.end(in)
}

// recover emits a call of the builtin.
func (f *body) recover() ir.Operand {
	f.metRecover = true
	if f.recovery == nil {
		return zero
	}
	result, p := f.mutable(f.anything, zero), f.recovery.pending
	take := func() {
		f.move(cells{result}, f.load(f.anything, p))
		f.store(f.anything, p, cells{zero})
	}
	if f.recovery.mayBeNil {
		f.when(f.compare(ir.NotEqual, f.pointer, p, zero), take)
	} else {
		take()
	}
	return result
}
