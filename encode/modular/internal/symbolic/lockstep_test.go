package symbolic

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/encode/program"
)

const mostCalls = 10 // in one run

// A lockstep is one run of the interpreter, followed in the step graphs.
//
// The interpreter may switch threads at any access, even inside a critical section. A
// thread takes a step of its graph at the one access of it that does not commute, or else
// when it unlocks. So this also tests that a critical section may be taken for one step.
type lockstep struct {
	*Queue
	real   *program.Machine
	memory map[ir.Address]ir.Value
	nodes  []ir.Object // by number, less one
	calls  []*operation
	worlds []world
	steps  int // of the graphs
}

// An operation is a thread that makes one call.
type operation struct {
	thread int
	method *Method
	code   int64
	state  *program.State

	locked, stepped bool          // whether it holds a mutex, and has taken the step for it
	faults          map[Goal]bool // those that its last step allowed
}

// These end a run that has found nothing wrong.
var (
	errFault    = errors.New("both fail alike")
	errDisowned = errors.New("the graphs do not claim to hold, as SoundSteps fails")
)

// newLockstep returns nil if the n-th machine of q is not for the capacity that real has.
func newLockstep(q *Queue, n int, real *program.Machine, asked int64) *lockstep {
	h, objects := q.machines[n].Heap(), real.Heap().Objects
	// The interpreter makes no object for an empty array, which renumbers any later ones.
	if asked < h.Span.Least || asked > h.Span.Greatest || len(objects) > len(h.Objects) ||
		!slices.EqualFunc(objects, h.Objects[:len(objects)], func(a, b ir.Layout) bool { return a.Type == b.Type }) {
		return nil
	}
	l := &lockstep{Queue: q, real: real, memory: map[ir.Address]ir.Value{}}
	if q.nodes != nil && q.nodes.dummy != 0 {
		l.nodes = []ir.Object{q.nodes.dummy}
	}
	least, greatest := int64(0), int64(0)
	if q.size != nil {
		f := q.size.numbers[n]
		if least, greatest = max(f.Least, -8), min(f.Greatest, 128); f.Linear {
			least = f.First + f.Slope*(asked-h.Span.Least)
			greatest = least
		}
		least, greatest = least-q.size.offset, greatest-q.size.offset
	}
	for more := range greatest - least + 1 {
		l.worlds = append(l.worlds, world{least + more, map[spot]int64{}, map[int]progress{}})
	}
	return l
}

