package program

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// The work that StartAll may do for a range of capacities.
const (
	maxSpanRuns  = 400
	maxSpanSteps = 2_000_000
)

// StartAll follows the constructor for every capacity from least to greatest, for the
// other packages under encode. Its form may change in any release.
//
// It returns a Machine for each ir.Span and each way that the constructor may go in
// it. Those Machines describe memory, and cannot run operations. It leaves out the
// capacities for which the constructor panics, fails or never returns, and those that
// need an array of 2^31 cells. It adds to common what the constructor writes there,
// and the result holds only if it added nothing.
//
// The error is an *UnsupportedError if it cannot follow some capacity, or if an initialiser
// has started a goroutine, which memory alone does not describe.
func (p *Program) StartAll(least, greatest int64, common *ir.CommonMemory) ([]*Machine, error) {
	if started := p.newMachine().startUp; len(started.goroutines) > 0 {
		return nil, &UnsupportedError{Construct: "a goroutine or an AfterFunc that a package's initialiser starts", Position: started.first}
	}
	var all []*Machine
	fuel, fills := maxSpanSteps, findFillLoops(p.code)
	if least == greatest {
		fuel = maxSetUpSteps
	}
	// Each pass takes the capacities from least up for as long as they act alike.
	waiting, end := [][]bool{nil}, greatest
	for runs := 1; ; runs++ {
		f := &follower{least: least, greatest: greatest, common: common, fillLoops: fills, fuel: fuel, guesses: waiting[0]}
		constructed := f.follow(p.newMachine())
		switch {
		case runs == maxSpanRuns:
			return nil, &UnsupportedError{Construct: "a constructor that takes too many different paths", Position: p.code.New.Code[0].Origin}
		case f.next.Op == Refused:
			return nil, &UnsupportedError{Construct: f.next.Message, Position: f.next.Position}
		case !f.next.Op.Final():
			return nil, &UnsupportedError{Construct: "a constructor that waits or makes a free choice", Position: f.next.Position}
		case constructed:
			all = append(all, f.Machine)
		}
		fuel, end, waiting = f.fuel, min(end, f.greatest), append(waiting[1:], f.untried...)
		if len(waiting) == 0 && end == greatest {
			return all, nil
		} else if len(waiting) == 0 {
			least, end, waiting = end+1, greatest, [][]bool{nil}
		}
	}
}

// A follower runs the constructor at the least capacity of a range, and keeps track of
// the numbers that would differ at the others. Wherever a greater capacity would take
// another path, it cuts the range short.
type follower struct {
	*runner
	least, greatest int64
	common          *ir.CommonMemory
	fuel            int // instructions

	quantities []quantity          // for each Value that Varies
	lengths    map[Object]quantity // of the arrays whose length varies

	// A test of an unknown number may go either way, so its outcome is guessed.
	guesses []bool
	guessed int
	untried [][]bool // the other sequences of guesses

	fillLoops map[*ir.Instr]*fillLoop // by the test and by the Index of each
	filling   filling

	lastRound []Value // the live registers at lastLoop, unless memory has changed since
	lastLoop  *ir.Instr
}

// follow runs the constructor on m, and reports whether it made a queue.
func (f *follower) follow(m *Machine) bool {
	f.runner, f.lengths, f.common.End = &m.runner, map[Object]quantity{}, Object(len(m.objects))
	f.reset(0)
	f.settingUp = true
	f.enter(m.code.New, []Value{f.varying(f.line(f.least, 1))})
	for ; !f.stopped; f.fuel-- {
		if f.fuel <= 0 {
			f.refuse("a constructor that runs for too long")
			break
		}
		f.step(f.top().instr())
	}
	if f.catcher() >= 0 {
		f.stopped = false
		f.refuse("a constructor that may recover from a panic")
	}
	f.abandonFill()
	last := len(f.results) - 1
	if f.next.Op != Return || f.settled(f.results[last]) == (Value{}) {
		return false
	}
	span := &ir.Span{Least: f.least, Greatest: f.greatest, Lengths: map[Object]ir.Formula{}}
	for _, q := range f.quantities {
		span.Numbers = append(span.Numbers, f.formula(q))
	}
	for o, length := range f.lengths {
		span.Lengths[o] = f.formula(length)
	}
	for at, v := range m.heap.Cells {
		f.set(at, f.settled(v))
	}
	m.heap.Span = span
	m.keepHeap(f.results[:last])
	return true
}

