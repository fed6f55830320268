package queue

import (
	"context"
	"errors"
	"fmt"

	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/claim"
	"github.com/qproof/qproof/solver"
)

// solve returns a model of f, or nil if it has none.
func (c *checker) solve(ctx context.Context, f *solver.Formula) (*solver.Model, error) {
	answer, err := c.pool.Solve(ctx, f)
	if err == nil && answer.Status == solver.Unknown {
		err = claim.GaveUp(answer.Reason)
	}
	return answer.Model, err
}

func (c *checker) bySolver(ctx context.Context) (claim.Claim, error) {
	if c.h.Distinct() {
		return c.distinctBySolver(ctx)
	}
	aspects := claim.NewAspects(claim.Unjudged)
	for _, n := range []int{fresh, repet} {
		v, err := c.query(ctx, aspects[n].Kind)
		if err != nil {
			return claim.Claim{}, err
		}
		if aspects[n].Status = claim.Clear; v != nil {
			return c.corroborate(c.unjudged(claim.SMT, shortages(c.h)), v)
		}
	}
	found, err := c.matchBySolver(ctx, encode.Ordered)
	level := encode.Ordered
	if err == nil && found.match != nil && witness.CheckMatch(c.h, found.match) != nil {
		if err := witness.Ordered(c.h, found.match); err != nil {
			return claim.Claim{}, claim.Rejected(claim.SMT, err)
		}
		level, aspects[ord].Status = encode.Witness, claim.Clear
		found, err = c.matchBySolver(ctx, level)
	}
	if err != nil || found.match != nil {
		return claim.Claim{Engine: claim.SMT, Match: found.match}, err
	}
	return c.secondOpinion(ctx, aspects, level, found)
}

// secondOpinion gives the other methods a moment to confirm and explain the solver's refutation.
func (c *checker) secondOpinion(ctx context.Context, aspects []claim.Aspect, level encode.Level, found outcome) (r claim.Claim, _ error) {
	t := c.newContest(level)
	defer t.close()
	for t.steps < 10*t.short() && ctx.Err() == nil && t.turn(false) {
	}
	if found.contest = t; t.result != nil && t.result.match != nil {
		return r, errors.New("the solver refutes a history for which the search finds a Match, so one of them is wrong")
	} else if t.result != nil {
		found.engine = t.result.engine
	}
	if level == encode.Ordered {
		r = c.refuted(ctx, aspects, &found, c.count(witness.VWit))
	} else {
		if counted := c.count(witness.VWit); counted != nil {
			found.engine, found.backlog = counted.engine, counted.backlog
		}
		r = c.refuted(ctx, aspects, nil, &found)
	}
	r.Engine = claim.SMT
	return r, nil
}

// distinctBySolver asks for a Match, and failing that for each violation in
// turn. Only the counts come from the direct route.
func (c *checker) distinctBySolver(ctx context.Context) (claim.Claim, error) {
	found, err := c.matchBySolver(ctx, encode.Witness)
	if err != nil || found.match != nil {
		return claim.Claim{Engine: claim.SMT, Match: found.match}, err
	}
	for _, kind := range witness.Kinds() {
		v, err := c.query(ctx, kind)
		if err != nil {
			return claim.Claim{}, err
		}
		if v != nil {
			return c.corroborate(c.blame(claim.SMT, witness.Forced(c.h)), v)
		}
	}
	return claim.Claim{}, errors.New("the solver finds neither a Match nor a violation, so one of its answers is wrong")
}

// corroborate checks that the direct route, which made r, finds the same first
// kind of violation as the solver. r keeps its own example, which is the
// earliest and the shortest.
func (c *checker) corroborate(r claim.Claim, v *witness.Violation) (claim.Claim, error) {
	if err := witness.CheckViolation(c.h, *v); err != nil {
		return claim.Claim{}, claim.Rejected(claim.SMT, err)
	}
	if r.Violation == nil || r.Violation.Kind != v.Kind {
		return claim.Claim{}, fmt.Errorf("the solver finds %s first and the direct route does not, so one of them is wrong", v.Kind)
	}
	return r, nil
}

// query returns a violation of the given kind, or nil if there is none.
func (c *checker) query(ctx context.Context, kind witness.Kind) (*witness.Violation, error) {
	q, err := encode.NewQuery(c.h, kind)
	if err != nil {
		return nil, err
	}
	model, err := c.solve(ctx, q.Formula)
	if model == nil {
		return nil, err
	}
	v := q.Violation(model)
	return &v, nil
}

// matchBySolver decides one level with one formula for the whole history.
func (c *checker) matchBySolver(ctx context.Context, level encode.Level) (outcome, error) {
	formula, match := WholeFormula(c.h, level)
	model, err := c.solve(ctx, formula)
	if model == nil {
		return outcome{engine: claim.SMT, formula: formula}, err
	}
	return outcome{engine: claim.SMT, match: match(model)}, nil
}
