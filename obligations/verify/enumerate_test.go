package verify_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/obligations/internal/oracle"
	"github.com/qproof/qproof/obligations/verify"
)

// This file is a second verifier that tries every schedule. It shares only the
// interpreter with the first, and not even program.World. It uses no symmetry, drops no
// retry, and judges every prefix of every run, pending operations and all, by brute force.

const (
	mostThreads = 5
	mostStates  = 300_000
	mostSolo    = 500 // steps of an operation that runs alone
)

var errTooBig = errors.New("too many states to enumerate")

// A truth is what the enumeration found, up to the first size with a fault.
type truth struct {
	ops      int
	faults   map[verify.Name]bool
	races    map[string]bool
	blocks   bool // an operation can wait for ever after changing something
	mayBlock bool // or after writes that it has undone, as with a spin lock
	delivers bool // a complete run passes a value on
	refused  bool
	computes bool
	tries    bool // some thread calls TryLock
}

type thread struct {
	state  *program.State
	method program.Method
	arg    int8  // for Machine.Element or the extra values
	after  uint8 // the threads that had returned at its call
	dirty  effect
}

// A world is comparable. Its threads hold the history, but for the clock times.
type world struct {
	threads [mostThreads]thread
	started int
	memory  string // a rune for each cell; 0 is the initial value
}

type enumerator struct {
	*program.Machine
	verify.Options
	truth
	args    []program.Value
	repeats bool // each enqueue takes any of args, not one of its own
	budget  int

	visited map[world]bool
	solos   map[solo]bool
	cells   map[program.Address]int
	numbers map[program.Value]rune
	values  []program.Value
}

// enumerate needs o.Ops and o.Capacity. It gives up after so many states.
func enumerate(p *program.Program, o verify.Options, budget int) (truth, error) {
	m, err := p.Start(o.Capacity)
	if err != nil {
		return truth{}, err
	}
	e := &enumerator{
		Machine: m, Options: o, budget: budget,
		truth: truth{faults: map[verify.Name]bool{}, races: map[string]bool{}},
		solos: map[solo]bool{}, cells: map[program.Address]int{}, numbers: map[program.Value]rune{}, values: []program.Value{{}},
	}
	for e.ops < o.Ops && len(e.faults) == 0 && !e.refused {
		e.ops++
		e.args, e.repeats = nil, false
		for k := range e.ops {
			e.args = append(e.args, m.Element(k+1))
		}
		e.search()
		if len(m.Inspections()) > 0 {
			// Samples adds the constants that the code compares with.
			e.args, e.repeats = []program.Value{m.Element(1), m.Element(2)}, true
			for _, v := range m.Samples(1) {
				if !slices.Contains(e.args, v) {
					e.args = append(e.args, v)
				}
			}
			e.search()
		}
		if e.budget < 0 {
			return e.truth, errTooBig
		}
	}
	e.computes = slices.ContainsFunc(m.Inspections(), func(i program.Inspection) bool { return i.Kind == program.Computation })
	return e.truth, nil
}

func (e *enumerator) search() {
	e.visited = map[world]bool{}
	for work := []world{{}}; len(work) > 0 && e.budget >= 0; e.budget-- {
		w := work[len(work)-1]
		work = work[:len(work)-1]
		e.noteRaces(w)
		e.successors(w, func(next world, moved int) {
			if e.visited[next] {
				return
			}
			e.visited[next], work = true, append(work, next)
			e.noteEnd(next, moved)
		})
	}
}

func (t thread) returned() bool { return t.state.Access().Op == program.Return }

func (e *enumerator) successors(w world, yield func(next world, moved int)) {
	var returned uint8
	var open [2]int
	for k, t := range w.threads[:w.started] {
		if t.returned() {
			returned |= 1 << k
			continue
		}
		open[t.method]++
		if !t.state.Access().Op.Final() {
			e.blocks = e.blocks || e.blocksAlone(solo{t.state, t.dirty, w.memory})
			next, s := w, e.step(solo{t.state, t.dirty, w.memory})
			next.threads[k].state, next.threads[k].dirty, next.memory = s.state, s.dirty, s.memory
			yield(next, k)
		}
	}
	if w.started == e.ops {
		return
	}
	call := func(method program.Method, arg, limit int) {
		if limit == 0 || open[method] < limit {
			next := w
			next.threads[w.started] = thread{state: e.Begin(w.started, method, e.args[arg]), method: method, arg: int8(arg), after: returned}
			next.started++
			yield(next, w.started)
		}
	}
	call(program.Dequeue, 0, e.Consumers)
	for arg := range e.args {
		if e.repeats || arg == w.started {
			call(program.Enqueue, arg, e.Producers)
		}
	}
}

// A solo is one thread and the memory.
type solo struct {
	state  *program.State
	dirty  effect
	memory string
}