// step executes one instruction. The interpreter can move a Value that Varies about,
// but anything that looks into one is done here.
func (f *follower) step(in *ir.Instr) {
	args := f.settledOperands(in)
	varies := slices.ContainsFunc(args, Value.Varies)
	switch op := in.Op; {
	case f.fillLoops[in] != nil && f.stepFill(in, args):
	case op == ir.Spawn || op == ir.Choose:
		f.refuse("a constructor that starts a goroutine or makes a free choice")
	case op == ir.Loop:
		f.loop(in)
	case op.Accesses():
		f.accessCell(in, args)
	case op == ir.TryCopy && (f.common.Holds(args[0].Object) || f.common.Holds(args[1].Object)):
		f.finish(ir.Boolean(false)) // so that the cells are copied one by one
	case op == ir.TryCopy:
		f.lastLoop = nil
		f.executePinned(in, args)
	case op == ir.MakeSlice:
		f.makeArray(in, args)
	case (op == ir.Len || op == ir.Cap) && f.lengthVaries(args[0]):
		f.finish(f.varying(f.lengths[args[0].Object]))
	case op == ir.Move || op == ir.Return || op == ir.Assert || op.Calls() || op == ir.Box && in.Type.Scalar():
		f.execute(in)
	case slices.ContainsFunc(args, Value.IsUnknown):
		f.executePinned(in, args)
	case varies && ir.Add <= op && op <= ir.Convert && !usesFloats(in):
		f.finish(f.varying(f.compute(in, f.quantity(args[0]), f.quantity(args[len(args)-1]))))
	case varies && ir.Equal <= op && op <= ir.LessEqual && in.Type != nil && in.Type.Kind == ir.Int:
		f.finish(ir.Boolean(f.compare(in.Op, in.Type.Signed, f.quantity(args[0]), f.quantity(args[1]))))
	case varies && op == ir.Byte:
		f.lookUp(in, f.stringOf(args[0]), f.quantity(args[1]))
	default:
		f.executePinned(in, args)
	}
}

// settledOperands returns the operands of in, after making plain those that no longer vary.
func (f *follower) settledOperands(in *ir.Instr) []Value {
	for _, a := range in.Args {
		if !a.IsConstant() {
			v := &f.registers[f.top().base+int(a.Register)]
			*v = f.settled(*v)
		}
	}
	return f.fetch(in)
}

// executePinned cuts the range so that no operand varies, and leaves in to the interpreter.
func (f *follower) executePinned(in *ir.Instr, args []Value) {
	for _, v := range args {
		if v.Varies() {
			f.pin(f.quantity(v))
		} else if f.lengthVaries(v) {
			f.pin(f.lengths[v.Object])
		}
	}
	if f.settledOperands(in); !f.stopped {
		f.execute(in)
	}
}

func (f *follower) lengthVaries(v Value) bool {
	length, ok := f.lengths[v.Object]
	return ok && v.Form == ir.FormSlice && !f.isConstant(length)
}

// loop stops the constructor if a loop comes round with nothing changed, since it never ends.
func (f *follower) loop(in *ir.Instr) {
	round := []Value{ir.Integer(int64(f.guessed))}
	f.eachLive(func(v *Value) { round = append(round, *v) })
	for _, frame := range f.frames {
		round = append(round, ir.Integer(int64(frame.pc)))
	}
	if in == f.lastLoop && slices.Equal(round, f.lastRound) {
		f.panicf("the constructor never returns")
	}
	f.lastLoop, f.lastRound = in, round
	f.finish()
}

