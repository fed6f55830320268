package lower

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// maxInlined is the number of instructions beyond which a function's calls stay calls.
const maxInlined = 20000

func (f *body) call(c *ssa.CallCommon) cells {
	f.calls[c.Pos()] = true
	args := f.each(c.Args)
	if isWrapper(f.source) {
		f.offer = f.recovery
	}
	switch callee := c.Value.(type) {
	case *ssa.Builtin:
		if f.takeOffer(); callee.Name() == "recover" {
			return cells{f.recover()}
		}
		return f.callBuiltin(callee.Name(), c.Args, args)
	case *ssa.Function:
		if printers[qualifiedName(callee)] {
			return f.callPrinter(c, args)
		}
		return f.callStatic(callee, args, nil)
	}
	target := f.scalar(c.Value)
	if known, ok := f.closures[target.Register]; ok && !c.IsInvoke() {
		return f.callStatic(known.fn, args, known.captured)
	}
	in := ir.Instr{Op: ir.CallFunc, Args: append(cells{target}, slices.Concat(args...)...)}
	if c.IsInvoke() {
		f.methods[c.Method.Id()] = c.Method
		in.Op, in.Type, in.Text = ir.Invoke, f.typeOf(c.Value.Type()), c.Method.Id()
	} else {
		in.Type = f.typeOf(c.Value.Type().Underlying())
	}
	return f.callOut(in, c.Signature())
}

// callOut emits a call that is not inlined.
func (b *builder) callOut(in ir.Instr, sig *types.Signature) cells {
	if offer := b.takeOffer(); offer != nil {
		in.Deferred, in.Args = true, append(in.Args, offer.pending)
	}
	if b.at.panicking != "" {
		b.refuse("call") // emits the panic now: the callee may be unsupported, and cannot avert it
		return b.zeros(sig.Results())
	}
	return b.into(b.variables(sig.Results(), ""), in)
}

func (b *builder) callStatic(fn *ssa.Function, args, captured []cells) cells {
	offer := b.takeOffer() // not for the calls that an intrinsic makes
	results, byName := b.callByName(fn, args)
	switch {
	case byName:
	case len(fn.Blocks) == 0:
		b.refuse(describeBodiless(fn))
	case slices.Contains(b.inlining, fn) || len(b.fn.Code) > maxInlined:
		operands := slices.Concat(slices.Concat(args, captured)...)
		b.offer = offer
		return b.callOut(ir.Instr{Op: ir.Call, Callee: b.function(fn), Args: operands}, fn.Signature)
	default:
		b.offer = offer
		return b.inline(fn, args, captured, nil)
	}
	if results == nil {
		return b.zeros(fn.Signature.Results())
	}
	return results
}

func (f *body) tailCall(call *ssa.Call) cells {
	f.calls[call.Pos()] = true
	var params cells
	for _, p := range f.source.Params {
		params = append(params, f.values[p]...)
	}
	f.move(params, slices.Concat(f.each(call.Call.Args)...))
	f.jump(f.restart)
	return nil
}

// closure makes a func value. If every call of it can be inlined, it is dead code.
func (b *builder) closure(fn *ssa.Function, captured []cells) cells {
	sig := fn.Signature
	t := b.typeOf(types.NewSignatureType(nil, nil, nil, sig.Params(), sig.Results(), sig.Variadic()))
	v := b.yield(t, ir.Instr{Op: ir.Closure, Type: t, Callee: b.function(fn), Args: slices.Concat(captured...)})
	b.closures[v.Register] = closure{fn, captured}
	return cells{v}
}
