package program

import (
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// perform carries out the current instruction, an access to a cell that holds
// old. It returns what to write, if anything.
func (r *runner) perform(old Value) (Value, bool) {
	in := r.top().instr()
	args := r.fetch(in)
	written, result := old, old
	switch in.Op {
	case ir.Load:
	case ir.Store:
		written = args[1]
	case ir.Swap:
		written = args[1]
		r.checkAtomicValue(in, written, old)
	case ir.CompareAndSwap:
		r.checkAtomicValue(in, args[2], old, args[1])
		if result = ir.Boolean(r.equal(old, args[1])); result.Bits != 0 {
			written = args[2]
		}
	case ir.FetchAdd:
		written = r.arithmetic(ir.Add, in.Type, old, args[1])
	case ir.FetchAnd:
		written = r.arithmetic(ir.And, in.Type, old, args[1])
	case ir.FetchOr:
		written = r.arithmetic(ir.Or, in.Type, old, args[1])
	default:
		written, result = r.mutex(in.Op, moved(args[0], int64(in.Offset)), old)
	}
	if r.stopped || r.blocked {
		return Value{}, false
	}
	r.finish(result)
	return written, in.Op == ir.Store || written != old
}

// checkAtomicValue panics where atomic.Value does: it holds one type, never nil.
func (r *runner) checkAtomicValue(in *ir.Instr, v Value, others ...Value) {
	if in.Type.Kind != ir.Interface {
		return
	}
	if r.dynamicType(v) == nil {
		r.panicf("store of nil into atomic.Value")
	}
	r.oneType = r.oneType || v.Data && r.code.Element.Kind == ir.Interface
	for _, other := range others {
		if other.Dynamic != 0 && other.Dynamic != v.Dynamic {
			r.panicf("store of inconsistently typed value into atomic.Value")
		}
	}
}

// writeLocked is the value of a locked mutex. Otherwise it counts its readers.
const writeLocked = -1

// mutex works on the mutex at p. It returns its new value, and whether it
// was acquired.
func (r *runner) mutex(op ir.Op, p, old Value) (written, acquired Value) {
	switch n := old.Bits; {
	case (op == ir.Lock || op == ir.TryLock) && n == 0:
		r.held = append(r.held, p)
		return ir.Integer(writeLocked), ir.Boolean(true)
	case (op == ir.RLock || op == ir.TryRLock) && n >= 0:
		r.held = append(r.held, p)
		return ir.Integer(n + 1), ir.Boolean(true)
	case op == ir.Unlock && n == writeLocked, op == ir.RUnlock && n > 0:
		if i := slices.Index(r.held, p); i >= 0 {
			r.held = slices.Delete(r.held, i, i+1)
		}
		return ir.Integer(max(n-1, 0)), Value{}
	case op == ir.Unlock || op == ir.RUnlock:
		r.panicf("unlock of unlocked mutex")
	case op == ir.Lock || op == ir.RLock:
		r.blocked = true
	}
	return old, Value{}
}