func (f *follower) accessCell(in *ir.Instr, args []Value) {
	at := moved(args[0], int64(in.Offset)).Address()
	common := f.common.Holds(at.Object) && in.Op != ir.Lock && in.Op != ir.RLock && in.Op != ir.Unlock && in.Op != ir.RUnlock
	if in.Op != ir.Load {
		if f.lastLoop = nil; common {
			f.common.Changing[at.Object] = true
		}
	} else if common && ir.IsSetting(in.Type, f.get(at)) {
		f.common.Settings[at] = f.Name(at)
	}
	switch changing := common && f.common.Changing[at.Object]; {
	case common && in.Type != nil && in.Type.Kind == ir.Mutex:
		f.refuse(fmt.Sprintf("a constructor that resets, copies or tries %s, which other queues share and may hold", f.Name(at)))
	case changing && in.Op == ir.Store:
		f.finish()
	case changing && in.Type != nil && (in.Op == ir.CompareAndSwap || in.Type.Kind == ir.Bool):
		f.finish(ir.Boolean(f.guess()))
	case changing && in.Type != nil && in.Type.Kind == ir.Int:
		f.finish(f.varying(anyOf(in.Type)))
	case changing:
		f.refuse(fmt.Sprintf("a constructor that reads %s, which other queues share and may change", f.Name(at)))
	case in.Op == ir.Load || in.Op == ir.Store || in.Op == ir.Swap:
		f.execute(in)
	default:
		f.pin(f.quantity(f.get(at)))
		f.set(at, f.settled(f.get(at)))
		f.executePinned(in, args)
	}
}

// makeArray makes a slice. If its length varies, that must be its capacity too.
func (f *follower) makeArray(in *ir.Instr, args []Value) {
	length, room := f.quantity(args[0]), f.quantity(args[1])
	if args[0] != args[1] || length.at == nil {
		f.pin(length)
		f.pin(room)
	}
	most := constantQuantity(ir.MaxCells / max(in.Type.Cells, 1))
	switch {
	case f.stopped:
	case f.compare(ir.Less, true, length, constantQuantity(0)) || f.compare(ir.Less, true, most, room) || room.at(f.least) < length.at(f.least):
		f.panicf("make with a length out of range")
	case in.Type.Bytes == 0:
		f.executePinned(in, args)
	default:
		// A short array is laid out as a longer one, so that all have the same objects.
		p := f.allocate(ir.Layout{Type: in.Type, Count: max(room.at(f.least), 2)})
		if !f.isConstant(length) {
			f.lengths[p.Object] = length
		}
		f.finish(ir.SliceAt(p, length.at(f.least), room.at(f.least)))
	}
}

// lookUp indexes a string, as math/bits does its tables. The range ends where the byte changes.
func (f *follower) lookUp(in *ir.Instr, table string, index quantity) {
	if index.at == nil || uint64(index.at(f.least)) >= uint64(len(table)) {
		f.executePinned(in, f.fetch(in))
		return
	}
	low := index.at(f.least)
	high := low
	for low > 0 && table[low-1] == table[high] {
		low--
	}
	for high+1 < int64(len(table)) && table[high+1] == table[low] {
		high++
	}
	f.keepWhile(func(n int64) bool { return low <= index.at(n) && index.at(n) <= high })
	f.finish(ir.Integer(int64(table[low])))
}

// guess returns the outcome of a test that may go either way.
func (f *follower) guess() bool {
	if f.guessed == len(f.guesses) {
		f.untried = append(f.untried, append(slices.Clone(f.guesses), true))
		f.guesses = append(slices.Clip(f.guesses), false)
	}
	if f.guessed++; f.guessed > maxSpanRuns {
		f.refuse("a constructor that loops on a number that cannot be followed")
	}
	return f.guesses[f.guessed-1]
}
