package search

import (
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// Options says what to look for, and whom to tell of trouble.
type Options struct {
	// IgnoreEmpties asks for an ordered mapping, not a linearization witness.
	IgnoreEmpties bool

	// Stuck, if not nil, is told the furthest place reached whenever the search has
	// spent a while without getting past it, or gives up there.
	Stuck func(Place)
}

// A Place is how far a search has come.
type Place struct {
	Rank    int
	Dequeue history.Index // the first to return of those still to be explained
}

const (
	patience  = 1 << 15 // steps without progress before Stuck is told
	endurance = 1 << 22 // steps without progress before giving up
)

// Find returns a Match of h, or nil if it finds none. It calls proceed at each step, and gives up
// if that returns false.
func Find(h *history.History, o Options, proceed func() bool) witness.Match {
	s, failed := newState(h, o.IgnoreEmpties), newMemo()
	deepest := s.place()
	stuck := func() {
		if o.Stuck != nil {
			o.Stuck(deepest)
		}
	}
	var moves []pair
	for idle, next := 0, 0; !s.done(); {
		if idle++; !proceed() {
			return nil
		} else if idle == patience {
			stuck()
		}
		if moves = moves[:0]; next > 0 || !failed.has(s.key()) {
			moves = s.moves(moves)
		}
		switch {
		case next < len(moves):
			s.take(moves[next], next)
			if next = 0; len(s.trail) > deepest.Rank {
				deepest, idle = s.place(), 0
			}
		case len(s.trail) == 0 || idle > endurance:
			stuck()
			return nil
		default:
			failed.add(s.key())
			next = s.undo() + 1
		}
	}
	return s.match()
}
