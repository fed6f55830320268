package program

import (
	"cmp"
	"encoding/binary"
	"hash/maphash"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A Fingerprint is a 128-bit hash of a World.
type Fingerprint [2]uint64

// A Role is what a scheduler knows of a thread, beyond its State.
type Role struct {
	Tag uint64 // threads with different tags are never taken for one another
	Arg Value  // what it enqueues
	Tie int    // orders threads that are otherwise alike, and is no part of the Fingerprint
}

// A Fingerprinter gives two Worlds one Fingerprint only if they differ in nothing but
// garbage and names: the numbers of threads and of published objects, and, if the queue
// only moves them about, which client value is which. It does so for most such pairs.
//
// It is for qproof's own use, and its form may change in any release.
type Fingerprinter struct {
	machine      *Machine
	renameValues bool
	seeds        [2]maphash.Seed

	// The World is written out with its objects and values numbered as they are met.
	world   *World
	text    []byte
	objects []Object
	values  []Value
	written int  // how many of the objects have been written out
	peeking bool // what is met for the first time gets no number
	order   []rankedThread
	calls   []int
}

type rankedThread struct {
	rank   uint64
	tie    int
	thread int
}

// NewFingerprinter returns a Fingerprinter for the Worlds of m. It renames client values
// if m has not inspected any so far, so it is valid only as long as that stays the same.
func (m *Machine) NewFingerprinter() *Fingerprinter {
	return &Fingerprinter{machine: m, renameValues: len(m.Inspections()) == 0, seeds: [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}}
}

// Of returns the Fingerprint of w. There is a Role for each thread but the goroutines.
// It also lists those threads, in a buffer that it reuses. If two Worlds have one Fingerprint,
// the threads at each place in their lists correspond.
func (f *Fingerprinter) Of(w *World, roles []Role) (Fingerprint, []int) {
	f.world, f.text, f.objects, f.values, f.written = w, f.text[:0], f.objects[:0], f.values[:0], 0
	for _, c := range w.memory {
		if !f.renames(c.address.Object) {
			f.word(1<<63 | uint64(c.address.Object)<<32 | uint64(uint32(c.address.Offset)))
			f.value(c.value)
		}
	}
	f.word(0)
	f.reachedObjects()

	// Put the threads in an order that depends on what they hold, and not on their numbers.
	f.order, f.peeking = f.order[:0], true
	for thread, s := range w.threads {
		if thread < len(roles) || s.access.Op != Return {
			start := len(f.text)
			f.thread(thread, roles)
			f.order, f.text = append(f.order, rankedThread{mix(f.text[start:]), 0, thread}), f.text[:start]
			if thread < len(roles) {
				f.order[thread].tie = roles[thread].Tie
			}
		}
	}
	slices.SortStableFunc(f.order, func(a, b rankedThread) int { return cmp.Or(cmp.Compare(a.rank, b.rank), a.tie-b.tie) })
	f.peeking = false
	f.calls = f.calls[:0]
	for _, t := range f.order {
		if t.thread < len(roles) {
			f.calls = append(f.calls, t.thread)
		}
		f.thread(t.thread, roles)
		f.reachedObjects()
	}
	return Fingerprint{maphash.Bytes(f.seeds[0], f.text), maphash.Bytes(f.seeds[1], f.text)}, f.calls
}

// mix is a quick hash that is the same in every process, so that a search is repeatable.
func mix(text []byte) (h uint64) {
	for ; len(text) > 0; text = text[8:] {
		h = (h ^ h>>29 ^ binary.LittleEndian.Uint64(text)) * 0x9e3779b97f4a7c15
	}
	return h
}

func (f *Fingerprinter) word(n uint64) { f.text = binary.LittleEndian.AppendUint64(f.text, n) }

func (f *Fingerprinter) renames(o Object) bool {
	return int(o) >= len(f.machine.heap.Objects) && (o < clientObjects || f.renameValues)
}

// numberOf returns the place of x in met, from 1, where it is added unless peeking.
func numberOf[T comparable](met *[]T, x T, peeking bool) int {
	n := slices.Index(*met, x)
	if n < 0 && !peeking {
		n, *met = len(*met), append(*met, x)
	}
	return n + 1
}

func (f *Fingerprinter) value(v Value) {
	var renamed uint64
	var parts []Value
	switch {
	case hasTuple(v):
		parts = f.machine.tuples[v.Offset].cells
		v.Offset = int32(len(parts))
	case f.renames(v.Object):
		v.Object, renamed = Object(numberOf(&f.objects, v.Object, f.peeking)), 1
	case v.Data && f.renameValues && (v.Form == ir.FormInt || v.Form == ir.FormString):
		v.Bits = int64(numberOf(&f.values, Value{Form: v.Form, Bits: v.Bits}, f.peeking))
	}
	f.word(uint64(v.Dynamic)<<16 | uint64(v.Form)<<8 | uint64(ir.Boolean(v.Data).Bits)<<1 | renamed)
	f.word(uint64(uint32(v.Object))<<32 | uint64(uint32(v.Offset)))
	f.word(uint64(v.Bits))
	for _, part := range parts {
		f.value(part)
	}
}

// reachedObjects writes out the objects that have been met, and those that they lead to.
func (f *Fingerprinter) reachedObjects() {
	for memory := f.world.memory; f.written < len(f.objects); f.written++ {
		o := f.objects[f.written]
		layout := f.machine.sharedLayout(o)
		f.word(uint64(layout.Type.ID)<<1 | uint64(ir.Boolean(o > clientObjects).Bits))
		f.word(uint64(layout.Count))
		for i, _ := f.world.find(Address{Object: o}); i < len(memory) && memory[i].address.Object == o; i++ {
			f.word(uint64(memory[i].address.Offset) + 1)
			f.value(memory[i].value)
		}
		f.word(0)
	}
}

func (f *Fingerprinter) thread(thread int, roles []Role) {
	if thread < len(roles) {
		f.word(1)
		f.word(roles[thread].Tag)
		f.value(roles[thread].Arg)
	} else {
		f.word(2)
	}
	s := f.world.threads[thread]
	if s == nil {
		f.word(0)
		return
	}
	if s.outline.id == 0 {
		s.outline = f.machine.outlineOf(s)
	}
	f.word(s.outline.id)
	for _, v := range s.outline.names {
		f.value(v)
	}
}

// An outline splits a State into the values that may be renamed, and a number for the rest.
type outline struct {
	id    uint64
	names []Value
}

func (m *Machine) outlineOf(s *State) (o outline) {
	blank := func(v Value) Value {
		if !v.Data && !hasTuple(v) && int(v.Object) < len(m.heap.Objects) {
			return v
		}
		o.names = append(o.names, v)
		return Value{Data: true}
	}
	blanks := func(values []Value) (rest []Value) {
		for _, v := range values {
			rest = append(rest, blank(v))
		}
		return rest
	}
	rest := State{access: s.access, early: s.early}
	if rest.access.Result = blank(s.access.Result); s.access.Op != Return {
		rest.frames, rest.values, rest.held = s.frames, blanks(s.values), blanks(s.held)
		for _, object := range s.objects {
			object.cells = slices.Clone(object.cells)
			for i, c := range object.cells {
				object.cells[i].Value = blank(c.Value)
			}
			rest.objects = append(rest.objects, object)
		}
	}
	key := string(rest.appendKey(nil))
	if m.outlines[key] == 0 {
		m.outlines[key] = uint64(len(m.outlines) + 1)
	}
	o.id = m.outlines[key]
	return o
}

// Kin returns one Address for all the cells that renaming may take for one another, and for
// the same field in all the elements of an array. It says whether a itself keeps its name.
func (m *Machine) Kin(a Address) (kin Address, fixed bool) {
	layout, fixed := m.sharedLayout(a.Object), int(a.Object) < len(m.heap.Objects)
	if !fixed {
		a.Object = -Object(layout.Type.ID)
	}
	return Address{Object: a.Object, Offset: int32(int64(a.Offset) % max(layout.Type.Cells, 1))}, fixed
}
