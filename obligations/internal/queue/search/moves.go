package search

import (
	"slices"

	"github.com/qproof/qproof/history"
)

// moves appends the pairs worth trying at the next rank, best first.
//
// Only the unused enqueue and the unused dequeue that return first hold other
// operations back, so a pair with neither can wait. Each of the two takes the
// available partner that returns first, since any other can stand in for it
// later. If no unused operation of that value returns sooner still, the pair is
// never a mistake, and is the only move.
func (s *state) moves(moves []pair) []pair {
	ops := s.h.Ops
	e, enqReturn := s.first(s.enqs, s.enq)
	d, deqReturn := s.first(s.deqs, s.deq)
	enqLimit, deqLimit := min(enqReturn, deqReturn), min(deqReturn, s.deadline[s.empty])

	// Using a dequeue called after this time may cost an empty one its moment.
	harmless := history.Never
	if int(s.empty) < len(s.empties) {
		harmless = max(s.lastCall, enqReturn, ops[s.empties[s.empty]].Call)
	}

	forDeq, deqRegret := none, uint64(0)
	if d != none && ops[d].Call <= deqLimit {
		var best history.Index
		forDeq, best = s.enqueueFor(ops[d].Value, enqLimit)
		if forDeq != none && (best == none || best == forDeq) && ops[d].Call <= harmless {
			return append(moves, pair{forDeq, d})
		}
		deqRegret = s.regret(forDeq, best)
	}

	lose, enqRegret := none, uint64(0)
	if e != none && ops[e].Call <= enqLimit {
		var best history.Index
		moves, best = s.dequeuesFor(moves, e, deqLimit, harmless)
		if len(moves) > 0 {
			if moves[0].deq == best && ops[best].Call <= harmless {
				return moves
			}
			enqRegret = s.regret(moves[0].deq, best)
		}
		p := s.unused.first(history.Null, crashed)
		if p != none && ops[p].Call <= deqLimit && s.supply.canLose(ops[e].Value, best) {
			lose = p
		}
	}

	if p := (pair{forDeq, d}); forDeq != none && !slices.Contains(moves, p) {
		moves = append(moves, p)
		if last := len(moves) - 1; deqRegret < enqRegret {
			moves[0], moves[last] = moves[last], moves[0]
		}
	}
	if lose != none {
		moves = append(moves, pair{e, lose})
	}
	return moves
}

// regret is how much later the chosen partner returns than the best one would.
func (s *state) regret(chosen, best history.Index) uint64 {
	if chosen == none || best == none {
		return 0
	}
	return uint64(s.h.Ops[chosen].Return - s.h.Ops[best].Return)
}

// enqueueFor returns the unused enqueue of v that returns first among those
// called by limit, and the completed one that returns first of all.
func (s *state) enqueueFor(v history.Value, limit int64) (chosen, best history.Index) {
	ops := s.h.Ops
	chosen, best = none, none
	_, soonest := s.first(s.enqs, s.enq)
	for e := s.unused.first(v, enqueued); e != none; e = s.unused.after(e) {
		if best != none && ops[best].Return <= max(ops[e].Call, soonest) {
			break
		}
		if best == none || ops[e].Return < ops[best].Return {
			if best = e; ops[e].Call <= limit {
				chosen = e
			}
		}
	}
	if p := s.unused.first(v, crashed); chosen == none && p != none && ops[p].Call <= limit {
		chosen = p
	}
	return chosen, best
}

// dequeuesFor appends the pairs of e with dequeues called by limit, and returns
// the unused dequeue of its value that returns first of all. Where the best
// partner is not harmless, those called sooner follow it as alternatives.
func (s *state) dequeuesFor(moves []pair, e history.Index, limit, harmless int64) (_ []pair, best history.Index) {
	ops := s.h.Ops
	best = none
	_, soonest := s.first(s.deqs, s.deq)
	for d := s.unused.first(ops[e].Value, dequeued); d != none; d = s.unused.after(d) {
		if best != none && ops[best].Return <= max(ops[d].Call, soonest) {
			break
		}
		if best != none && ops[best].Return <= ops[d].Return {
			continue
		}
		if best = d; ops[d].Call <= limit {
			if ops[d].Call <= harmless {
				moves = moves[:0]
			}
			moves = append(moves, pair{e, d})
		}
	}
	slices.Reverse(moves)
	return moves, best
}
