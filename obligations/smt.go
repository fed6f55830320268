package obligations

import (
	"context"
	"errors"
	"fmt"

	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations/internal/whole"
	"github.com/qproof/qproof/solver"
)

// undecided is the error for a solver that gave up.
type undecided string

func (u undecided) Error() string { return "the solver gave up: " + string(u) }

// solve returns a model of f, or nil if it has none.
func (c *checker) solve(ctx context.Context, f *solver.Formula) (*solver.Model, error) {
	answer, err := c.pool.Solve(ctx, f)
	if err == nil && answer.Status == solver.Unknown {
		err = undecided(answer.Reason)
	}
	return answer.Model, err
}

// bySolver leaves the whole decision to the solver.
func (c *checker) bySolver(ctx context.Context) (Result, error) {
	if c.h.Distinct() {
		return c.distinctBySolver(ctx)
	}
	aspects := newAspects(Unjudged)
	for _, n := range []int{fresh, repet} {
		v, err := c.query(ctx, aspects[n].Kind)
		if err != nil {
			return Result{}, err
		}
		if aspects[n].Status = Clear; v != nil {
			return c.corroborate(c.unjudged(SMT, shortages(c.h)), v)
		}
	}
	return c.ladder(ctx, aspects, c.locatedBySolver)
}

// locatedBySolver is matchBySolver, but narrows a refutation down to a few ranks
// if that is quick, so that it can be explained.
func (c *checker) locatedBySolver(ctx context.Context, level encode.Level) (outcome, error) {
	found, err := c.matchBySolver(ctx, level)
	if err != nil || found.match != nil {
		return found, err
	}
	ctx, cancel := context.WithTimeout(ctx, explaining)
	defer cancel()
	if narrow, err := c.race(ctx, level); err == nil && narrow.match != nil {
		return outcome{}, errors.New("the solver refutes a history for which the search finds a Match, so one of them is wrong")
	} else if err == nil {
		return narrow, nil
	}
	ranks := encode.NewRanks(c.h, level)
	found.where = stretch{found.where.formula, ranks, 0, ranks.Len()}
	return found, nil
}

// distinctBySolver asks for a Match, and failing that for each violation in
// turn. Only the counts come from the direct route.
func (c *checker) distinctBySolver(ctx context.Context) (Result, error) {
	found, err := c.matchBySolver(ctx, encode.Witness)
	if err != nil || found.match != nil {
		return Result{Engine: SMT, Match: found.match}, err
	}
	for _, kind := range witness.Kinds() {
		v, err := c.query(ctx, kind)
		if err != nil {
			return Result{}, err
		}
		if v != nil {
			return c.corroborate(c.blame(SMT, witness.Forced(c.h)), v)
		}
	}
	return Result{}, errors.New("the solver finds neither a Match nor a violation, so one of its answers is wrong")
}

// corroborate checks that the direct route, which made r, finds the same first
// kind of violation as the solver. r keeps its own example, which is the
// earliest and the shortest.
func (c *checker) corroborate(r Result, v *witness.Violation) (Result, error) {
	if err := witness.CheckViolation(c.h, *v); err != nil {
		return Result{}, rejected(SMT, err)
	}
	if r.Violation == nil || r.Violation.Kind != v.Kind {
		return Result{}, fmt.Errorf("the solver finds %s first and the direct route does not, so one of them is wrong", v.Kind)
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
	formula, match := whole.Encoding(c.h, level)
	model, err := c.solve(ctx, formula)
	if model == nil {
		return outcome{engine: SMT, where: stretch{formula: formula}}, err
	}
	return outcome{engine: SMT, match: match(model)}, nil
}
