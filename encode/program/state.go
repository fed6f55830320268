package program

import (
	"cmp"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A State is a thread just before a shared access, or at its end. States are
// immutable and hold only what can still matter, and a Machine makes each one
// once, so a loop that got nowhere comes back to the same pointer.
type State struct {
	id      int64 // from 1
	access  Access
	initial Value // of the cell at access.Address
	thread  int
	early   int // see scheduling
	frames  []frame
	values  []Value // the live registers, frame by frame
	objects []privateObject
	held    []Value // pointers to the mutexes, in order
	tallies []tally // in order

	steps   []knownStep // those that a World has taken from here
	turns   *turnTree   // the same, if its access is Scheduled
	outline outline     // once a Fingerprinter has needed it
}

// A tally counts the objects of one layout that a thread has published. See origin.
type tally struct {
	layout ir.Layout
	count  int
}

// Access returns what the thread does next.
func (s *State) Access() Access { return s.access }

// Op is short for Access().Op, and quicker.
func (s *State) Op() Op { return s.access.Op }

// Address is short for Access().Address.
func (s *State) Address() Address { return s.access.Address }

// instr returns the instruction at which the thread stands.
func (s *State) instr() *ir.Instr { return s.frames[len(s.frames)-1].instr() }

// Held returns the shared mutexes that the thread has locked, for reading or
// for writing, and not unlocked. The Bits of one that is locked for writing are negative.
func (s *State) Held() []Address {
	var held []Address
	for _, p := range s.held {
		if p.Object > 0 {
			held = append(held, p.Address())
		}
	}
	return held
}

// live returns the registers of frames[i] that matter.
func live(frames []frame, i int) []ir.Register {
	if i == len(frames)-1 {
		return frames[i].instr().Live
	}
	return frames[i].instr().Saved
}

// eachLive visits the registers that matter.
func (r *runner) eachLive(visit func(*Value)) {
	for i, f := range r.frames {
		for _, register := range live(r.frames, i) {
			visit(&r.registers[f.base+int(register)])
		}
	}
}

func (r *runner) thaw(s *State) {
	r.reset(s.thread)
	r.early = s.early
	r.frames = append(r.frames, s.frames...)
	r.private = append(r.private, s.objects...)
	r.held = append(r.held, s.held...)
	r.tallies = append(r.tallies, s.tallies...)
	r.reserve()
	values := s.values
	r.eachLive(func(v *Value) { *v, values = values[0], values[1:] })
}

// freeze returns the State for a runner that has stopped.
func (r *runner) freeze() *State {
	s := &State{access: r.next, thread: r.thread, early: r.early, frames: slices.Clone(r.frames)}
	c := collector{runner: r, numbers: make([]Object, len(r.private))}
	if !s.access.Op.Final() {
		s.tallies = slices.Clone(r.tallies)
		r.eachLive(func(v *Value) { s.values = append(s.values, r.rename(*v, c.number)) })
		s.objects = c.collect()
	}
	for _, p := range r.held {
		if p.Object > 0 || c.numbers[^p.Object] != 0 {
			s.held = append(s.held, r.rename(p, c.number))
		}
	}
	slices.SortFunc(s.held, func(a, b Value) int {
		return cmp.Or(cmp.Compare(a.Object, b.Object), cmp.Compare(a.Offset, b.Offset))
	})
	r.key = s.appendKey(r.key[:0])
	if known := r.states[string(r.key)]; known != nil {
		return known
	}
	for _, f := range s.frames {
		s.access.Site = append(s.access.Site, f.pc)
	}
	r.states[string(r.key)] = s
	s.id, s.initial = int64(len(r.states)), r.Initial(s.access.Address)
	return s
}

// A collector renumbers private objects in the order in which they are reached.
type collector struct {
	*runner
	numbers []Object // by the complement of the old number
	reached []Object
}

func (c *collector) number(old Object) Object {
	if c.numbers[^old] == 0 {
		c.numbers[^old] = ^Object(len(c.reached))
		c.reached = append(c.reached, old)
	}
	return c.numbers[^old]
}

func (c *collector) collect() []privateObject {
	var kept []privateObject
	for len(kept) < len(c.reached) {
		o := c.private[^c.reached[len(kept)]]
		c.renameCells(&o, c.number)
		o.owned = false
		kept = append(kept, o)
	}
	return kept
}

func (s *State) appendKey(key []byte) []byte {
	key = appendInts(key, int64(s.thread), int64(s.early), int64(s.access.Op), ir.Boolean(s.access.OK).Bits, int64(len(s.frames)),
		int64(len(s.objects)), int64(len(s.held)), int64(len(s.tallies)), int64(len(s.access.Message)), int64(s.access.Position.Line))
	key = appendValue(append(key, s.access.Message...), s.access.Result)
	for _, f := range s.frames {
		key = appendInts(key, int64(f.fn.ID), int64(f.pc))
	}
	for _, o := range s.objects {
		key = appendInts(key, int64(o.layout.Type.ID), o.layout.Count, int64(len(o.cells)))
		for _, c := range o.cells {
			key = appendValue(appendInts(key, int64(c.Offset)), c.Value)
		}
	}
	for _, t := range s.tallies {
		key = appendInts(key, int64(t.layout.Type.ID), t.layout.Count, int64(t.count))
	}
	return appendValues(appendValues(key, s.held), s.values)
}
