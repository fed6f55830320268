package queue

import (
	"context"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/history/witness/prefix"
	"github.com/qproof/qproof/obligations/internal/claim"
	"github.com/qproof/qproof/obligations/internal/queue/search"
)

// lenient takes a Claim about repeated values, in which an allowed violation has left a later aspect
// unjudged. It refutes that aspect if counting can, and clears it if a guess at what each dequeue took
// has only allowed violations.
func (c *checker) lenient(ctx context.Context, r claim.Claim) claim.Claim {
	allowed := func(at int) bool { return slices.Contains(c.allow, witness.Kinds()[at]) }
	open := func(at int) bool { return r.Aspects[at].Status == claim.Unjudged && !allowed(at) }
	if r.Violation == nil || !open(ord) && !open(wit) ||
		slices.ContainsFunc(r.Aspects, func(a claim.Aspect) bool { return a.Status == claim.Violated && !slices.Contains(c.allow, a.Kind) }) {
		return r
	}
	for _, at := range []int{ord, wit} {
		if !open(at) {
			continue
		}
		kind := witness.Kinds()[at]
		backlog, found := witness.FindBacklog(c.h, kind, true)
		if !found && at == wit && r.Aspects[fresh].Status == claim.Clear {
			backlog.Dequeue, found = newSweep(c.h, true).run()
		}
		if found {
			ops, _ := c.clash(ctx, &outcome{engine: claim.Direct, backlog: backlog}, kind)
			r.Aspects[at] = claim.Aspect{Kind: kind, Status: claim.Violated, Example: &witness.Violation{Kind: kind, Ops: ops}}
			return r
		}
	}
	for _, guess := range []func(context.Context) witness.Match{c.oldestFirst, c.withoutSurplus} {
		m := guess(ctx)
		if m == nil || !allowed(repet) && witness.Safe(c.h, m) != nil || !allowed(fresh) && c.isFresh(m) {
			continue
		}
		if life := witness.NewLifetimes(c.h, m); (allowed(ord) || len(overtakers(c.h, life)) == 0) && (allowed(wit) || len(life.Covered()) == 0) {
			for _, at := range []int{ord, wit} {
				if open(at) {
					r.Aspects[at] = claim.Aspect{Kind: r.Aspects[at].Kind, Status: claim.Clear, Note: "for one choice of the copies that were taken"}
				}
			}
			break
		}
	}
	return r
}

// isFresh reports whether m leaves a completed dequeue with no enqueue that is called in time.
func (c *checker) isFresh(m witness.Match) bool {
	for d, e := range m {
		if op := c.h.Ops[d]; op.Took() && (e < 0 || op.Precedes(c.h.Ops[e])) {
			return true
		}
	}
	return false
}

// repeat gives each dequeue that has no enqueue the first of its value, as a further delivery of that copy.
func (c *checker) repeat(m witness.Match) witness.Match {
	lives := witness.Lives(c.h)
	for d, op := range c.h.Ops {
		if op.Took() && m[d] == witness.Unused {
			m[d] = lives[op.Value].Enqueue
		}
	}
	return m
}

// oldestFirst pays no heed to order.
func (c *checker) oldestFirst(context.Context) witness.Match {
	s := newSweep(c.h, false)
	if _, stuck := s.run(); stuck {
		return nil
	}
	return c.repeat(s.match)
}

// withoutSurplus leaves out the dequeues for which no copy is left, and looks for a Match of the rest.
func (c *checker) withoutSurplus(ctx context.Context) witness.Match {
	unsupplied, repeats := surplus(c.h)
	rest, keep := *c.h, slices.Repeat([]bool{true}, len(c.h.Ops))
	for _, d := range slices.Concat(unsupplied, repeats) {
		keep[d] = false
	}
	var places []history.Index
	rest.Ops, rest.IDs = nil, nil
	for i, op := range c.h.Ops {
		if keep[i] {
			rest.Ops, places = append(rest.Ops, op), append(places, history.Index(i))
		}
	}
	if len(places) == len(keep) {
		return nil
	}
	steps, empties := 0, !slices.Contains(c.allow, witness.VWit)
	proceed := func() bool {
		steps++
		return steps < 20*len(places)+200_000 && (steps%stepsEachTurn != 0 || ctx.Err() == nil)
	}
	found := search.Beam(&rest, prefix.NewOrder(&rest, empties), proceed)
	if found == nil {
		return nil
	}
	m := witness.NewMatch(c.h)
	for d, e := range found {
		if e >= 0 {
			m[places[d]] = places[e]
		}
	}
	return c.repeat(m)
}
