package export

import (
	"context"
	"fmt"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/obligations/internal/prose"
	"github.com/qproof/qproof/obligations/internal/theorem"
	"github.com/qproof/qproof/obligations/verify"
	"github.com/qproof/qproof/solver"
)

// WriteProgram exports the obligations of each mix of operations on a queue
// written in Go, and its Horn clauses for any number of threads if it is within the
// prover's fragment. The folder is written whole or left as it was.
func (f *Folder) WriteProgram(ctx context.Context, p *program.Program, o verify.Options) (Summary, error) {
	return f.write(packageSort, func(d *draft) error {
		r, err := verify.ExportAll(ctx, p, o, func(q verify.Query) error { return d.addQuery(ctx, q) })
		if err != nil {
			return err
		}
		b := r.Bounds
		d.Bounds = &bounds{b.Ops, b.Capacity, b.Producers, b.Consumers, theorem.SizesOf(r.Queue, r.Capacities, b.Ops)}
		d.Subject, d.Scope = r.Subject(), theorem.Of(r.Queue, r.Scope)
		for _, c := range r.Capacities {
			if c.Repeats && c.Skipped == "" {
				d.Repeats = append(d.Repeats, c.Value)
			}
		}
		return d.addHorn(p)
	})
}

func (d *draft) addQuery(ctx context.Context, q verify.Query) error {
	m := mix{q.Mix.Enqueues, q.Mix.Dequeues}
	s := script{
		File:       fmt.Sprintf("enq%d-deq%d-%s", m.Enqueues, m.Dequeues, q.Name),
		Obligation: string(q.Name), Mix: &m, meaning: runs[q.Name],
	}
	heading := fmt.Sprintf("A run has %s and %s, with any overlap that the bounds allow.", prose.Plural(m.Enqueues, "enqueue"), prose.Plural(m.Dequeues, "dequeue"))
	if q.Small {
		s.File, s.Capacity = fmt.Sprintf("cap%d-%s", q.Capacity, s.File), &q.Capacity
		heading += fmt.Sprintf(" The capacity is %d.", q.Capacity)
	}
	if q.Gap != "" {
		d.Gaps = appendOnce(d.Gaps, q.Gap)
		s.Unsat = "no such run is among those unrolled, which are not all; see the gaps in the manifest"
	}
	if q.Name == verify.Unwinding && q.Unwound {
		s.Expect = unsat
	}
	if q.Formula == nil {
		q.Formula, s.Expect = solver.NewFormula(solver.Boolean), unsat
		q.Formula.Comment("The unrolled graph alone shows that there is no such run.")
		q.Formula.Clause()
	}
	return d.add(ctx, s, heading, q.Formula)
}

// runs gives the meaning of each obligation of a mix.
var runs = map[verify.Name]meaning{
	verify.Unwinding: {"Can a run leave the unrolled states, or outlast a loop's bound?",
		"the other scripts of this mix miss some runs, so there is no pass", "the other scripts of this mix speak of every run"},
	verify.Panic: {"Can an operation panic?", "violated (Panic)", "no run of this mix panics"},
	verify.Unsupported: {"Can a run reach code that cannot be modelled?",
		"an error: the code is unsupported", "no run of this mix reaches such code"},
	verify.NonVacuity: {"Is there a run in which every operation returns and, if the mix has both methods, a value passes through?",
		"the other answers are not vacuous", "this mix has no such run; a pass needs a mix that has"},
	verify.PurelyBlocking: {"Can an operation that has changed the queue, left alone, wait for ever?",
		"the queue is not purely blocking; the verdict stands, as the aspects cover pending operations", "this mix is purely blocking"},
	verify.RaceFreedom: {"Is there a data race?",
		"the verdict assumes sequentially consistent memory", "no run of this mix has a data race"},
	verify.VFresh: {"Can a dequeue return a value that has not been enqueued?", "violated (VFresh)", "no run of this mix has VFresh"},
	verify.VRepet: {"Can a value come out more often than it went in?", "violated (VRepet)", "no run of this mix has VRepet"},
	verify.VOrd:   {"Can a value overtake an older one?", "violated (VOrd)", "no run of this mix has VOrd"},
	verify.VWit:   {"Can a dequeue report empty although the queue never is?", "violated (VWit)", "no run of this mix has VWit"},
}