func (e *enumerator) step(s solo) solo {
	memory, a := []rune(s.memory), s.state.Access()
	cell := func(a program.Address) int {
		if _, ok := e.cells[a]; !ok {
			e.cells[a] = len(e.cells)
		}
		memory = append(memory, make([]rune, len(e.cells)-len(memory))...)
		return e.cells[a]
	}
	write := func(a program.Address, v program.Value) {
		k := cell(a)
		memory[k] = e.number(a, v)
	}
	held := e.Initial(a.Address)
	if k := cell(a.Address); memory[k] != 0 {
		held = e.values[memory[k]]
	}
	step := e.Step(s.state, held)
	e.tries = e.tries || a.Op == program.TryLock
	for _, p := range step.Published {
		for _, c := range p.Cells {
			write(program.Address{Object: p.Object, Offset: c.Offset}, c.Value)
		}
	}
	if step.Writes {
		k := cell(a.Address)
		old := memory[k]
		write(a.Address, step.Written)
		if a.Op == program.Store || a.Op == program.Update {
			s.dirty = s.dirty.after(k, old, memory[k])
		}
	}
	if step.Next.Access().Op.Final() {
		s.dirty = effect{}
	}
	return solo{step.Next, s.dirty, strings.TrimRight(string(memory), "\x00")}
}

// An effect sums up a thread's writes to anything but a mutex.
type effect struct {
	wrote   bool
	changed bool
	cell    int  // of its only change, which it may yet undo; -1 if there are more
	old     rune // what that cell held
}

func (f effect) after(cell int, old, written rune) effect {
	switch {
	case old == written:
		f.wrote = true
		return f
	case !f.changed:
		return effect{true, true, cell, old}
	case f.cell == cell && f.old == written:
		return effect{wrote: true}
	}
	return effect{true, true, -1, 0}
}

func (e *enumerator) number(a program.Address, v program.Value) rune {
	if v == e.Initial(a) {
		return 0
	}
	if e.numbers[v] == 0 {
		e.numbers[v], e.values = rune(len(e.values)), append(e.values, v)
	}
	if e.numbers[v] >= 0xd800 { // a string cannot hold this rune
		e.budget = -1
	}
	return e.numbers[v]
}

// blocksAlone reports whether the thread, left alone, never ends although it has
// changed something or keeps a lock.
func (e *enumerator) blocksAlone(s solo) bool {
	var path []solo
	for !e.solos[s] && !s.state.Access().Op.Final() {
		if k := slices.Index(path, s); k >= 0 {
			e.mayBlock = e.mayBlock || s.dirty.wrote
			if !slices.ContainsFunc(path[k:], func(s solo) bool { return !s.dirty.changed && len(s.state.Held()) == 0 }) {
				return true
			}
			break
		}
		if len(path) == mostSolo {
			e.budget = -1
			break
		}
		path, s = append(path, s), e.step(s)
	}
	for _, harmless := range path {
		e.solos[harmless] = true
	}
	return false
}

func (e *enumerator) noteRaces(w world) {
	for k, t := range w.threads[:w.started] {
		for _, other := range w.threads[:k] {
			a, b := t.state.Access(), other.state.Access()
			if a.Op.Final() || b.Op.Final() || a.Address != b.Address || a.Atomic && b.Atomic {
				continue
			}
			if a.Op != program.Read || b.Op != program.Read {
				e.races[raceName(a.Position, b.Position)] = true
			}
		}
	}
}

func raceName(a, b program.Position) string {
	return fmt.Sprintf("lines %d and %d", min(a.Line, b.Line), max(a.Line, b.Line))
}

// noteEnd judges the run if a thread has just ended. No other step can turn a
// linearizable history into one that is not.
func (e *enumerator) noteEnd(w world, moved int) {
	switch w.threads[moved].state.Access().Op {
	case program.Panic:
		e.faults[verify.Panic] = true
	case program.Refused:
		e.refused = true
	case program.Return:
		h := e.history(w)
		if !oracle.BruteForce(h) {
			e.faults[verify.Name(oracle.Kind(h))] = true
		} else if slices.ContainsFunc(h.Ops, history.Op.Took) && !slices.ContainsFunc(h.Ops, func(op history.Op) bool { return op.Pending }) {
			e.delivers = true
		}
	}
}

// history puts the k-th call at time 2k, and a return just before the first call
// that came after it.
func (e *enumerator) history(w world) *history.History {
	h := &history.History{}
	for k, t := range w.threads[:w.started] {
		end := t.state.Access()
		op := history.Op{Call: int64(2 * k), Return: 2 * mostThreads, Pending: !t.returned()}
		if next := slices.IndexFunc(w.threads[:], func(later thread) bool { return later.after>>k&1 == 1 }); next >= 0 {
			op.Return = int64(2*next - 1)
		}
		switch {
		case t.method == program.Enqueue && t.returned() && !end.OK:
			continue
		case t.method == program.Enqueue:
			op.Kind, op.Value = history.Enq, h.Values.String(e.Text(e.args[t.arg]))
		case t.method == program.Dequeue && t.returned() && end.OK:
			op.Kind, op.Value = history.Deq, h.Values.String(e.Text(end.Result))
		case t.method == program.Dequeue:
			op.Kind = history.Deq
		}
		h.Add(op)
	}
	return h
}
