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
	memory  []Value  // by cell number; later cells have their initial values
	threads []*State // by thread number; nil before the call
}

// NewWorld returns the memory that the constructor left, with so many threads to call.
func (m *Machine) NewWorld(threads int) World { return World{m, nil, make([]*State, threads)} }

// Clone returns a World that can go another way than w.
func (w *World) Clone() World {
	return World{w.machine, slices.Clone(w.memory), slices.Clone(w.threads)}
}

// Call starts the thread that [Machine.Begin] returned s for.
func (w *World) Call(s *State) { w.threads[s.thread] = s }

// Thread returns the state of a thread, or nil if it has not been called.
func (w *World) Thread(thread int) *State { return w.threads[thread] }

// Operand returns what the next access of a thread would find in its cell.
func (w *World) Operand(thread int) Value { return w.load(w.threads[thread].cell) }

// Move has a thread make its next access. One that has ended, or that waits for a
// mutex, stays as it is.
func (w *World) Move(thread int) Step {
	step := w.machine.Step(w.threads[thread], w.Operand(thread))
	w.Apply(step)
	return step
}

// Apply is Move for a caller that remembers steps. The step must be what [Machine.Step]
// gives for its thread's state and Operand.
func (w *World) Apply(step Step) {
	for _, p := range step.Published {
		for _, c := range p.Cells {
			w.store(w.machine.cellNumber(Address{Object: p.Object, Offset: c.Offset}), c.Value)
		}
	}
	if step.Writes {
		w.store(w.threads[step.Next.thread].cell, step.Written)
	}
	w.threads[step.Next.thread] = step.Next
}

// Key is equal for two Worlds of one Machine and size just if their contents are.
func (w *World) Key() string {
	var key []byte
	for _, s := range w.threads {
		key = appendInts(key, cmp.Or(s, &State{}).id)
	}
	for cell, v := range w.memory {
		if v != w.machine.initial[cell] {
			key = appendValue(appendInts(key, int64(cell)), v)
		}
	}
	return string(key)
}

func (w *World) load(cell int) Value {
	if cell < len(w.memory) {
		return w.memory[cell]
	}
	return w.machine.initial[cell]
}

func (w *World) store(cell int, v Value) {
	if cell >= len(w.memory) {
		w.memory = append(w.memory, w.machine.initial[len(w.memory):]...)
	}
	w.memory[cell] = v
}

// cellNumber numbers shared cells as they are met, so that a World holds only those.
func (m *Machine) cellNumber(a Address) int {
	cell, known := m.cellNumbers[a]
	if !known {
		cell = len(m.initial)
		m.cellNumbers[a], m.initial = cell, append(m.initial, m.Initial(a))
	}
	return cell
}
