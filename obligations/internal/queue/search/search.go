package search

import (
	"context"
	"slices"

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

// Find returns a Match of h, or nil if it finds none before ctx ends.
//
// Pending operations can stand in for almost anything, so there are countless ways
// to come to one place, most of them wasteful. A rough first pass goes back to a
// place only if it has spent fewer of them. That may miss a Match which needs
// others, so an exact pass follows.
func Find(ctx context.Context, h *history.History, o Options) witness.Match {
	s := &search{state: newState(h, o.IgnoreEmpties), Options: o}
	s.deepest = s.place()
	crashes := slices.ContainsFunc(h.Ops, func(op history.Op) bool { return op.Pending && op.Kind == history.Enq })
	if crashes && s.pass(ctx, true) || s.pass(ctx, false) {
		return s.match()
	}
	if ctx.Err() == nil {
		s.stuck()
	}
	return nil
}

type search struct {
	*state
	Options
	deepest Place
}

func (s *search) stuck() {
	if s.Stuck != nil {
		s.Stuck(s.deepest)
	}
}

// pass searches from the start, and reports whether it comes to a whole Match.
func (s *search) pass(ctx context.Context, rough bool) bool {
	for len(s.trail) > 0 {
		s.undo()
	}
	failed := newMemo()
	var moves []pair
	reached, idle, next := 0, 0, 0
	for steps := 0; !s.done(); steps++ {
		if steps%patience == 0 && ctx.Err() != nil {
			return false
		}
		if idle++; idle == patience {
			s.stuck()
		}
		moves = moves[:0]
		if next > 0 || !failed.has(s.key(rough)) {
			moves = s.moves(moves)
		}
		switch {
		case next < len(moves):
			s.take(moves[next], next)
			next = 0
			if len(s.trail) > reached {
				reached, idle = len(s.trail), 0
				if reached > s.deepest.Rank {
					s.deepest = s.place()
				}
			}
		case len(s.trail) == 0 || idle > endurance:
			return false
		default:
			failed.add(s.key(rough))
			next = s.undo() + 1
		}
	}
	return true
}
