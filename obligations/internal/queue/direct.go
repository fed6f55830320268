package queue

import (
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/claim"
)

// direct decides a history of distinct values. The Match is forced, so either it
// is a witness or the four violations say why not.
func (c *checker) direct() claim.Claim {
	m := witness.Forced(c.h)
	if witness.CheckMatch(c.h, m) == nil {
		return claim.Claim{Engine: claim.Direct, Match: m, Checked: true}
	}
	return c.blame(claim.Direct, m)
}

// blame judges each aspect of a history whose forced Match m is no witness.
func (c *checker) blame(engine claim.Engine, m witness.Match) claim.Claim {
	h, life := c.h, witness.NewLifetimes(c.h, m)
	aspects := shortages(h)
	early, covered := overtakers(h, life), h.ByReturn(life.Covered())
	overtaking := func(d history.Index) []history.Index {
		older, _ := life.Overtaken(d)
		return append(withTakers(life, older), m[d], d)
	}
	covering := func(d history.Index) []history.Index {
		return append(withTakers(life, life.Covering(d)...), d)
	}
	record(&aspects[ord], early, overtaking)
	record(&aspects[wit], covered, covering)
	r := claim.Refuted(engine, aspects)
	if slices.Contains(c.allow, witness.VRepet) && slices.ContainsFunc(h.Ops, isPendingDequeue) {
		newRedelivery(h, m).rejudge(aspects, c.allow, early, overtaking)
	}
	return r
}

// overtakers returns the dequeues whose values overtook another, by return.
func overtakers(h *history.History, life *witness.Lifetimes) []history.Index {
	var early []history.Index
	for d, op := range h.Ops {
		if !op.Took() {
			continue
		}
		if _, ok := life.Overtaken(history.Index(d)); ok {
			early = append(early, history.Index(d))
		}
	}
	return h.ByReturn(early)
}

// withTakers returns enqueues followed by the dequeues that take them.
func withTakers(life *witness.Lifetimes, enqueues ...history.Index) []history.Index {
	ops := slices.Clone(enqueues)
	for _, e := range enqueues {
		if d := life.Taker(e); d != witness.Unused {
			ops = append(ops, d)
		}
	}
	return ops
}
