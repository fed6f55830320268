package program

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

const (
	maxLocalSteps = 1_000_000  // between two shared accesses
	maxSetUpSteps = 50_000_000 // in the constructor or an initialiser
	maxDepth      = 10_000     // of calls
)

// A frame is a call in progress. Its registers start at base.
type frame struct {
	fn   *ir.Function
	pc   int32
	base int
}

func (f frame) instr() *ir.Instr { return &f.fn.Code[f.pc] }

// A runner executes the local code of one thread. It is the mutable form of a State.
type runner struct {
	*Machine
	thread    int
	frames    []frame
	registers []Value // a dead one holds anything
	private   []privateObject
	held      []Value
	tallies   []tally
	scheduling
	panicking

	// settingUp is set for initialisers and the constructor. Nothing runs
	// beside them, so they work on the initial heap directly.
	settingUp bool
	stopped   bool   // whether next is set
	next      Access // the shared access or the end that was reached
	blocked   bool   // whether a lock must wait
	results   []Value

	operands []Value // scratch
	key      []byte  // scratch
}

func (r *runner) reset(thread int) {
	r.thread, r.frames, r.private, r.held, r.tallies = thread, r.frames[:0], r.private[:0], r.held[:0], r.tallies[:0]
	r.settingUp, r.stopped, r.blocked, r.results, r.scheduling = false, false, false, nil, scheduling{}
}

// setUp runs fn to its end, and returns its results if that is a Return.
func (r *runner) setUp(limit int, fn *ir.Function, args ...Value) ([]Value, Access) {
	r.reset(0)
	r.settingUp = true
	r.enter(fn, args)
	r.advance(limit)
	return r.results, r.next
}

func (r *runner) top() *frame { return &r.frames[len(r.frames)-1] }

// reserve makes room for the registers of the top frame, and returns them.
func (r *runner) reserve() []Value {
	f := r.top()
	end := f.base + len(f.fn.Registers)
	if short := end - len(r.registers); short > 0 {
		r.registers = append(r.registers, make([]Value, short)...)
	}
	return r.registers[f.base:end]
}

func (r *runner) enter(fn *ir.Function, args []Value) {
	base := 0
	if len(r.frames) > 0 {
		base = r.top().base + len(r.top().fn.Registers)
	}
	r.frames, r.offered = append(r.frames, frame{fn: fn, base: base}), Value{}
	registers := r.reserve()
	clear(registers[copy(registers, args):])
}

// advance runs local code until the runner stops.
func (r *runner) advance(limit int) {
	for steps := 0; !r.stopped || r.catch(); steps++ {
		if steps == limit {
			r.refuse(fmt.Sprintf("a loop of over %d steps without a shared access", limit))
			return
		}
		in := r.top().instr()
		if r.execute(in); r.visited != nil && !r.stopped {
			r.visited[[2]*ir.Instr{in, r.top().instr()}] = true
		}
	}
}

// fetch returns the operands of in, in a buffer that the next fetch reuses.
func (r *runner) fetch(in *ir.Instr) []Value {
	base := r.top().base
	r.operands = r.operands[:0]
	for i := range in.Args {
		if a := &in.Args[i]; a.IsConstant() {
			r.operands = append(r.operands, a.Constant)
		} else {
			r.operands = append(r.operands, r.registers[base+int(a.Register)])
		}
	}
	return r.operands
}

// finish completes the current instruction, unless it stopped the runner.
func (r *runner) finish(results ...Value) {
	if r.stopped {
		return
	}
	f := r.top()
	in := f.instr()
	for i, d := range in.Dst {
		r.registers[f.base+int(d)] = results[i]
	}
	f.pc = in.Next
}

func (r *runner) execute(in *ir.Instr) {
	args := r.fetch(in)
	switch {
	case in.Op.Accesses():
		r.access(in, args[0])
	case in.Op.Schedules():
		r.schedule(in, args)
	case in.Op.Calls():
		r.call(in, args)
	case in.Op == ir.Move || in.Op == ir.Loop:
		r.finish(args...)
	case in.Op == ir.Branch && r.use(args[0]).Bits == 0:
		r.top().pc = in.Else
	case in.Op == ir.Branch:
		r.finish()
	case in.Op == ir.Return:
		r.leave(args)
	case ir.Panic <= in.Op && in.Op <= ir.Recovery:
		r.executePanic(in, args)
	case in.Op == ir.Refuse:
		r.refuse(in.Text)
	case in.Op == ir.Assert:
		r.finish(r.assert(args[0], in.Type)...)
	case in.Op <= ir.Reinterpret:
		r.finish(r.evalArithmetic(in, args))
	default:
		r.finish(r.evalReference(in, args))
	}
}

