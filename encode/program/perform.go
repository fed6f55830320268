package program

import (
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// performShared carries out a, the current instruction, on a shared cell that holds old.
// The Step has no Next.
func (r *runner) performShared(a Access, old Value) (step Step) {
	if r.early > 0 && r.startUp.conflicts(r.early, a) {
		r.refuse("a goroutine that shares " + r.Name(a.Address) + " with the part of the constructor that follows its go statement")
		return step
	}
	r.noteClientAccess(a)
	written, writes := r.perform(old)
	if !r.blocked {
		r.noteGlobalAccess(a.Address, writes)
	}
	if step.Writes = writes; writes {
		step.Written, step.Published = r.publish(written)
	}
	return step
}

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
		if in.Op == ir.Lock && r.announces(old) {
			return ir.Integer(old.Bits + writerWaits), true // and the instruction is still to do
		}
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
		r.raise(noRecovery, "store of nil into atomic.Value")
	}
	r.oneType = r.oneType || v.Data && r.code.Element.Kind == ir.Interface
	for _, other := range others {
		if other.Dynamic != 0 && other.Dynamic != v.Dynamic {
			r.raise(noRecovery, "store of inconsistently typed value into atomic.Value")
		}
	}
}

// A mutex holds writeLocked, or else the number of its readers, plus writerWaits if a
// writer has announced that it wants to be next.
const (
	writeLocked = -1
	writerWaits = 1 << 32
)

// announces reports whether a writer that finds old in a mutex starts to hold back readers.
func (r *runner) announces(old Value) bool {
	return r.scheduled && !r.settingUp && r.depth == 0 && 0 < old.Bits && old.Bits < writerWaits
}

// mutex works on the mutex at p. It returns its new value, and whether it
// was acquired.
func (r *runner) mutex(op ir.Op, p, old Value) (written, acquired Value) {
	switch n := old.Bits; {
	case op == ir.Lock && n == writerWaits, (op == ir.Lock || op == ir.TryLock) && n == 0:
		r.held = append(r.held, p)
		return ir.Integer(writeLocked), ir.Boolean(true)
	case (op == ir.RLock || op == ir.TryRLock) && 0 <= n && n < writerWaits:
		r.held = append(r.held, p)
		return ir.Integer(n + 1), ir.Boolean(true)
	case op == ir.Unlock && n == writeLocked, op == ir.RUnlock && n%writerWaits > 0:
		if i := slices.Index(r.held, p); i >= 0 {
			r.held = slices.Delete(r.held, i, i+1)
		}
		return ir.Integer(max(n-1, 0)), Value{}
	case op == ir.Unlock || op == ir.RUnlock:
		r.abort("unlock of unlocked mutex")
	case op == ir.Lock || op == ir.RLock:
		r.blocked = true
	}
	return old, Value{}
}
