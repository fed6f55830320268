package queue

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/claim"
	"github.com/qproof/qproof/solver"
	"github.com/qproof/qproof/solver/term"
)

// An outcome says whether a history has a Match that reaches some level. If it has none, the
// engine says who has shown that: Direct is counting, Search is the trusted core's exhausting
// the prefixes, and SMT is the solver alone.
type outcome struct {
	engine  claim.Engine
	match   witness.Match
	contest *contest        // in which it was refuted, if any
	backlog witness.Backlog // for Direct
	formula *solver.Formula // which the solver found unsatisfiable
}

// repeated decides a history in which some value is enqueued twice.
func (c *checker) repeated(ctx context.Context) (claim.Claim, error) {
	began := time.Now()
	if m := c.quickSearch(ctx); m != nil {
		return claim.Claim{Engine: claim.Search, Match: m}, nil
	}
	aspects := shortages(c.h)
	if aspects[fresh].Status == claim.Violated || aspects[repet].Status == claim.Violated {
		return c.unjudged(claim.Direct, aspects), nil
	}

	// Take the cheap refutations first. The core's say more than counting does.
	order := c.newContest(encode.Ordered)
	defer order.close()
	disorder, crowded := c.count(witness.VOrd), c.count(witness.VWit)
	if disorder == nil && crowded == nil || len(c.h.Ops) < explained {
		disorder = cmp.Or(order.tryCore(ctx), disorder)
	}
	if disorder != nil {
		return c.refuted(ctx, aspects, disorder, crowded), nil
	}
	if !slices.ContainsFunc(c.h.Ops, history.Op.Empty) {
		found, err := order.decide(ctx)
		if err != nil || found.match != nil {
			return claim.Claim{Engine: found.engine, Match: found.match}, err
		}
		return c.refuted(ctx, aspects, &found, nil), nil
	}
	if crowded == nil {
		whole := c.newContest(encode.Witness)
		defer whole.close()
		found, err := whole.decide(ctx)
		if err != nil || found.match != nil {
			return claim.Claim{Engine: found.engine, Match: found.match}, err
		}
		crowded = &found
	}

	// The verdict is known, and order only says which kind is to blame. So that question may
	// take as long again, unless the answer decides whether the history is accepted.
	limited := ctx
	if !slices.Contains(c.allow, witness.VWit) {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, max(time.Since(began), forOrder))
		defer cancel()
	}
	switch found, err := order.decide(limited); {
	case err != nil:
		aspects[ord].Note = "values repeat, and the verdict did not wait for the search to settle it"
	case found.match == nil && crowded.engine == claim.Direct:
		disorder = &found
	case found.match == nil:
		disorder, crowded = &found, nil
	default:
		if err := witness.Ordered(c.h, found.match); err != nil {
			return claim.Claim{}, claim.Rejected(found.engine, err)
		}
		aspects[ord].Status = claim.Clear
	}
	return c.refuted(ctx, aspects, disorder, crowded), nil
}

const (
	forOrder  = 400 * time.Millisecond
	explained = 100_000 // operations, below which a better explanation is worth a second refutation
)

// count returns a refutation by counting, or nil.
func (c *checker) count(kind witness.Kind) *outcome {
	if backlog, found := witness.FindBacklog(c.h, kind, false); found {
		return &outcome{engine: claim.Direct, backlog: backlog}
	}
	return nil
}

// refuted returns the Claim for a refutation of order, of the empty dequeues, or both. The second
// comes with the first only if it is by counting, and so does not rest on order.
func (c *checker) refuted(ctx context.Context, aspects []claim.Aspect, disorder, crowded *outcome) claim.Claim {
	var first *outcome
	var clash *claim.Clash
	level := encode.Witness
	for _, at := range []int{wit, ord} {
		if found := map[int]*outcome{ord: disorder, wit: crowded}[at]; found != nil {
			var ops []history.Index
			first, aspects[at].Status = found, claim.Violated
			ops, clash = c.clash(ctx, found, aspects[at].Kind)
			aspects[at].Example = &witness.Violation{Kind: aspects[at].Kind, Ops: ops}
		}
	}
	if disorder != nil {
		level = encode.Ordered
	}
	r := c.unjudged(first.engine, aspects)
	r.Clash, r.Refutation, r.Checked, r.SolverOnly = clash, first.formula, true, first.engine == claim.SMT
	if r.Refutation == nil {
		r.Refutation = term.Deferred(func() *solver.Formula {
			whole, _ := WholeFormula(c.h, level)
			return whole
		})
	}
	for _, at := range []int{ord, wit} {
		if aspects[at].Status != claim.Violated {
			continue
		} else if kind := c.otherCause(at); kind != "" {
			r.Aspects[at] = claim.Aspect{Kind: aspects[at].Kind, Status: claim.Unjudged,
				Note: fmt.Sprintf("values repeat, and the history is not linearizable, but %s alone may be to blame", kind)}
		}
	}
	return r
}

// otherCause returns an allowed kind that may be the true cause of a refutation
// of some aspect, or "". That speaks only of Matches that are free of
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
	if _, sure := witness.FindBacklog(c.h, witness.Kinds()[at], true); sure {
		return ""
	}
	return kind
}

// unjudged returns the Claim for the aspects judged so far, and says why the
// later aspects have no answer.
func (c *checker) unjudged(engine claim.Engine, aspects []claim.Aspect) claim.Claim {
	if !slices.ContainsFunc(c.h.Ops, history.Op.Empty) {
		aspects[wit].Status = claim.Clear
	}
	for n := range aspects {
		if aspects[n].Status == claim.Unjudged && aspects[n].Note == "" {
			aspects[n].Note = "values repeat, and the earlier violation leaves no Match to judge it by"
		}
	}
	return claim.Refuted(engine, aspects)
}
