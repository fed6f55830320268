package explore

import (
	"slices"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
)

// noteRaces looks for two threads that are about to make conflicting accesses. Operations
// that could be called now count too, since a call is otherwise one with its first access.
func (s *Search) noteRaces(at *state) {
	type poised struct {
		thread int
		*program.State
	}
	all := make([]poised, 0, 16)
	add := func(thread int, t *program.State) {
		if t == nil || t.Op() > program.Update {
			return
		}
		for _, other := range all {
			if other.thread != thread && t.Races(other.State) {
				s.noteRace(t.Access(), other.Access())
			}
		}
		all = append(all, poised{thread, t})
	}
	for thread := range at.world.Threads() {
		add(thread, at.world.Thread(thread))
	}
	for _, method := range []program.Method{program.Enqueue, program.Dequeue} {
		next, count := s.callable(at, method)
		for thread := next; thread < next+min(count, 2); thread++ {
			for arg := range s.choices(thread) {
				add(thread, s.start(thread, arg).poised)
			}
		}
	}
}

func (s *Search) noteRace(a, b program.Access) {
	pair := bounded.PairOf(a, b)
	if !slices.ContainsFunc(s.found.Races, func(r bounded.Race) bool { return r.Accesses == pair }) {
		s.found.Races = append(s.found.Races, bounded.Race{Variable: s.Name(a.Address), Accesses: pair})
	}
}
