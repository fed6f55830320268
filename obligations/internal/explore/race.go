package explore

import (
	"slices"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
)

// noteMeetings looks at each two threads that are about to access one cell. Operations that
// could be called now count too, since a call is otherwise one with its first access.
func (s *Search) noteMeetings(at *state) {
	type poised struct {
		thread int
		*program.State
	}
	all := make([]poised, 0, 16)
	add := func(thread int, t *program.State) {
		if t == nil || t.Op() > program.Lock {
			return
		}
		for _, other := range all {
			switch {
			case other.thread == thread || other.Address() != t.Address():
			case t.Op() == program.Lock && other.Op() == program.Lock:
				s.noteContest(at, thread, other.State)
				s.noteContest(at, other.thread, t)
			default:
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
	if a.Atomic && b.Atomic || a.Op == program.Read && b.Op == program.Read {
		return
	}
	pair := bounded.PairOf(a, b)
	if !slices.ContainsFunc(s.found.Races, func(r bounded.Race) bool { return r.Accesses == pair }) {
		s.found.Races = append(s.found.Races, bounded.Race{Variable: s.Name(a.Address), Accesses: pair})
	}
}
