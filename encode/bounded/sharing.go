package bounded

import (
	"slices"

	"github.com/qproof/qproof/encode/program"
)

// sharing says which cells need less than a clock for each access. It is read
// off the graph, and so is true of every run up to its first escape.
type sharing struct {
	// fixed holds the cells that only ever have one value. Reading them needs no
	// clock at all.
	fixed map[cell]value

	// guarded holds the cells whose every access is under one exclusive lock. Such
	// an access may as well follow its thread's previous one at once.
	guarded map[cell]bool
}

func (g *graph) sharing() sharing { return sharing{g.fixedCells(), g.guardedCells()} }

// firstValue returns what a publication puts in the cell at an offset.
func (g *graph) firstValue(p program.Publication, offset int32) value {
	for _, c := range p.Cells {
		if c.Offset == offset {
			return g.values.ids[c.Value]
		}
	}
	return 0
}

func (g *graph) fixedCells() map[cell]value {
	written, publications := map[cell]bool{}, map[program.Object][]program.Publication{}
	for _, t := range g.threads {
		for _, v := range t.vertices {
			for _, e := range v.edges {
				written[v.cell] = written[v.cell] || e.writes
				for _, p := range e.published {
					publications[p.Object] = append(publications[p.Object], p)
				}
			}
		}
	}
	fixed := map[cell]value{}
	for n, a := range g.cells.keys {
		c, first, all := cell(n), g.initial[n], publications[a.Object]
		if len(all) > 0 {
			first = g.firstValue(all[0], a.Offset)
		}
		if !written[c] && !slices.ContainsFunc(all, func(p program.Publication) bool { return g.firstValue(p, a.Offset) != first }) {
			fixed[c] = first
		}
	}
	return fixed
}

func (g *graph) guardedCells() map[cell]bool {
	if g.watchedLocks {
		return nil
	}
	shared, guards := map[program.Address]bool{}, map[cell][]program.Address{}
	for _, t := range g.threads {
		for _, v := range t.vertices {
			if v.access.Op.Final() {
				continue
			}
			locks, seen := guards[v.cell]
			if !seen {
				locks = slices.Clone(v.state.Held())
			}
			guards[v.cell] = slices.DeleteFunc(locks, func(a program.Address) bool { return !slices.Contains(v.state.Held(), a) })
			if v.access.Op == program.Lock && slices.ContainsFunc(v.edges, func(e *edge) bool { return e.writes && e.read != 0 }) {
				shared[v.access.Address] = true // readers hold it together
			}
			if v.access.Op == program.Lock || v.access.Op == program.Unlock {
				guards[v.cell] = nil
			}
		}
	}
	guarded := map[cell]bool{}
	for c, locks := range guards {
		guarded[c] = slices.ContainsFunc(locks, func(a program.Address) bool { return !shared[a] })
	}
	return guarded
}
