package queue

import (
	"context"
	"slices"
	"time"

	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/claim"
	"github.com/qproof/qproof/solver"
)

// explaining bounds the time spent on making a refutation small.
const explaining = time.Second

// A stretch is some ranks that have been refuted.
type stretch struct {
	formula  *solver.Formula // which is unsatisfiable
	ranks    *encode.Ranks
	from, to int
}

// clash returns few operations that show why s is refuted, for a violation of the
// given kind. If it finds none in time, it returns all the dequeues that could be
// to blame, and no Clash.
func (c *checker) clash(ctx context.Context, s stretch, kind witness.Kind) ([]history.Index, *claim.Clash) {
	ctx, cancel := context.WithTimeout(ctx, explaining)
	defer cancel()
	ops, all := c.core(ctx, s), c.dequeuesIn(s)
	suspects := slices.Clone(ops)
	if c.stuck != nil && slices.Contains(all, c.stuck.Dequeue) && !slices.Contains(ops, c.stuck.Dequeue) {
		suspects = c.h.ByReturn(append(suspects, c.stuck.Dequeue))
	}
	var clash *claim.Clash
	if kind == witness.VWit {
		if n := slices.IndexFunc(ops, func(d history.Index) bool { return c.h.Ops[d].Empty() }); n >= 0 {
			clash = &claim.Clash{Dequeue: ops[n]}
		}
	} else if d, sources := c.culprit(ctx, s, suspects); sources != nil {
		clash, ops = &claim.Clash{Dequeue: d}, slices.Concat(ops, sources, []history.Index{d})
		for _, e := range sources {
			clash.Heads = append(clash.Heads, c.h.Ops[e].Value)
		}
	} else if len(ops) > 0 {
		clash = &claim.Clash{Dequeue: ops[len(ops)-1]}
	}
	if clash == nil {
		return all, nil
	}
	slices.Sort(ops)
	return slices.Compact(ops), clash
}

// culprit returns one of the dequeues that could have taken something else, and
// the enqueues of what it could have taken. Those are nil if it finds none.
func (c *checker) culprit(ctx context.Context, s stretch, dequeues []history.Index) (history.Index, []history.Index) {
	dequeues = slices.DeleteFunc(dequeues, func(d history.Index) bool { return c.h.Ops[d].Empty() })
	for _, d := range slices.Backward(dequeues) {
		if sources := c.heads(ctx, s, d); sources != nil {
			return d, sources
		}
	}
	// A later dequeue may be wrong as well, as when two have each other's values.
	for _, d := range dequeues {
		_, last := s.ranks.Span(d)
		if s.to = last + 1; ctx.Err() != nil {
			break
		}
		if model, err := c.solve(ctx, s.ranks.Band(s.from, s.to).Formula); model != nil || err != nil {
			continue
		}
		if sources := c.heads(ctx, s, d); sources != nil {
			return d, sources
		}
	}
	return 0, nil
}

// dequeuesIn returns the completed dequeues that may have a rank in s.
func (c *checker) dequeuesIn(s stretch) (ops []history.Index) {
	for n, op := range c.h.Ops {
		i := history.Index(n)
		if lo, hi := s.ranks.Span(i); op.Kind == history.Deq && !op.Pending && (lo > hi || lo <= s.to && s.from <= hi) {
			ops = append(ops, i)
		}
	}
	return ops
}

// core returns, by return, dequeues of s that clash, or nil if it finds none.
func (c *checker) core(ctx context.Context, s stretch) (dequeues []history.Index) {
	deadline := time.Now().Add(explaining / 4)
	q := s.ranks.Inquiry(s.from, s.to)
	if len(q.Stranded) > 0 {
		return c.h.ByReturn(q.Stranded)[:1]
	}
	session, err := c.pool.Open(ctx, q.Formula)
	if err != nil {
		return nil
	}
	defer session.Close()
	for _, assumed := range shrink(ctx, session, q.Claims, deadline) {
		dequeues = append(dequeues, assumed.Dequeue)
	}
	return dequeues
}

func assumptions(claims []encode.Claim) []solver.Term {
	terms := make([]solver.Term, len(claims))
	for n, assumed := range claims {
		terms[n] = assumed.Holds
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

// heads returns an enqueue of each other value that dequeue d could have taken.
// It returns nil if there is none, or the solver does not show that to be all.
func (c *checker) heads(ctx context.Context, s stretch, d history.Index) (sources []history.Index) {
	if ctx.Err() != nil {
		return nil
	}
	band := s.ranks.Reopen(s.from, s.to, d)
	session, err := c.pool.Open(ctx, band.Formula)
	if err != nil {
		return nil
	}
	defer session.Close()
	for last := d; ; sources = append(sources, last) {
		band.Forbid(c.h.Ops[last].Value)
		answer, err := session.Check(ctx)
		if err != nil || answer.Status == solver.Unknown {
			return nil
		}
		if answer.Status == solver.Unsat {
			return c.h.ByCall(sources)
		}
		last = band.Source(answer.Model)
	}
}
