package bounded

import (
	"slices"

	"github.com/qproof/qproof/encode/program"
)

// sharing says which cells need less than a clock for each access. It is read
// off the graph, and so is true of every run until it leaves the unrolling.
type sharing struct {
	// fixed holds the cells that only ever have one value. Reading them needs no
	// clock at all.
	fixed map[cellID]valueID

	// guarded holds the cells whose every access is under one exclusive lock. Such
	// an access may as well follow its thread's previous one at once.
	guarded map[cellID]bool
}

func (g *graph) sharing() sharing { return sharing{g.fixedCells(), g.guardedCells()} }

// firstValue returns what a publication puts in the cell at an offset.
func (g *graph) firstValue(p program.Publication, offset int32) valueID {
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
	for tr := range g.allTransitions {
		for _, p := range tr.Published {
			all[p.Object] = append(all[p.Object], p)
		}
	}
	return all
}

func (g *graph) allTransitions(yield func(*transition) bool) {
	for _, t := range g.threads {
		for _, ls := range t.states {
			for _, tr := range ls.transitions {
				if !yield(tr) {
					return
				}
			}
		}
	}
}

func (g *graph) fixedCells() map[cellID]valueID {
	written, publications := map[cellID]bool{}, g.publications()
	for tr := range g.allTransitions {
		// A store that changes nothing can still be part of a race.
		written[tr.from.cell] = written[tr.from.cell] || tr.Writes || tr.from.access.Op == program.Store
	}
	fixed := map[cellID]valueID{}
	for n, a := range g.cells.keys {
		c, first, all := cellID(n), g.initial[n], publications[a.Object]
		if len(all) > 0 {
			first = g.firstValue(all[0], a.Offset)
		}
		if !written[c] && !slices.ContainsFunc(all, func(p program.Publication) bool { return g.firstValue(p, a.Offset) != first }) {
			fixed[c] = first
		}
	}
	return fixed
}

func (g *graph) guardedCells() map[cellID]bool {
	guards := map[cellID][]cellID{}
	for _, t := range g.threads {
		for _, ls := range t.states {
			if ls.access.Op.Final() {
				continue
			}
			locks, seen := guards[ls.cell]
			if !seen {
				locks = slices.Clone(ls.holds)
			}
			guards[ls.cell] = slices.DeleteFunc(locks, func(c cellID) bool { return !slices.Contains(ls.holds, c) })
		}
	}
	shared := map[cellID]bool{} // the locks that readers hold together
	for tr := range g.allTransitions {
		if c := tr.from.cell; tr.role != plain {
			guards[c], shared[c] = nil, shared[c] || tr.role == acquires && tr.readID != 0
		}
	}
	guarded := map[cellID]bool{}
	for c, locks := range guards {
		guarded[c] = slices.ContainsFunc(locks, func(lock cellID) bool { return !shared[lock] })
	}
	return guarded
}
