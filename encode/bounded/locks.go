package bounded

import (
	"slices"

	"github.com/qproof/qproof/encode/program"
)

// A role is what an edge does to a lock. Taking a lock and releasing it again
// only delays others, so a round of a loop that does no more changes nothing.
type role uint8

const (
	plain role = iota
	acquires
	releases
)

// findLocks sets the role of each edge and the locks held at each vertex. A lock
// is a mutex, or a spin lock, provided that threads only ever wait for it. One
// that is tried, or released by another thread, is just memory.
func (g *graph) findLocks() {
	byCell := make([][]*vertex, len(g.cells.keys))
	for _, t := range g.threads {
		for _, v := range t.vertices {
			if v.holds = nil; !v.access.Op.Final() {
				byCell[v.cell] = append(byCell[v.cell], v)
			}
			for _, e := range v.edges {
				e.role = plain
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
			g.markSpinLock(cell(c))
		}
	}
}

func isUpdate(v *vertex) bool { return v.access.Op == program.Update }

// misusedMutex reports whether the vertices of one cell use it as a mutex, and
// in any other way too.
func misusedMutex(users []*vertex) bool {
	locks, others := false, false
	for _, v := range users {
		switch a := v.access; {
		case a.Op == program.TryLock || a.Op == program.Unlock && !slices.Contains(v.state.Held(), a.Address):
			return true
		case a.Op == program.Lock || a.Op == program.Unlock:
			locks = true
		default:
			others = true
		}
	}
	return locks && others
}

func mutexRole(e *edge) role {
	switch op := e.from.access.Op; {
	case e.Writes && op == program.Lock:
		return acquires
	case e.Writes && op == program.Unlock:
		return releases
	}
	return plain
}

func (g *graph) markMutexes() {
	for _, t := range g.threads {
		for _, v := range t.vertices {
			for _, a := range v.state.Held() {
				v.holds = append(v.holds, g.cell(a))
			}
			for _, e := range v.edges {
				e.role = mutexRole(e)
			}
		}
	}
}

// markSpinLock marks c as a lock if it is used as one: a thread takes it by
// changing it from zero, does nothing else until it succeeds, and alone sets it
// back, before it returns.
func (g *graph) markSpinLock(c cell) {
	held := map[*vertex]bool{}
	var fits func(v *vertex, holding bool) bool
	fits = func(v *vertex, holding bool) bool {
		if was, seen := held[v]; seen {
			return was == holding
		}
		held[v] = holding
		if v.access.Op.Final() {
			return !holding || v.access.Op != program.Return
		}
		return !slices.ContainsFunc(v.edges, func(e *edge) bool {
			if v.cell != c {
				return !fits(e.to, holding)
			}
			return !g.spinLockStep(e, holding) || !fits(e.to, holding != e.Writes)
		})
	}
	for _, t := range g.threads {
		if slices.ContainsFunc(t.starts, func(s start) bool { return !fits(s.at, false) }) {
			return
		}
	}
	for v, holding := range held {
		if holding {
			v.holds = append(v.holds, c)
		}
		for _, e := range v.edges {
			if v.cell == c && e.Writes && holding {
				e.role = releases
			} else if v.cell == c && e.Writes {
				e.role = acquires
			}
		}
	}
}

// spinLockStep reports whether e, an access of the cell, suits a spin lock.
func (g *graph) spinLockStep(e *edge, holding bool) bool {
	switch v := e.from; {
	case len(e.Published) > 0:
		return false
	case holding:
		return e.Writes && e.written == 0
	case e.Writes:
		return isUpdate(v) && e.read == 0
	default:
		goal := g.onceLocked(v, v.cell)
		return goal != nil && goal == g.onceLocked(e.to, v.cell)
	}
}

// onceLocked returns where a thread at v comes to by taking the free lock c, or
// nil if that is not the next thing it would do.
func (g *graph) onceLocked(v *vertex, c cell) *vertex {
	const mostTests = 4
	for range mostTests {
		e := g.edge(v, program.Value{})
		if !v.access.Op.Reads() || v.cell != c || e == nil {
			break
		}
		if v = e.to; e.Writes {
			return v
		}
	}
	return nil
}

// modifies reports whether e changes memory other than a lock.
func (e *edge) modifies() bool { return e.Writes && e.role == plain }
