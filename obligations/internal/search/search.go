// Package search looks for a Match of a history whose values repeat.
//
// It builds the Match in queue order, one pair of an enqueue and a dequeue at
// each rank, depth first. Nothing here is trusted: a Match that it finds goes
// to the validator, and its failure is no verdict, only a hint of where to look.
package search

import (
	"context"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// Options says what to look for, and whom to tell of trouble.
type Options struct {
	// IgnoreEmpties asks for an ordered mapping, not a linearization witness.
	IgnoreEmpties bool

	// Stuck, if not nil, is told the deepest rank reached whenever the search has
	// spent a while without getting past it, or gives up there.
	Stuck func(rank int)
}

const (
	patience  = 1 << 12 // steps without progress before Stuck is told
	endurance = 1 << 22 // steps without progress before giving up
)

// Find returns a Match of h, or nil if it finds none before ctx ends.
func Find(ctx context.Context, h *history.History, o Options) witness.Match {
	s := newState(h, o.IgnoreEmpties)
	failed := newMemo()
	var moves []pair
	deepest, idle, next := 0, 0, 0
	stuck := func() {
		if o.Stuck != nil {
			o.Stuck(deepest)
		}
	}
	for steps := 0; !s.done(); steps++ {
		if steps%patience == 0 && ctx.Err() != nil {
			return nil
		}
		if idle++; idle == patience {
			stuck()
		}
		moves = moves[:0]
		if next > 0 || !failed.has(s.key()) {
			moves = s.moves(moves)
		}
		switch {
		case next < len(moves):
			s.take(moves[next], next)
			next = 0
			if len(s.trail) > deepest {
				deepest, idle = len(s.trail), 0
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
