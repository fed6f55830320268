package bounded

import (
	"slices"

	"github.com/qproof/qproof/encode/program"
)

// A lockRole is what a transition does to a lock. Taking a lock and releasing it again
// only delays others, so a round of a loop that does no more changes nothing.
type lockRole uint8

const (
	plain lockRole = iota
	acquires
	releases
)

// findLocks sets the role of each transition and the locks held in each state. A
// lock is a mutex, or a spin lock, provided that threads only ever wait for it. One
// that is tried, or released by another thread, is just memory.
func (g *graph) findLocks() {
	byCell := make([][]*localState, len(g.cells.keys))
	for _, t := range g.threads {
		for _, ls := range t.states {
			if ls.holds = nil; !ls.access.Op.Final() {
				byCell[ls.cell] = append(byCell[ls.cell], ls)
			}
			for _, tr := range ls.transitions {
				tr.role = plain
			}
		}
	}
	// Objects that threads make go by other names when threads are renamed, so
	// their mutexes are trusted all together or not at all.
	if !slices.ContainsFunc(byCell, misusedMutex) {
		g.markMutexes()
	}
	made := g.publications()
	for c, users := range byCell {
		if g.initial[c] == 0 && made[g.cells.keys[c].Object] == nil && slices.ContainsFunc(users, isUpdate) {
			g.markSpinLock(cellID(c))
		}
	}
}

func isUpdate(ls *localState) bool { return ls.access.Op == program.Update }

// misusedMutex reports whether the states that access one cell use it as a mutex,
// and in any other way too.
func misusedMutex(users []*localState) bool {
	locks, others := false, false
	for _, ls := range users {
		switch a := ls.access; {
		case a.Op == program.TryLock || a.Op == program.Unlock && !slices.Contains(ls.state.Held(), a.Address):
			return true
		case a.Op == program.Lock || a.Op == program.Unlock:
			locks = true
		default:
			others = true
		}
	}
	return locks && others
}

func mutexRole(tr *transition) lockRole {
	switch op := tr.from.access.Op; {
	case tr.Writes && op == program.Lock:
		return acquires
	case tr.Writes && op == program.Unlock:
		return releases
	}
	return plain
}

func (g *graph) markMutexes() {
	for _, t := range g.threads {
		for _, ls := range t.states {
			for _, a := range ls.state.Held() {
				ls.holds = append(ls.holds, g.cell(a))
			}
			for _, tr := range ls.transitions {
				tr.role = mutexRole(tr)
			}
		}
	}
}

// markSpinLock marks c as a lock if it is used as one: a thread takes it by
// changing it from zero, does nothing else until it succeeds, and alone sets it
// back, before it returns.
func (g *graph) markSpinLock(c cellID) {
	held := map[*localState]bool{}
	var consistent func(ls *localState, holding bool) bool
	// consistent reports whether all paths from ls agree on where the lock is held.
	consistent = func(ls *localState, holding bool) bool {
		if was, seen := held[ls]; seen {
			return was == holding
		}
		held[ls] = holding
		if ls.access.Op.Final() {
			return !holding || ls.access.Op != program.Return
		}
		return !slices.ContainsFunc(ls.transitions, func(tr *transition) bool {
			if ls.cell != c {
				return !consistent(tr.to, holding)
			}
			return !g.spinLockStep(tr, holding) || !consistent(tr.to, holding != tr.Writes)
		})
	}
	for _, t := range g.threads {
		if slices.ContainsFunc(t.starts, func(s start) bool { return !consistent(s.at, false) }) {
			return
		}
	}
	for ls, holding := range held {
		if holding {
			ls.holds = append(ls.holds, c)
		}
		for _, tr := range ls.transitions {
			if ls.cell == c && tr.Writes && holding {
				tr.role = releases
			} else if ls.cell == c && tr.Writes {
				tr.role = acquires
			}
		}
	}
}

// spinLockStep reports whether tr, an access of the cell, suits a spin lock.
func (g *graph) spinLockStep(tr *transition, holding bool) bool {
	switch ls := tr.from; {
	case len(tr.Published) > 0:
		return false
	case holding:
		return tr.Writes && tr.writtenID == 0
	case tr.Writes:
		return isUpdate(ls) && tr.readID == 0
	default:
		goal := g.onceLocked(ls, ls.cell)
		return goal != nil && goal == g.onceLocked(tr.to, ls.cell)
	}
}

// onceLocked returns where a thread at ls comes to by taking the free lock c, or
// nil if that is not the next thing it would do.
func (g *graph) onceLocked(ls *localState, c cellID) *localState {
	const mostTests = 4
	for range mostTests {
		tr := g.knownTransition(ls, program.Value{})
		if !ls.access.Op.Reads() || ls.cell != c || tr == nil {
			break
		}
		if ls = tr.to; tr.Writes {
			return ls
		}
	}
	return nil
}

// modifies reports whether tr changes memory other than a lock.
func (tr *transition) modifies() bool { return tr.Writes && tr.role == plain }
