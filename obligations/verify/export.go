package verify

import (
	"cmp"
	"context"

	"github.com/qproof/qproof/encode/bounded"
	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/solver"
)

// Unsupported names the Query for a run that reaches code that cannot be modelled.
// A Result has no such Obligation, since that run is an error.
const Unsupported Name = "Unsupported"

// A Query is one obligation of one mix, for some other solver to decide.
type Query struct {
	Name Name
	Mix  bounded.Mix

	// Formula is satisfiable if some run fails the obligation, or for NonVacuity,
	// meets it. It is nil if the unrolled graph alone shows that there is none.
	Formula *solver.Formula

	// Unwound says that the solver found no run of the mix to leave the unrolling.
	Unwound bool

	// Gap, unless empty, says why the mix is not covered for every run and value.
	// A run that the formula has is still real, but finding none proves nothing.
	Gap string
}

// Export unrolls every mix as [Program] does, which needs the solver, and passes
// each Query to emit in place of solving it. It returns the bounds that applied.
//
// The four aspects include runs with pending operations, so that none of them
// depends on the answer to PurelyBlocking.
func Export(ctx context.Context, p *program.Program, o Options, emit func(Query) error) (Bounds, error) {
	o, err := o.withDefaults()
	if err != nil {
		return Bounds{}, err
	}
	if o.Solver == nil {
		o.Solver = solver.NewPool(solver.Config{})
		defer o.Solver.Close()
	}
	v := newVerifier(p, o)
	for ops := 1; ops <= o.Ops; ops++ {
		checks, err := v.unrollAll(ctx, ops)
		for _, c := range checks {
			if err == nil {
				err = c.export(ctx, emit)
			}
		}
		if err != nil {
			return Bounds{}, err
		}
	}
	return v.found.result(p, o).Bounds, nil
}

// unrollAll unrolls every mix of so many operations.
func (v *verifier) unrollAll(ctx context.Context, ops int) ([]*mixCheck, error) {
	checks := make([]*mixCheck, ops+1)
	return checks, v.eachMix(ctx, ops, func(ctx context.Context, c *mixCheck) error {
		checks[c.mix.Dequeues] = c
		return c.unroll(ctx)
	})
}

func (c *mixCheck) export(ctx context.Context, emit func(Query) error) error {
	q := Query{Mix: c.mix, Unwound: c.exhaustive}
	if c.dataIndependence(); !q.Unwound {
		q.Gap = "the unwinding is not closed: " + cmp.Or(c.found.undecided[Unwinding], "with "+describe(c.mix))
	} else if !c.exhaustive {
		q.Gap = c.found.undecided[DataIndependence]
	}
	type entry struct {
		name  Name
		build func() *bounded.Query
	}
	entries := []entry{
		{Unwinding, c.model.Escape},
		{Panic, func() *bounded.Query { return c.model.Ending(program.Panic) }},
		{Unsupported, func() *bounded.Query { return c.model.Ending(program.Refused) }},
		{NonVacuity, c.model.Delivery},
		{PurelyBlocking, c.model.Blocking},
		{RaceFreedom, func() *bounded.Query { return c.model.Racing(nil) }},
	}
	for _, kind := range witness.Kinds() {
		entries = append(entries, entry{Name(kind), func() *bounded.Query { return c.model.Violation(kind, true) }})
	}
	for _, e := range entries {
		if err := ctx.Err(); err != nil {
			return err
		}
		q.Name, q.Formula = e.name, e.build().Formula
		if err := emit(q); err != nil {
			return err
		}
	}
	return nil
}
