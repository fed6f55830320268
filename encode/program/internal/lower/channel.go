package lower

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// onChan calls a method of runtime.Chan.
func (b *builder) onChan(method string, args ...cells) cells {
	return b.callStatic(b.modelMethod(b.modelType("Chan"), method), args, nil)
}

func (f *body) makeChan(v *ssa.MakeChan) cells {
	capacity := f.yield(f.integer, ir.Instr{Op: ir.Convert, Type: f.integer, From: f.typeOf(v.Size.Type()), Args: f.value(v.Size)})
	return f.callStatic(f.models().Func("MakeChan"), []cells{{capacity}, {number(f.pointee(v.Type()).Bytes)}}, nil)
}

// wrapper returns the struct in which an element of a channel goes in an interface. The element
// may itself be an interface, or a client's value, whose type must not be looked at.
func (l *lowerer) wrapper(channel ssa.Value) *ir.Type {
	element := types.NewField(token.NoPos, nil, "Element", l.pointee(channel.Type()).Go, false)
	return l.typeOf(types.NewStruct([]*types.Var{element}, nil))
}

func (f *body) wrap(channel, element ssa.Value) cells {
	if wrapped := f.box(f.wrapper(channel), f.value(element)); wrapped != nil {
		return wrapped
	}
	return cells{zero} // it was refused
}

// unwrap gives the zero element for a nil interface.
func (b *builder) unwrap(channel ssa.Value, wrapped ir.Operand) cells {
	t := b.wrapper(channel)
	if large(t) {
		return cells{b.alloc(t, "")} // none can have been sent
	}
	element, _ := b.assert(wrapped, t)
	return element
}

func (f *body) receive(v *ssa.UnOp) cells {
	f.calls[v.Pos()] = true
	results := f.onChan("Receive", f.value(v.X))
	element := f.unwrap(v.X, results[0])
	if v.CommaOk {
		return slices.Concat(element, results[1:])
	}
	return element
}

// selectCase returns what go/ssa expects: the index, whether a value was received, and a
// value for each receive. Only that of the chosen case is ever used.
func (f *body) selectCase(v *ssa.Select) cells {
	array := f.typeOf(types.NewArray(f.modelType("Case"), int64(len(v.States))))
	cases := f.alloc(array, "")
	for i, s := range v.States {
		fields := cells{f.scalar(s.Chan), zero, zero}
		if s.Dir == types.SendOnly {
			fields[1], fields[2] = ir.Constant(ir.Boolean(true)), f.wrap(s.Chan, s.Send)[0]
		}
		f.store(array.Elem, f.fieldOf(cases, int64(i)*array.Elem.Cells), fields)
	}
	args := []cells{{f.view(array, cases)}, {ir.Constant(ir.Boolean(v.Blocking))}}
	chosen := f.callStatic(f.models().Func("Select"), args, nil)
	results := cells{chosen[0], chosen[2]}
	for _, s := range v.States {
		if s.Dir == types.RecvOnly {
			results = append(results, f.unwrap(s.Chan, chosen[1])...)
		}
	}
	return results
}

// shared emits a call that is not inlined. runtime.Select is large, and every send and receive uses it.
func (c libraryCall) shared() cells {
	return c.into(c.variables(c.callee.Signature.Results(), ""), ir.Instr{Op: ir.Call, Callee: c.function(c.callee), Args: c.args})
}
