package lower

import "github.com/qproof/qproof/encode/internal/ir"

// init adds the intrinsics of sync/atomic, which has most verbs both as a method, such
// as Int32.Add, and as a function, such as AddInt32.
func init() {
	integers := []string{"Int32", "Int64", "Uint32", "Uint64", "Uintptr"}
	all := append([]string{"Pointer", "Bool", "Value"}, integers...)
	add := func(verb string, emit intrinsic, of []string) {
		for _, name := range of {
			intrinsics["sync/atomic."+name+"."+verb] = emit
			if name != "Bool" && name != "Value" {
				intrinsics["sync/atomic."+verb+name] = emit
			}
		}
	}
	add("Load", access(ir.Load), all)
	add("Store", libraryCall.atomicStore, all)
	add("Swap", access(ir.Swap), all)
	add("CompareAndSwap", access(ir.CompareAndSwap), all)
	add("Add", libraryCall.atomicAdd, integers)
	add("And", access(ir.FetchAnd), integers)
	add("Or", access(ir.FetchOr), integers)
}

// access returns the intrinsic that is one atomic op on the cell at the first argument.
func access(op ir.Op) intrinsic {
	return func(c libraryCall) cells {
		in := ir.Instr{Op: op, Type: c.target(), Args: c.args, Atomic: true}
		return c.into(c.variables(c.callee.Signature.Results(), ""), in)
	}
}

// atomicStore is a Swap for an atomic.Value, which checks the type of what it held.
func (c libraryCall) atomicStore() cells {
	if t := c.target(); t.Kind == ir.Interface {
		c.yield(t, ir.Instr{Op: ir.Swap, Type: t, Args: c.args, Atomic: true})
		return nil
	}
	return access(ir.Store)(c)
}

// atomicAdd returns the new value, where FetchAdd yields the old one.
func (c libraryCall) atomicAdd() cells {
	old := access(ir.FetchAdd)(c)[0]
	return cells{c.op(ir.Add, c.target(), c.target(), old, c.args[1])}
}
