package explore

import (
	"slices"

	"github.com/qproof/qproof/encode/program"
)

// A queue is purely blocking if an operation that is left alone either returns or has
// changed nothing. The search does not need that, but reports it as the formulas do.

// An effect is what a running operation has changed. The zero effect is nothing.
type effect struct {
	changed bool
	// If it has changed just one number in an initial object, as with a spin lock, it may yet
	// put the old one back.
	undoable bool
	address  program.Address
	old      program.Value
}

// tracksEffect reports whether the next access of a thread may add to its effect, and that
// still matters.
func (s *Search) tracksEffect(t *program.State, thread int) bool {
	return s.found.Blocks == nil && thread < s.size() && (t.Op() == program.Store || t.Op() == program.Update)
}

func (s *Search) noteWrite(at *state, thread int, a program.Address, old program.Value) {
	written := at.world.Load(a)
	_, fixed := s.Kin(a)
	switch before := at.calls[thread].effect; {
	case written == old:
	case before == 0 && fixed && old.Object == 0 && !old.Data:
		s.setEffect(at, thread, effect{true, true, a, old})
	case before != 0 && before == s.effects[effect{true, true, a, written}]:
		s.setEffect(at, thread, effect{})
	default:
		s.setEffect(at, thread, effect{changed: true})
	}
}

func (s *Search) noteSection(at *state, thread int, touched []program.Touch) {
	if s.found.Blocks == nil && thread < s.size() && slices.ContainsFunc(touched, func(t program.Touch) bool { return t.Op != program.Read }) {
		s.setEffect(at, thread, effect{changed: true})
	}
}

func (s *Search) setEffect(at *state, thread int, e effect) {
	if _, known := s.effects[e]; !known {
		s.effects[e] = uint32(len(s.effects))
	}
	c := at.calls[thread]
	c.effect = s.effects[e]
	at.setCall(thread, c)
}

// hinders reports whether a running operation has changed something, or holds a mutex.
func (s *Search) hinders(at *state, thread int) bool {
	t := at.world.Thread(thread)
	return s.found.Blocks == nil && thread < s.size() && !t.Op().Final() && (at.calls[thread].effect != 0 || len(t.Held()) > 0)
}

// noteWait is for a thread that cannot move.
func (s *Search) noteWait(at *state, thread int) {
	if s.hinders(at, thread) {
		s.found.Blocks = new(at.world.Thread(thread).Access().Position)
	}
}

// noteContest is for a thread that is about to lock a mutex, as a rival is. The rival may win
// and stall, though the search never stops there.
func (s *Search) noteContest(at *state, thread int, rival *program.State) {
	if at.world.Thread(thread) == nil || !s.hinders(at, thread) {
		return
	}
	lost := state{world: at.world.Clone(), calls: at.calls}
	lost.world.Call(rival)
	if lost.world.Apply(s.Step(rival, lost.world.Load(rival.Address()))); len(lost.world.Moves(thread)) == 0 {
		s.noteWait(&lost, thread)
	}
}

// noteSpin lets a thread that has just gone back in its code run on alone, to see if it
// goes round a cycle without ever ceasing to hinder.
func (s *Search) noteSpin(from, to *state, thread int) {
	const mostAlone = 200
	start := to.world.Thread(thread)
	if !s.hinders(to, thread) || s.longLoops[start.Access().Position] || slices.Compare(start.Access().Site, from.world.Thread(thread).Access().Site) > 0 {
		return
	}
	var met []*program.State
	keys := map[string]bool{} // of the Worlds in which the thread is in a State for the second time or later
	for at := *to; len(met) < mostAlone; {
		moves := at.world.Moves(thread)
		if len(moves) == 0 || !s.hinders(&at, thread) {
			return
		}
		if at = s.after(&at, thread, moves[0], nil); slices.Contains(met, at.world.Thread(thread)) {
			key := at.world.Key()
			if keys[key] {
				s.noteWait(&at, thread)
				return
			}
			keys[key] = true
		}
		met = append(met, at.world.Thread(thread))
	}
	s.longLoops[start.Access().Position] = true
}
