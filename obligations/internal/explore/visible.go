package explore

import (
	"slices"

	"github.com/qproof/qproof/encode/program"
)

// sharing learns which accesses are invisible, from the accesses that it is shown.
//
//   - A read is invisible if nothing writes its cell.
//   - Any access is, if a mutex guards its cell: every access holds that mutex, and every
//     write holds it for writing.
//   - An unlock is, since those that it lets through could have waited anyway.
//
// The last two need a mutex that is only locked, and unlocked by its holder.
//
// Each is assumed until an access refutes it. That is sound: the shortest run that refutes an
// assumption keeps to them all until its last access, so the reduced search comes to that access.
type sharing struct {
	machine *program.Machine
	kins    map[program.Address]*kin
	places  map[*program.State]place

	// refuted says that an access has been taken to be invisible, and is not.
	refuted bool
}

// A kin is what is known of the cells that [program.Machine.Kin] takes for one.
type kin struct {
	written bool
	guards  []guard // that every access has held
	unruly  bool    // it is a mutex that is tried, copied or unlocked by another thread
	relied  bool    // in this pass, on its being invisible
	used    bool
}

type guard struct {
	address program.Address
	mutex   *kin
}

// A place is what a State's next access depends on.
type place struct {
	kin   *kin
	held  []guard // the mutexes that have the same name in every run
	holds bool    // whether it holds the very cell, as a mutex
}

func newSharing(m *program.Machine) sharing {
	return sharing{machine: m, kins: map[program.Address]*kin{}, places: map[*program.State]place{}}
}

func (c *sharing) restart() {
	c.refuted = false
	for _, k := range c.kins {
		k.relied = false
	}
}

func (c *sharing) kinOf(a program.Address) *kin {
	key, _ := c.machine.Kin(a)
	if c.kins[key] == nil {
		c.kins[key] = &kin{}
	}
	return c.kins[key]
}

func (c *sharing) placeOf(t *program.State, a program.Address) place {
	p := place{kin: c.kinOf(a)}
	for _, mutex := range t.Held() {
		if _, fixed := c.machine.Kin(mutex); fixed {
			p.held = append(p.held, guard{mutex, c.kinOf(mutex)})
		}
		p.holds = p.holds || mutex == a
	}
	return p
}

// invisible notes the next access of a thread, and reports whether it is invisible.
func (c *sharing) invisible(w *program.World, t *program.State) bool {
	op := t.Op()
	if op.Final() || op == program.Scheduled || op == program.Lock {
		return false
	}
	p, known := c.places[t]
	if !known {
		p = c.placeOf(t, t.Address())
		c.places[t] = p
		c.noteMutex(op, t.Address(), p)
	}
	if op == program.TryLock || op == program.Unlock {
		p.kin.relied = p.kin.relied || !p.kin.unruly
		return !p.kin.unruly
	}
	c.noteAccess(w, op, p)
	if p.kin.written && len(p.kin.guards) == 0 {
		return false
	}
	p.kin.relied = true
	return true
}

// noteTouches notes the accesses of a Scheduled move, which is itself always visible.
func (c *sharing) noteTouches(w *program.World, touched []program.Touch) {
	for _, touch := range touched {
		p := place{kin: c.kinOf(touch.Address)} // it is taken to hold nothing
		c.noteMutex(touch.Op, touch.Address, p)
		c.noteAccess(w, touch.Op, p)
	}
}

func (c *sharing) noteMutex(op program.Op, a program.Address, p place) {
	if op == program.Lock || op == program.Unlock && p.holds || p.kin.unruly || !c.machine.IsMutex(a) {
		return
	}
	p.kin.unruly, c.refuted = true, c.refuted || p.kin.relied
	for _, k := range c.kins {
		c.dropGuards(k, func(g guard) bool { return g.mutex.unruly })
	}
}

func (c *sharing) noteAccess(w *program.World, op program.Op, p place) {
	k, writes := p.kin, op != program.Read
	if !k.used {
		k.used, k.guards = true, slices.Clone(p.held)
	}
	// Locks and unlocks are not noted here, so a mutex that is read has been written.
	k.written = k.written || writes || k.unruly
	c.dropGuards(k, func(g guard) bool {
		return g.mutex.unruly || !slices.Contains(p.held, g) || writes && w.Load(g.address).Bits >= 0
	})
}

func (c *sharing) dropGuards(k *kin, fails func(guard) bool) {
	if k.unruly {
		k.guards = nil
	} else if len(k.guards) > 0 {
		k.guards = slices.DeleteFunc(k.guards, fails)
	}
	c.refuted = c.refuted || k.relied && k.written && len(k.guards) == 0
}

// constant reports whether nothing writes the cell at a.
func (c *sharing) constant(a program.Address) bool { return !c.kinOf(a).written }
