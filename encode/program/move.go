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

	text  string // what a section did, with %s for the name of about
	about Value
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
		moves, _ := w.scheduledMoves(s)
		return moves
	}
	step := w.nextStep(thread)
	if s.access.Op == Lock && step.Next == s && !step.Writes {
		return nil
	}
	moves := []Move{{World: w.Clone()}}
	moves[0].World.Apply(step)
	return moves
}

// mostMoves bounds the ways through one section.
const mostMoves = 10_000

// scheduledMoves runs s once for each sequence of choices. It also returns the attempts
// that had to wait, whose Worlds mean nothing.
func (w *World) scheduledMoves(s *State) (moves, waiting []Move) {
	for choices := []choice{}; ; {
		t := &turn{Move: Move{World: w.Clone()}, choices: choices}
		if t.attempt(s, len(moves)+len(waiting) >= mostMoves); t.waits {
			waiting = append(waiting, t.Move)
		} else {
			moves = append(moves, t.Move)
		}
		// Go on to the next sequence, as an odometer does.
		for choices = t.choices; len(choices) > 0 && choices[len(choices)-1].taken+1 == choices[len(choices)-1].n; {
			choices = choices[:len(choices)-1]
		}
		if len(choices) == 0 || len(moves)+len(waiting) > mostMoves {
			return moves, waiting
		}
		choices[len(choices)-1].taken++
	}
}

// attempt executes the instruction at which s stands, with the whole section if it begins
// one, and then the local code after it.
func (t *turn) attempt(s *State, tooMany bool) {
	r := &t.World.machine.runner
	r.thaw(s)
	if r.turn = t; tooMany {
		r.refuse(fmt.Sprintf("a step with over %d free choices", mostMoves))
	}
	for steps := 0; !r.stopped && (steps == 0 || r.depth > 0); steps++ {
		if steps == maxLocalSteps {
			r.refuse(fmt.Sprintf("an atomic step of over %d instructions", maxLocalSteps))
		} else {
			r.execute(r.top().instr())
		}
	}
	if r.turn, r.depth = nil, 0; t.waits {
		return
	}
	r.advance(maxLocalSteps)
	t.World.threads[s.thread] = r.freeze()
	for _, body := range t.spawned {
		t.World.spawn(body, s.early)
	}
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
	return move.words()
}

// Waiting says what a thread that has no Moves is waiting for.
func (w *World) Waiting(thread int) string {
	s := w.threads[thread]
	if s.access.Op != Scheduled {
		return "waits to lock " + w.machine.Name(s.access.Address)
	}
	if _, waiting := w.scheduledMoves(s); len(waiting) > 0 && waiting[0].text != "" {
		return waiting[0].words()
	}
	return "waits"
}

func (move Move) words() string {
	return strings.ReplaceAll(move.text, "%s", move.World.nameOf(move.about))
}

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
