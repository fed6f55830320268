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

// publications lists the ways in which each object may be published.
func (g *graph) publications() map[program.Object][]program.Publication {
	all := map[program.Object][]program.Publication{}
	for e := range g.edges {
		for _, p := range e.Published {
			all[p.Object] = append(all[p.Object], p)
		}
	}
	return all
}

func (g *graph) edges(yield func(*edge) bool) {
	for _, t := range g.threads {
		for _, v := range t.vertices {
			for _, e := range v.edges {
				if !yield(e) {
					return
				}
			}
		}
	}
}

func (g *graph) fixedCells() map[cell]value {
	written, publications := map[cell]bool{}, g.publications()
	for e := range g.edges {
		// A store that changes nothing can still be part of a race.
		written[e.from.cell] = written[e.from.cell] || e.Writes || e.from.access.Op == program.Store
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
	guards := map[cell][]cell{}
	for _, t := range g.threads {
		for _, v := range t.vertices {
			if v.access.Op.Final() {
				continue
			}
			locks, seen := guards[v.cell]
			if !seen {
				locks = slices.Clone(v.holds)
			}
			guards[v.cell] = slices.DeleteFunc(locks, func(c cell) bool { return !slices.Contains(v.holds, c) })
		}
	}
	shared := map[cell]bool{} // the locks that readers hold together
	for e := range g.edges {
		if c := e.from.cell; e.role != plain {
			guards[c], shared[c] = nil, shared[c] || e.role == acquires && e.read != 0
		}
	}
	guarded := map[cell]bool{}
	for c, locks := range guards {
		guarded[c] = slices.ContainsFunc(locks, func(lock cell) bool { return !shared[lock] })
	}
	return guarded
}
