package bounded

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/solver"
)

// An access is one event, in so far as it touches one cell.
type access struct {
	instant
	reads  []solver.Term // the ways in which it reads the cell
	sees   outcomes      // a variable for each value that it has a transition for
	writes outcomes
}

// outcomes maps values to the ways they come about, in a repeatable order.
type outcomes struct {
	values []valueID
	ways   map[valueID][]solver.Term
}

func (o *outcomes) add(v valueID, way solver.Term) {
	if o.ways == nil {
		o.ways = map[valueID][]solver.Term{}
	}
	if o.ways[v] == nil {
		o.values = append(o.values, v)
	}
	o.ways[v] = append(o.ways[v], way)
}

func (o *outcomes) of(f *solver.Formula, v valueID) solver.Term { return f.Or(o.ways[v]...) }

// access notes that an event touches the cell of sc if moves holds.
func (x *encoding) access(at instant, sc *stateCopy, moves solver.Term) *access {
	k := slices.IndexFunc(x.accesses[sc.cell], func(a *access) bool { return a.instant == at })
	if k < 0 {
		k = len(x.accesses[sc.cell])
		x.accesses[sc.cell] = append(x.accesses[sc.cell], &access{instant: at})
	}
	a := x.accesses[sc.cell][k]
	if sc.reads {
		a.reads = append(a.reads, moves)
	}
	return a
}

// take returns the condition for following tr, given that the thread makes the access.
func (a *access) take(x *encoding, tr *transition, moves solver.Term) solver.Term {
	takes := moves
	if tr.from.reads {
		if a.sees.ways[tr.readID] == nil {
			a.sees.add(tr.readID, x.f.Bool(fmt.Sprintf("sees_%d_%d_c%d_v%d", a.thread, a.index, tr.from.cell, tr.readID)))
		}
		takes = x.f.And(moves, a.sees.of(x.f, tr.readID))
	}
	if tr.Writes {
		a.writes.add(tr.writtenID, takes)
	}
	for _, p := range tr.Published {
		x.publications[p.Object] = append(x.publications[p.Object], publication{p, takes})
	}
	return takes
}

// A publication gives an object its first contents, if it happens.
type publication struct {
	program.Publication
	happens solver.Term
}

// memory states sequential consistency: each read sees the latest write before it.
func (x *encoding) memory() {
	for n, accesses := range x.accesses {
		if accesses == nil {
			continue
		}
		x.f.Comment(fmt.Sprintf("Cell %d: each read sees the latest write before it, or else the first value.", n))
		var first outcomes
		address := x.cells.keys[n]
		for _, p := range x.publications[address.Object] {
			first.add(x.firstValue(p.Publication, address.Offset), p.happens)
		}
		if len(first.values) < 2 {
			only := append(first.values, x.initial[n])[0]
			first = outcomes{}
			first.add(only, solver.True)
		}
		var writers []source
		for _, a := range accesses {
			happens := some(x.f, len(a.writes.values), func(k int) solver.Term { return a.writes.of(x.f, a.writes.values[k]) })
			if happens != solver.False {
				writers = append(writers, source{a.instant, &a.writes, happens})
			}
		}
		for _, a := range accesses {
			if len(a.reads) > 0 {
				x.readFrom(a, &first, writers)
			}
		}
	}
}

// A source is a write that a read may see.
type source struct {
	instant
	gives   *outcomes
	happens solver.Term
}

// readFrom says that r reads from the first value, before every write, or from a write w
// with w < r and, for every other write v that happens, v < w or r < v.
func (x *encoding) readFrom(r *access, first *outcomes, writers []source) {
	f := x.f
	var seen []solver.Term
	for _, v := range r.sees.values {
		seen = append(seen, r.sees.of(f, v))
	}
	f.AtMostOne(seen...)

	sources, support := []solver.Term{f.Or(r.reads...).Not()}, map[valueID][]solver.Term{}
	// link returns a variable for r seeing what is given, unless it never can.
	link := func(gives *outcomes) solver.Term {
		if x.runs == complete && !slices.ContainsFunc(gives.values, func(v valueID) bool { return r.sees.ways[v] != nil }) {
			return solver.False
		}
		from := f.Bool("")
		sources = append(sources, from)
		for _, v := range gives.values {
			given := gives.of(f, v)
			if r.sees.ways[v] == nil {
				for _, other := range seen {
					f.Clause(from.Not(), given.Not(), other.Not())
				}
				continue
			}
			f.Clause(from.Not(), given.Not(), r.sees.of(f, v))
			support[v] = append(support[v], from)
		}
		return from
	}
	writers = slices.DeleteFunc(slices.Clone(writers), func(w source) bool { return x.before(w.instant, r.instant) == solver.False })
	if from := link(first); from != solver.False {
		for _, w := range writers {
			f.Clause(from.Not(), w.happens.Not(), x.before(r.instant, w.instant))
		}
	}
	for _, w := range writers {
		from := link(w.gives)
		if from == solver.False {
			continue
		}
		f.Clause(from.Not(), w.happens)
		f.Clause(from.Not(), x.before(w.instant, r.instant))
		for _, other := range writers {
			if other.instant != w.instant {
				f.Clause(from.Not(), other.happens.Not(), x.before(other.instant, w.instant), x.before(r.instant, other.instant))
			}
		}
	}
	f.Clause(sources...)
	for k, v := range r.sees.values {
		f.Clause(append(support[v], seen[k].Not())...)
	}
}
