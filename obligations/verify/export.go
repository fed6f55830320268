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

	// Capacity is the constructor's argument, and Small says that it is one of those
	// that follow the first.
	Capacity int
	Small    bool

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
// Those have one capacity, so the small ones are left to [ExportAll].
//
// The four aspects include runs with pending operations, so that none of them
// depends on the answer to PurelyBlocking.
//
// Deprecated: This is for qproof's own packages. It keeps working, but clients need not call it.
func Export(ctx context.Context, p *program.Program, o Options, emit func(Query) error) (Bounds, error) {
	r, err := export(ctx, p, o, true, emit)
	return r.Bounds, err
}

// ExportAll is like [Export] for every capacity that [Program] covers. Its Result has
// no verdict, and says only what a pass would be about.
func ExportAll(ctx context.Context, p *program.Program, o Options, emit func(Query) error) (Result, error) {
	return export(ctx, p, o, false, emit)
}

func export(ctx context.Context, p *program.Program, o Options, firstOnly bool, emit func(Query) error) (Result, error) {
	o, err := o.withDefaults()
	if err != nil {
		return Result{}, err
	}
	if o.Solver == nil {
		o.Solver = solver.NewPool(solver.Config{})
		defer o.Solver.Close()
	}
	for other, err := range p.OtherBuilds(ctx) {
		if err != nil {
			return Result{}, err
		}
		emit = withGap(emit, "the scripts are for the ordinary build, and not for a build that "+other.Build())
	}
	first, pinned := o.firstCapacity()
	v := newVerifier(p, o, p.Capacities(first, pinned || firstOnly))
	for ops := 1; ops <= o.Ops; ops++ {
		checks := v.mixes(ops)
		err := v.each(ctx, checks, (*mixCheck).unroll)
		for _, c := range checks {
			if err == nil {
				err = c.export(ctx, emit)
			}
		}
		if err != nil {
			return Result{}, err
		}
	}
	r := v.found.result(p, o)
	return Result{Verdict: Unknown, Queue: r.Queue, Bounds: r.Bounds, Scope: r.Scope, Capacities: r.Capacities}, nil
}

// withGap gives each query that has no Gap this one.
func withGap(emit func(Query) error, gap string) func(Query) error {
	return func(q Query) error {
		q.Gap = cmp.Or(q.Gap, gap)
		return emit(q)
	}
}

func (c *mixCheck) export(ctx context.Context, emit func(Query) error) error {
	q := Query{Mix: c.mix, Capacity: c.capacity, Small: c.rank > 0, Unwound: c.exhaustive}
	if c.dataIndependence(c.unrolled); !q.Unwound {
		q.Gap = "the unwinding is not closed: " + cmp.Or(c.found.undecided[Unwinding], "with "+c.describe())
	} else if !c.exhaustive {
		q.Gap = c.found.undecided[DataIndependence]
	}
	type entry struct {
		name  Name
		build func() *bounded.Query
	}
	entries := []entry{
		{Unwinding, c.unrolled.Escape},
		{Panic, func() *bounded.Query { return c.unrolled.Ending(program.Panic) }},
		{Unsupported, func() *bounded.Query { return c.unrolled.Ending(program.Refused) }},
		{NonVacuity, c.unrolled.Delivery},
		{PurelyBlocking, c.unrolled.Blocking},
		{RaceFreedom, func() *bounded.Query { return c.unrolled.Racing(nil) }},
	}
	for _, kind := range witness.Kinds() {
		entries = append(entries, entry{Name(kind), func() *bounded.Query { return c.unrolled.Violation(kind, true) }})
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
