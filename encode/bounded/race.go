package bounded

import (
	"cmp"
	"slices"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/solver"
)

// A Race is a data race: two accesses of one variable that can both come next. At
// least one writes, and at least one is not atomic.
type Race struct {
	Variable string
	Accesses [2]RaceAccess // a write comes first
}

// A RaceAccess is one side of a Race.
type RaceAccess struct {
	Position program.Position
	Writes   bool
}

// PairOf returns the Accesses of a Race between a and b.
func PairOf(a, b program.Access) [2]RaceAccess {
	x, y := RaceAccess{a.Position, a.Op != program.Read}, RaceAccess{b.Position, b.Op != program.Read}
	order := cmp.Or(cmp.Compare(x.Position.File, y.Position.File), x.Position.Line-y.Position.Line)
	if y.Writes && (!x.Writes || order > 0) {
		return [2]RaceAccess{y, x}
	}
	return [2]RaceAccess{x, y}
}

// A racer is a state copy of one thread that may be one side of a data race.
type racer struct {
	thread int
	*stateCopy
}

// conflicts yields the pairs of state copies that conflict, but for those of known races.
func (m *Model) conflicts(known []Race, yield func(a, b racer)) {
	byCell := make([][]racer, len(m.cells.keys))
	for _, u := range m.unrollings {
		for _, sc := range u.copies {
			if sc.event >= 0 && !m.sharing.guarded[sc.cell] {
				byCell[sc.cell] = append(byCell[sc.cell], racer{u.index, sc})
			}
		}
	}
	for _, all := range byCell {
		for k, a := range all {
			for _, b := range all[:k] {
				if a.thread == b.thread || a.access.Atomic && b.access.Atomic {
					continue
				}
				pair := PairOf(a.access, b.access)
				if pair[0].Writes && !slices.ContainsFunc(known, func(r Race) bool { return r.Accesses == pair }) {
					yield(a, b)
				}
			}
		}
	}
}

// stops says that the thread comes to s and goes no further.
func (x *encoding) stops(s racer) solver.Term {
	v := x.ops[s.thread].visits[s.stateCopy]
	return x.f.And(v.at, v.moves.Not())
}

// Racing asks for a run that ends in a data race between other lines than the
// known ones.
func (m *Model) Racing(known []Race) *Query {
	var x *encoding
	var order []racer
	rivals := map[racer][]solver.Term{}
	m.conflicts(known, func(a, b racer) {
		if x == nil {
			x = m.encodeKnown(partial)
		}
		if rivals[a] == nil {
			order = append(order, a)
		}
		rivals[a] = append(rivals[a], x.stops(b))
	})
	if x == nil {
		return &Query{}
	}
	return x.ask("Two threads stop just before accesses that conflict.", some(x.f, len(order), func(k int) solver.Term {
		return x.f.And(x.stops(order[k]), x.f.Or(rivals[order[k]]...))
	}))
}

// Race reads the race from a model of the Racing query for the same known races.
func (q *Query) Race(model *solver.Model, known []Race) (race Race) {
	q.x.using.Lock()
	defer q.x.using.Unlock()
	q.x.conflicts(known, func(a, b racer) {
		if model.Bool(q.x.stops(a)) && model.Bool(q.x.stops(b)) {
			race = Race{q.x.machine.Name(a.access.Address), PairOf(a.access, b.access)}
		}
	})
	return race
}