// evalReference evaluates an instruction on pointers, interfaces or closures, and
// passes on those on slices and strings.
func (r *runner) evalReference(in *ir.Instr, args []Value) Value {
	switch in.Op {
	case ir.Alloc:
		return r.allocate(ir.Layout{Type: in.Type, Count: 1})
	case ir.FieldOf:
		return r.pointer(args[0], in.Offset)
	case ir.Advance:
		return moved(r.use(args[0]), args[1].Bits)
	case ir.Displace:
		return r.displace(r.compute(args[0]), r.compute(args[1]).Bits)
	case ir.Distance:
		if args[0].Object != args[1].Object {
			return ir.Integer(ir.MaxCells)
		}
		return ir.Integer(int64(args[1].Offset - args[0].Offset))
	case ir.Cast:
		return r.cast(args[0], in.Type)
	case ir.TryCopy:
		return ir.Boolean(r.tryCopy(r.use(args[0]), r.use(args[1]), int32(args[2].Bits)))
	case ir.Box:
		return r.box(in.Type, args)
	case ir.Is:
		return r.is(args[0], args[1])
	case ir.Closure:
		return Value{Form: ir.FormFunc, Bits: int64(in.Callee.ID), Offset: r.newTuple(args)}
	}
	return r.evalSequence(in, args)
}

func (r *runner) displace(p Value, bytes int64) Value {
	if bytes == 0 {
		return p
	}
	if p.Object != 0 {
		if to, ok := r.layout(p.Object).Displaced(int64(p.Offset), bytes); ok {
			return moved(p, to-int64(p.Offset))
		}
	}
	return r.refuse("pointer arithmetic that does not go from one element of an array to another")
}

func (r *runner) cast(p Value, t *ir.Type) Value {
	if p.Object != 0 && !r.layout(p.Object).Holds(int64(p.Offset), t) {
		return r.refuse(reinterpretation)
	}
	return p
}

func (r *runner) call(in *ir.Instr, args []Value) {
	fn, offered := in.Callee, Value{}
	if in.Deferred {
		offered, args = args[len(args)-1], ir.Arguments(in, args)
	}
	if in.Op != ir.Call {
		fn, args = r.dispatch(in, args[0], args[1:])
	}
	switch {
	case r.stopped:
	case len(r.frames) == maxDepth:
		r.refuse(fmt.Sprintf("recursion over %d calls deep", maxDepth))
	default:
		r.enter(fn, args)
		r.offered = offered
	}
}

// dispatch finds the function and the full arguments of a dynamic call.
func (r *runner) dispatch(in *ir.Instr, target Value, args []Value) (*ir.Function, []Value) {
	if in.Op == ir.CallFunc {
		if target = r.use(target); target.Data && r.isCompound() {
			r.refuse(clientsMemory)
		}
		if target.Form != ir.FormFunc {
			r.panicf(nilDereference)
			return nil, nil
		}
		return r.code.Functions[target.Bits], append(args, r.tuples[target.Offset].cells...)
	}
	t := r.dynamicType(target)
	switch {
	case t == nil && len(args) > 0:
		r.raise(noRecovery, nilDereference)
	case t == nil:
		r.panicf(nilDereference)
	case r.isClientType(t):
		r.inspect(Computation)
		r.refuse("call of a method of a client's value")
	case t.Methods[in.Text] == nil:
		r.refuse(fmt.Sprintf("method %s of %s", in.Text, t.Name))
	default:
		return t.Methods[in.Text], append(r.unbox(target, t), args...)
	}
	return nil, nil
}

func (r *runner) leave(results []Value) {
	if len(r.frames) > 1 {
		r.frames = r.frames[:len(r.frames)-1]
		r.finish(results...)
		return
	}
	end := Access{Op: Return}
	if r.settingUp {
		r.results = slices.Clone(results)
	} else if len(results) > 0 { // a goroutine has none
		if end.OK = r.use(results[len(results)-1]).Bits != 0; len(results) > 1 {
			end.Result, _ = r.publish(r.asResult(results[0])) // no other thread will read it
		}
	}
	r.stop(end)
}

// stop ends local execution. The first reason wins, so an instruction that has
// failed may carry on with zero values.
func (r *runner) stop(a Access) {
	if !r.stopped {
		a.Position = r.position(a.Op == Refused)
		r.stopped, r.next = true, a
	}
}

func (r *runner) refuse(construct string) Value {
	r.stop(Access{Op: Refused, Message: construct})
	return Value{}
}

// position returns the innermost known position, if asked only among those
// outside the standard library.
func (r *runner) position(usersOnly bool) Position {
	for _, f := range slices.Backward(r.frames) {
		p := f.instr().Position
		if usersOnly {
			p = f.instr().Origin
		}
		if p.File != "" {
			return p
		}
	}
	return Position{}
}