// run makes calls and lets threads move at random. It returns what the graphs got wrong,
// or else nil or one of the errors above.
func (l *lockstep) run(random *rand.Rand) error {
	const moves = 400
	codes := slices.Repeat([]int64{Other}, mostCalls)
	codes[random.IntN(4)], codes[random.IntN(4)] = V2, V1
	width, burst := 1+random.IntN(4), 1<<random.IntN(4)
	var current *operation
	for range moves {
		running := slices.DeleteFunc(slices.Clone(l.calls), func(o *operation) bool { return o.state.Access().Op.Final() })
		var err error
		switch calls := len(l.calls); {
		case calls == mostCalls && len(running) == 0:
			return nil
		case calls < mostCalls && (len(running) < width || random.IntN(40) == 0):
			current, err = l.begin(random.IntN(5) < 3, codes[calls])
		default:
			if !slices.Contains(running, current) || random.IntN(burst) == 0 {
				current = running[random.IntN(len(running))]
			}
			err = l.move(current)
		}
		// If no step leads on, the thread must be about to fail.
		for err == nil && len(l.worlds) == 0 {
			err = l.move(current)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *lockstep) begin(enqueues bool, code int64) (*operation, error) {
	o := &operation{thread: len(l.calls) + 1, method: l.Deq, code: code}
	if enqueues {
		o.method, o.state = l.Enq, l.real.Begin(o.thread, program.Enqueue, l.real.Element(o.thread))
	} else {
		o.state = l.real.Begin(o.thread, program.Dequeue, ir.Value{})
	}
	l.calls = append(l.calls, o)
	if err := l.step(o); err != nil {
		return o, err
	}
	return o, l.compare(o)
}

// step has o take its next step in the graphs.
func (l *lockstep) step(o *operation) error {
	l.worlds, o.faults = advance(l.Queue, l.worlds, o.thread, o.method, o.code)
	l.steps, o.stepped = l.steps+1, true
	if o.faults[SoundSteps] {
		return errDisowned
	} else if len(l.worlds) == 0 && !o.faults[Panic] && !o.faults[VFresh] {
		return fmt.Errorf("%s: no step of %s is possible", o.state.Access().Position, o.method.Name)
	}
	return nil
}

// move has o make one access in the interpreter.
func (l *lockstep) move(o *operation) error {
	access := o.state.Access()
	done := l.real.Step(o.state, l.read(access.Address))
	if access.Op == program.Lock && !done.Writes {
		if len(l.worlds) == 0 {
			return fmt.Errorf("%s: the graph of %s ends before this lock", access.Position, o.method.Name)
		}
		return nil
	}
	c := l.cellOf(access.Address)
	switch {
	case c != nil && c.Kind.Plain() == Data && l.losesClaim(o):
		return errDisowned
	case access.Op == program.Lock:
		o.locked, o.stepped = true, false
	case access.Op == program.Unlock && !o.stepped, c != nil && c.exposed && c.mutable:
		if err := l.step(o); err != nil {
			return err
		}
	case access.Op != program.Unlock && done.Writes && c == nil && !l.common.Changing[access.Address.Object]:
		return fmt.Errorf("%s: %s is written, and has no cell", access.Position, l.real.Name(access.Address))
	}
	o.state, o.locked = done.Next, o.locked && access.Op != program.Unlock
	if done.Writes {
		l.memory[access.Address] = done.Written
	}
	for _, p := range done.Published {
		for _, cell := range p.Cells {
			l.memory[ir.Address{Object: p.Object, Offset: cell.Offset}] = cell.Value
		}
		if l.isNode(p.Object) {
			l.nodes = append(l.nodes, p.Object)
		}
	}
	return l.compare(o)
}

// losesClaim reports whether o is about to read a value that has changed since it was
// foreseen. The graphs forbid that only of v1, which stands for every value.
func (l *lockstep) losesClaim(o *operation) bool {
	return slices.ContainsFunc(l.worlds, func(w world) bool {
		now := w.threads[o.thread]
		if now.at == nil || now.at.foreseen == nil {
			return false
		}
		names := linear.Substitution{}
		for n, local := range now.at.Locals {
			names[local.Name] = linear.Const(now.locals[n])
		}
		claimed := now.at.foreseen.expr.With(names).Constant
		found, known := l.encode(l.read(o.state.Access().Address), now.at.foreseen.kind)
		return known && (claimed == Other || claimed == V2) && found != claimed
	})
}

func (l *lockstep) isNode(o ir.Object) bool {
	nodes := l.Queue.nodes
	return nodes != nil && strings.HasPrefix(l.real.Name(ir.Address{Object: o}), nodes.layout.Name+"#")
}

func (l *lockstep) read(at ir.Address) ir.Value {
	if v, written := l.memory[at]; written {
		return v
	}
	return l.real.Initial(at)
}

// cellOf returns the cell of the graphs for an address, or nil if it has none.
func (l *lockstep) cellOf(at ir.Address) *Cell {
	var in *Array
	if slices.Contains(l.nodes, at.Object) {
		at, in = l.Queue.nodes.field(at.Offset), &l.Queue.nodes.Array
	} else if int(at.Object) >= len(l.real.Heap().Objects) {
		return nil
	} else if n := slices.IndexFunc(l.arrays, func(a *Array) bool { return a.contains(at) }); n >= 0 {
		in = l.arrays[n]
		at = in.field((at.Offset - in.start.Offset) % int32(in.stride))
	}
	c, _ := l.cellAt(at, in, false)
	return c
}

// compare keeps the worlds that agree with the interpreter, now that o has moved.
func (l *lockstep) compare(o *operation) error {
	end := o.state.Access()
	if end.Op.Final() && !o.stepped {
		if err := l.step(o); err != nil {
			return err
		}
	}
	result, known := l.encode(end.Result, Data)
	switch returns := end.Op == program.Return; {
	case end.Op == program.Panic && o.faults[Panic], returns && end.OK && o.method == l.Deq && result == Null && o.faults[VFresh]:
		return errFault
	case end.Op.Final() && !returns:
		return fmt.Errorf("%s: the graph of %s lacks this: %s", end.Position, o.method.Name, end.Message)
	case returns:
		l.worlds = slices.DeleteFunc(l.worlds, func(w world) bool {
			now := w.threads[o.thread]
			return !now.returned || now.ok != end.OK || o.method == l.Deq && end.OK && known && now.result != result
		})
		if len(l.worlds) == 0 {
			return fmt.Errorf("%s: %s returns %s, %v, and its graph does not", end.Position, o.method.Name, CodeLabels[result], end.OK)
		}
	}
	if len(l.worlds) == 0 || slices.ContainsFunc(l.calls, func(o *operation) bool { return o.locked }) {
		return nil
	}
	for at, want := range l.sharedState() {
		got := l.worlds[0].holds(at)
		if l.worlds = slices.DeleteFunc(l.worlds, func(w world) bool { return w.holds(at) != want }); len(l.worlds) == 0 {
			return fmt.Errorf("%s: %s at %d holds %d, and in the graphs %d", end.Position, at.cell.Label, at.index, want, got)
		}
	}
	return nil
}

// sharedState returns what the interpreter has in the cells, in the terms of the graphs.
func (l *lockstep) sharedState() map[spot]int64 {
	state := map[spot]int64{}
	note := func(c *Cell, index int64, at ir.Address) {
		if n, known := l.encode(l.read(at), c.Kind); known {
			state[spot{c, index}] = n
		}
	}
	for _, c := range l.Cells {
		switch objects := l.real.Heap().Objects; {
		case c.ghost:
		case l.Queue.nodes != nil && c == l.Queue.nodes.count:
			state[spot{c, 0}] = int64(len(l.nodes))
		case c.Array == nil:
			note(c, 0, c.address)
		case c.Array.IndexKind() == Link:
			for n, o := range l.nodes {
				note(c, int64(n+1), ir.Address{Object: o, Offset: c.address.Offset})
			}
		case int(c.address.Object) < len(objects):
			for n := range int64(2 * mostCalls) {
				at := ir.Address{Object: c.address.Object, Offset: c.address.Offset + int32(n*c.Array.stride)}
				if c.Array.contains(at) && int64(at.Offset) < objects[at.Object].Cells() {
					note(c, n, at)
				}
			}
		}
	}
	return state
}

// encode returns the integer that stands for v in a cell of the given kind. It is not known
// for a struct in an interface, which only the interpreter can look into.
func (l *lockstep) encode(v ir.Value, k Kind) (n int64, known bool) {
	switch {
	case k == Numeric:
		return v.Bits, true
	case k == Link:
		return int64(slices.Index(l.nodes, v.Object) + 1), true
	case v.Form == ir.FormTuple:
		return Null, false
	case k == boxed && v.Form == ir.FormPointer:
		for at, held := range l.memory {
			if at.Object == v.Object && held.Data {
				v = held
				break
			}
		}
	}
	for _, o := range l.calls {
		if e := l.real.Element(o.thread); v.Data && o.method == l.Enq && e.Bits == v.Bits && e.Object == v.Object {
			return o.code, true
		}
	}
	return Null, true
}
