package obligations

import (
	"context"
	"slices"
	"time"

	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/solver"
)

// A Clash explains a violation among repeated values. The solver has shown, of
// the whole history, that the dequeues among the violation's operations cannot
// all have returned what they did, given the enqueues and the earlier dequeues.
type Clash struct {
	// Dequeue is the one that the others leave no room for.
	Dequeue history.Index

	// Heads, unless nil, holds the only values that it could have taken.
	Heads []history.Value
}

// explaining bounds the time spent on making a refutation small.
const explaining = time.Second

// A stretch is the ranks of a window that has been refuted.
type stretch struct {
	ranks    *encode.Ranks
	from, to int
}

// clash returns few operations that show why s is refuted. If time runs out
// first, it returns all the dequeues that could be to blame, and no Clash.
func (c *checker) clash(ctx context.Context, s stretch) ([]history.Index, *Clash) {
	all, from := c.dequeuesIn(s)
	ctx, cancel := context.WithTimeout(ctx, explaining)
	defer cancel()
	q := s.ranks.Inquiry(from, s.to)
	session, err := c.pool.Open(ctx, q.Formula)
	if err != nil {
		return all, nil
	}
	defer session.Close()
	core := shrink(ctx, session, q.Claims, time.Now().Add(explaining/5))
	if len(core) == 0 {
		return all, nil
	}
	last := len(core) - 1
	for n, claim := range core {
		if c.h.Ops[claim.Dequeue].Empty() {
			last = n
		}
	}
	var ops []history.Index
	for _, claim := range core {
		ops = append(ops, claim.Dequeue)
	}
	clash := &Clash{Dequeue: core[last].Dequeue}
	if c.h.Ops[clash.Dequeue].Took() {
		for _, e := range c.heads(ctx, session, q, core[last], core[:last]) {
			ops, clash.Heads = append(ops, e), append(clash.Heads, c.h.Ops[e].Value)
		}
	}
	slices.Sort(ops)
	return ops, clash
}

// dequeuesIn returns the completed dequeues that may have a rank in s, and a rank
// from which a window would have most of them wholly inside.
func (c *checker) dequeuesIn(s stretch) (ops []history.Index, from int) {
	from = s.from
	for n, op := range c.h.Ops {
		i := history.Index(n)
		if lo, hi := s.ranks.Span(i); op.Kind == history.Deq && !op.Pending && (lo > hi || lo <= s.to && s.from <= hi) {
			ops, from = append(ops, i), min(from, lo)
		}
	}
	return ops, max(from, 2*s.from-s.to)
}

func assumptions(claims []encode.Claim) []solver.Term {
	terms := make([]solver.Term, len(claims))
	for n, claim := range claims {
		terms[n] = claim.Holds
	}
	return terms
}

// shrink returns claims that cannot all hold, or nil if it finds none. It drops
// the latest first, until none can go or the deadline has passed.
func shrink(ctx context.Context, session *solver.Session, claims []encode.Claim, deadline time.Time) []encode.Claim {
	refute := func(claims []encode.Claim) ([]encode.Claim, bool) {
		answer, err := session.Core(ctx, assumptions(claims)...)
		if err != nil || answer.Status != solver.Unsat {
			return nil, false
		}
		return slices.DeleteFunc(slices.Clone(claims), func(c encode.Claim) bool { return !slices.Contains(answer.Core, c.Holds) }), true
	}
	core, _ := refute(claims)
	for needed := 0; needed < len(core) && time.Now().Before(deadline); {
		n := len(core) - 1 - needed
		if smaller, ok := refute(slices.Concat(core[:n], core[n+1:])); ok {
			core = smaller
		} else {
			needed++
		}
	}
	return core
}

// heads returns an enqueue of each value that the doubted dequeue can take while
// the other claims hold. It returns nil unless the solver shows there are no more.
func (c *checker) heads(ctx context.Context, session *solver.Session, q *encode.Inquiry, doubted encode.Claim, others []encode.Claim) []history.Index {
	var sources []history.Index
	for {
		answer, err := session.Check(ctx, append(assumptions(others), doubted.Holds.Not())...)
		if err != nil || answer.Status == solver.Unknown {
			return nil
		}
		if answer.Status == solver.Unsat {
			return c.h.ByCall(sources)
		}
		e, ok := q.Source(answer.Model, doubted.Dequeue)
		if !ok || c.h.Ops[e].Value == c.h.Ops[doubted.Dequeue].Value {
			return nil
		}
		sources = append(sources, e)
		q.Forbid(doubted.Dequeue, c.h.Ops[e].Value)
	}
}
