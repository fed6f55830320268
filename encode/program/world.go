package program

import (
	"cmp"
	"slices"
)

// A World is the shared memory of one queue, with the threads that run on it. It is
// the only code that applies a [Step] to memory. Its caller is the scheduler.
//
// A World belongs to its Machine's goroutine. Copy it with Clone, not by assignment.
// It is for qproof's own use, and its form may change in any release.
type World struct {
	machine *Machine
	memory  []changedCell // by address
	threads []*State      // by thread number; nil before the call
}

// A changedCell is a shared cell that does not hold its initial value.
type changedCell struct {
	address Address
	value   Value
}

// NewWorld returns the memory that the constructor left, with so many threads to call.
// The queue's own goroutines are further threads, numbered in the order of their start.
func (m *Machine) NewWorld(threads int) World {
	w := World{m, nil, make([]*State, threads)}
	for n, body := range m.startUp.goroutines {
		w.spawn(body, n+1)
	}
	return w
}

// Clone returns a World that can go another way than w.
func (w *World) Clone() World {
	return World{w.machine, append(make([]changedCell, 0, len(w.memory)+1), w.memory...), slices.Clone(w.threads)}
}

// Call starts the thread that [Machine.Begin] returned s for.
func (w *World) Call(s *State) { w.threads[s.thread] = s }

// Threads returns the number of threads, with those not yet called and those that have ended.
func (w *World) Threads() int { return len(w.threads) }

// Thread returns the state of a thread, or nil if it has not been called.
func (w *World) Thread(thread int) *State { return w.threads[thread] }

// Operand returns what the next access of a thread would find in its cell.
func (w *World) Operand(thread int) Value {
	s := w.threads[thread]
	return w.loadOr(s.access.Address, s.initial)
}

// Move has a thread make its next access, which is not Scheduled. One that has ended, or
// that waits for a mutex, stays as it is.
func (w *World) Move(thread int) Step {
	step := w.nextStep(thread)
	w.Apply(step)
	return step
}

// A knownStep is what [Machine.Step] gave for one value read.
type knownStep struct {
	read Value
	Step
}

func (w *World) nextStep(thread int) Step {
	s, read := w.threads[thread], Value{}
	if s.access.Op.Reads() {
		read = w.Operand(thread)
	}
	for i := range s.steps {
		if s.steps[i].read == read {
			return s.steps[i].Step
		}
	}
	step := w.machine.Step(s, read)
	s.steps = append(s.steps, knownStep{read, step})
	return step
}

// Apply is Move for a caller that remembers steps. The step must be what [Machine.Step]
// gives for its thread's state and Operand.
func (w *World) Apply(step Step) {
	s := w.threads[step.Next.thread]
	w.write(s.access.Address, s.initial, step)
	w.threads[s.thread] = step.Next
}

// write makes the changes of a step whose cell is at a, and began with the value initial.
func (w *World) write(a Address, initial Value, step Step) {
	for _, p := range step.Published {
		w.machine.noteBoxed(p)
		for _, c := range p.Cells {
			w.replace(Address{Object: p.Object, Offset: c.Offset}, Value{}, c.Value)
		}
	}
	if step.Writes {
		w.replace(a, initial, step.Written)
	}
}

// Key is equal for two Worlds of one Machine and size just if their contents are.
func (w *World) Key() string {
	key := appendInts(nil, int64(len(w.threads)))
	for _, s := range w.threads {
		key = appendInts(key, cmp.Or(s, &State{}).id)
	}
	for _, c := range w.memory {
		key = appendValue(appendInts(key, int64(c.address.Object), int64(c.address.Offset)), c.value)
	}
	return string(key)
}

// find returns where a is in memory, or where it would go.
func (w *World) find(a Address) (i int, found bool) {
	rank := func(a Address) int64 { return int64(a.Object)<<32 | int64(uint32(a.Offset)) }
	for end := len(w.memory); i < end; {
		if middle := (i + end) / 2; rank(w.memory[middle].address) < rank(a) {
			i = middle + 1
		} else {
			end = middle
		}
	}
	return i, i < len(w.memory) && w.memory[i].address == a
}

// Load returns what a shared cell holds.
func (w *World) Load(a Address) Value {
	if i, changed := w.find(a); changed {
		return w.memory[i].value
	}
	return w.machine.Initial(a)
}

func (w *World) loadOr(a Address, initial Value) Value {
	if i, changed := w.find(a); changed {
		return w.memory[i].value
	}
	return initial
}

func (w *World) store(a Address, v Value) { w.replace(a, w.machine.Initial(a), v) }

func (w *World) replace(a Address, initial, v Value) {
	switch i, changed := w.find(a); {
	case changed && v == initial:
		w.memory = slices.Delete(w.memory, i, i+1)
	case changed:
		w.memory[i].value = v
	case v != initial:
		w.memory = slices.Insert(w.memory, i, changedCell{a, v})
	}
}
