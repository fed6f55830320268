package program

import (
	"fmt"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A Move is one way in which a thread can go on. It is for qproof's own use, and its form
// may change in any release.
type Move struct {
	World   World   // after the move
	Touched []Touch // by a Scheduled move
	// Guesses says that the move picks an outcome for an unknown number. Real runs take every
	// way of a select sooner or later, but a real number may give one outcome each time.
	Guesses bool
	phrase
}

// A Touch is an access to a shared cell in the course of a Scheduled move.
type Touch struct {
	Op      Op
	Address Address
}

// Moves returns every way in which a thread can go on, the likeliest first. There is none
// if it has ended or must wait. It leaves w as it is.
func (w *World) Moves(thread int) []Move {
	s := w.threads[thread]
	switch s.access.Op {
	case Return, Panic, Refused:
		return nil
	case Scheduled:
		return w.scheduledMoves(s)
	}
	step := w.nextStep(thread)
	if s.access.Op == Lock && step.Next == s && !step.Writes {
		return nil
	}
	moves := []Move{{World: w.Clone()}}
	moves[0].World.Apply(step)
	return moves
}

// NeedsScheduler reports whether a Machine from [Program.Start] would refuse the next move of a
// thread, or give it another result: a TryRLock fails if a writer waits.
func (w *World) NeedsScheduler(thread int) bool {
	op := w.threads[thread].access.Op
	return op == Scheduled || op == TryLock && w.Operand(thread).Bits >= writerWaits
}

// spawn adds a thread that calls body.
func (w *World) spawn(body Value, early int) {
	r := &w.machine.runner
	r.reset(len(w.threads))
	r.early = early
	r.enter(r.code.Functions[body.Bits], r.tuples[body.Offset].cells)
	r.advance(maxLocalSteps)
	w.threads = append(w.threads, r.freeze())
}

// Describe says what a thread of w does in one of its Moves. It is empty for a step of a
// primitive that would mean nothing to a reader.
func (w *World) Describe(thread int, move Move) string {
	s := w.threads[thread]
	switch {
	case s.access.Op != Scheduled:
		return w.machine.Describe(s.access, w.Operand(thread), w.nextStep(thread))
	case move.text == "" && len(move.World.threads) > len(w.threads):
		return "start a goroutine"
	case move.text == "" && s.instr().Op != ir.Enter:
		return "make a free choice, such as what the clock says"
	}
	return move.words(&move.World)
}

// Waiting says what a thread that has no Moves is waiting for.
func (w *World) Waiting(thread int) string {
	s := w.threads[thread]
	if s.access.Op != Scheduled {
		return "waits to lock " + w.machine.Name(s.access.Address)
	}
	if turns := w.turnsOf(s); len(turns) > 0 && turns[0].text != "" {
		return turns[0].words(w)
	}
	return "waits"
}

// A phrase says what a section did or waits for, with %s for the name of what about points at.
type phrase struct {
	text  string
	about Value
}

func (p phrase) words(w *World) string { return strings.ReplaceAll(p.text, "%s", w.nameOf(p.about)) }

// nameOf names a primitive such as a channel, if it can by a field of the queue that points at it.
func (w *World) nameOf(p Value) string {
	m := w.machine
	if p.Object <= 0 {
		return "one that nothing else can reach"
	}
	var holder *Address
	consider := func(a Address, v Value) {
		if v.Form == ir.FormPointer && v.Address() == p.Address() && strings.HasPrefix(m.Name(a), "q.") && (holder == nil || a.Offset < holder.Offset) {
			holder = &a
		}
	}
	for a := range m.heap.Cells {
		consider(a, w.Load(a))
	}
	for _, c := range w.memory {
		consider(c.address, c.value)
	}
	if holder != nil {
		return m.Name(*holder)
	}
	return m.partName(p.Address())
}

// Describe says what an access did, given what its cell held: "read q.head = &node#1".
func (m *Machine) Describe(a Access, held Value, step Step) string {
	name, show := m.Name(a.Address), func(v Value) string { return m.Show(a.Address, v) }
	switch locks := a.Op == Lock || a.Op == TryLock; {
	case locks && step.Writes && step.Written.Bits > writerWaits:
		return "ask to lock " + name + ", which holds back new readers"
	case locks && step.Writes && step.Written.Bits > 0:
		return "read-lock " + name
	case locks && step.Writes:
		return "lock " + name
	case locks:
		return "find " + name + " locked"
	case a.Op == Unlock:
		return "unlock " + name
	case a.Op == Store:
		return fmt.Sprintf("write %s = %s", name, show(step.Written))
	case step.Writes:
		return fmt.Sprintf("change %s from %s to %s", name, show(held), show(step.Written))
	case a.Op == Update:
		return fmt.Sprintf("read %s = %s, and leave it", name, show(held))
	}
	return fmt.Sprintf("read %s = %s", name, show(held))
}
