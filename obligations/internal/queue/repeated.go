package queue

import (
	"context"
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/claim"
)

// An outcome says whether a history has a Match that reaches some level.
type outcome struct {
	engine claim.Engine
	match  witness.Match // nil if there is none
	where  stretch       // if there is none, the ranks that show it
}

// repeated decides a history in which some value is enqueued twice, by going
// down the paper's ladder.
func (c *checker) repeated(ctx context.Context) (claim.Claim, error) {
	if m := c.quickSearch(ctx); m != nil {
		return claim.Claim{Engine: claim.Search, Match: m}, nil
	}
	aspects := shortages(c.h)
	if aspects[fresh].Status == claim.Violated || aspects[repet].Status == claim.Violated {
		return c.unjudged(claim.Direct, aspects), nil
	}
	return c.ladder(ctx, aspects, c.contest)
}

// ladder judges VOrd and then VWit for a history that has neither VFresh nor
// VRepet, with decide to say whether it has a Match at a level.
func (c *checker) ladder(ctx context.Context, aspects []claim.Aspect, decide func(context.Context, encode.Level) (outcome, error)) (claim.Claim, error) {
	at := ord
	found, err := decide(ctx, encode.Ordered)
	if err == nil && found.match != nil && witness.CheckMatch(c.h, found.match) != nil {
		if err := witness.Ordered(c.h, found.match); err != nil {
			return claim.Claim{}, claim.Rejected(found.engine, err)
		}
		at, aspects[ord].Status = wit, claim.Clear
		found, err = decide(ctx, encode.Witness)
	}
	if err != nil || found.match != nil {
		return claim.Claim{Engine: found.engine, Match: found.match}, err
	}
	aspects[at].Status = claim.Violated
	ops, clash := c.clash(ctx, found.where, aspects[at].Kind)
	aspects[at].Example = &witness.Violation{Kind: aspects[at].Kind, Ops: ops}
	r := c.unjudged(claim.SMT, aspects)
	r.Clash, r.Refutation = clash, found.where.formula
	if kind := c.otherCause(at); kind != "" {
		r.Aspects[at] = claim.Aspect{Kind: aspects[at].Kind, Status: claim.Unjudged,
			Note: fmt.Sprintf("values repeat, and the history is not linearizable, but %s alone may be to blame", kind)}
	}
	return r, nil
}

// otherCause returns an allowed kind that may be the true cause of the ladder's
// failure at some aspect, or "". The ladder tries only Matches that are free of
// the earlier kinds, and a queue that is allowed one of them may have made
// another: in enq a, enq b, enq a, deq a, deq a, deq b, the first a may just have
// been delivered twice.
func (c *checker) otherCause(at int) witness.Kind {
	var kind witness.Kind
	switch {
	case slices.Contains(c.allow, witness.Kinds()[at]):
		return ""
	case slices.Contains(c.allow, witness.VRepet):
		kind = witness.VRepet
	case slices.Contains(c.allow, witness.VOrd):
		kind = witness.VOrd
	default:
		return ""
	}
	if at == ord && surelyOvertaken(c.h) || at == wit && surelyCovered(c.h) {
		return ""
	}
	return kind
}

// unjudged returns the Claim for a ladder that broke off, and says why the
// later aspects have no answer.
func (c *checker) unjudged(engine claim.Engine, aspects []claim.Aspect) claim.Claim {
	if !slices.ContainsFunc(c.h.Ops, history.Op.Empty) {
		aspects[wit].Status = claim.Clear
	}
	for n := range aspects {
		if aspects[n].Status == claim.Unjudged {
			aspects[n].Note = "values repeat, and the earlier violation leaves no Match to judge it by"
		}
	}
	return claim.Refuted(engine, aspects)
}
