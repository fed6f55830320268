package verify_test

import (
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/verify"
)

// This file is a verifier that tries every schedule. It shares only the interpreter with the
// two engines. It uses no symmetry, joins no steps, drops no retry, and judges every prefix of
// every run, pending operations and all, by brute force.

const (
	mostThreads = 5
	mostStates  = 300_000
	mostSolo    = 500 // steps of an operation that runs alone
)

var errTooBig = errors.New("too many states to enumerate")

// A truth is what the enumeration found, up to the first size with a fault.
type truth struct {
	ops       int
	faults    map[verify.Name]bool
	races     map[string]bool
	blocks    bool // an operation can wait for ever after changing something
	mayBlock  bool // or after writes that it has undone, as with a spin lock
	delivers  bool // a complete run passes a value on
	refused   bool
	computes  bool
	tries     bool // some thread calls TryLock
	schedules bool // some run needs more than formulas can state
}

type thread struct {
	method program.Method
	arg    int8  // for Machine.Element or the extra values
	after  uint8 // the threads that had returned at its call
	dirty  effect
}

// A world is a program.World with the history, but for the clock times.
type world struct {
	program.World
	calls
}

type calls struct {
	threads [mostThreads]thread
	started int
}

type worldKey struct {
	contents string
	calls
}

type enumerator struct {
	*program.Machine
	verify.Options
	truth
	args    []program.Value
	repeats bool // each enqueue takes any of args, not one of its own
	budget  int

	room int
	// hangsAlone says that the enqueue after so many does not wait for room.
	hangsAlone bool

	numbers map[worldKey]int
	solos   map[soloKey]bool
	// By number: the worlds from which a step other than a call leads here, whether such a step
	// from here ends an operation, and whether a correct queue would let one end.
	sources    [][]int
	ends, owed []bool
}

// enumerate needs o.Ops and o.Capacity. It gives up after so many states.
func enumerate(p *program.Program, o verify.Options, budget int) (truth, error) {
	m, err := p.StartScheduled(o.Capacity)
	if err != nil {
		return truth{}, err
	}
	e := &enumerator{
		Machine: m, Options: o, budget: budget,
		truth: truth{faults: map[verify.Name]bool{}, races: map[string]bool{}},
		solos: map[soloKey]bool{}, room: p.Capacities(o.Capacity, true)[0].Room,
		hangsAlone: p.Capacities(o.Capacity, true)[0].Full == program.Hangs,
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
	e.numbers, e.sources, e.ends, e.owed = map[worldKey]int{}, nil, nil, nil
	var work []world
	visit := func(w world) (number int, fresh bool) {
		key := worldKey{w.Key(), w.calls}
		if number, known := e.numbers[key]; known {
			return number, false
		}
		e.numbers[key], work = len(e.numbers), append(work, w)
		e.sources, e.ends, e.owed = append(e.sources, nil), append(e.ends, false), append(e.owed, e.isOwed(w))
		return len(e.numbers) - 1, true
	}
	visit(world{World: e.NewWorld(e.ops)})
	for from := 0; from < len(work) && e.budget >= 0; from, e.budget = from+1, e.budget-1 {
		w := work[from]
		if work[from] = (world{}); e.noteCrash(w) {
			e.ends[from] = true
			continue
		}
		e.noteRaces(w)
		e.successors(w, func(next world, moved int) {
			to, fresh := visit(next)
			returns := moved < e.ops && next.returned(moved)
			if next.started == w.started {
				e.sources[to], e.ends[from] = append(e.sources[to], from), e.ends[from] || returns
			}
			if fresh && returns {
				e.noteReturn(next)
			}
		})
	}
	e.noteHangs()
}

func (w world) returned(k int) bool { return w.Thread(k).Op() == program.Return }

func (e *enumerator) successors(w world, yield func(next world, moved int)) {
	var returned uint8
	var open [2]int
	for k, t := range w.threads[:w.started] {
		if w.returned(k) {
			returned |= 1 << k
			continue
		}
		open[t.method]++
		e.blocks = e.blocks || e.blocksAlone(w, k)
	}
	for k := range w.Threads() {
		for _, next := range e.steps(w, k) {
			yield(next, k)
		}
	}
	if w.started == e.ops {
		return
	}
	call := func(method program.Method, arg, limit int) {
		if limit == 0 || open[method] < limit {
			next := world{w.Clone(), w.calls}
			next.Call(e.Begin(w.started, method, e.args[arg]))
			next.threads[w.started] = thread{method: method, arg: int8(arg), after: returned}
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

// steps returns the worlds after one move of a thread.
func (e *enumerator) steps(w world, k int) (all []world) {
	if w.Thread(k) == nil {
		return nil
	}
	a := w.Thread(k).Access()
	e.tries, e.schedules = e.tries || a.Op == program.TryLock, e.schedules || w.NeedsScheduler(k) || k >= e.ops
	for _, move := range w.Moves(k) {
		next := world{move.World, w.calls}
		switch {
		case k >= e.ops:
		case next.Thread(k).Op().Final():
			next.threads[k].dirty = effect{}
		case a.Op == program.Store || a.Op == program.Update && next.Load(a.Address) != w.Operand(k):
			next.threads[k].dirty = w.threads[k].dirty.after(a.Address, w.Operand(k), next.Load(a.Address))
		}
		all = append(all, next)
	}
	return all
}

// An effect sums up a thread's writes to anything but a mutex.
type effect struct {
	wrote   bool
	changed bool
	cell    program.Address // of its only change, which it may yet undo; zero if there are more
	old     program.Value   // what that cell held
}

func (f effect) after(cell program.Address, old, written program.Value) effect {
	switch {
	case old == written:
		f.wrote = true
		return f
	case !f.changed:
		return effect{true, true, cell, old}
	case f.cell == cell && f.old == written:
		return effect{wrote: true}
	}
	return effect{wrote: true, changed: true}
}

// A soloKey is a world as one thread sees it.
type soloKey struct {
	contents string
	thread   int
	dirty    effect
}

// blocksAlone reports whether the thread, left alone, never ends although it has
// changed something or keeps a lock.
func (e *enumerator) blocksAlone(w world, k int) bool {
	var path []soloKey
	harmless := -1 // the last place on the path with no change and no lock
	for !w.Thread(k).Op().Final() {
		at := soloKey{w.Key(), k, w.threads[k].dirty}
		if e.solos[at] {
			break
		} else if n := slices.Index(path, at); n >= 0 {
			if e.mayBlock = e.mayBlock || at.dirty.wrote; harmless < n {
				return true
			}
			break
		} else if len(path) == mostSolo {
			e.budget = -1
			break
		}
		if !at.dirty.changed && len(w.Thread(k).Held()) == 0 {
			harmless = len(path)
		}
		if path = append(path, at); len(w.Moves(k)) > 0 {
			w = e.steps(w, k)[0]
		}
	}
	for _, at := range path {
		e.solos[at] = true
	}
	return false
}

func (e *enumerator) noteRaces(w world) {
	for k := range w.Threads() {
		for other := range k {
			if w.Thread(k) == nil || w.Thread(other) == nil {
				continue
			}
			a, b := w.Thread(k).Access(), w.Thread(other).Access()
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
