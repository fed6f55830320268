package export

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/obligations/internal/prose"
	"github.com/qproof/qproof/obligations/internal/queue"
	"github.com/qproof/qproof/solver"
)

// WriteHistory exports the obligations of each queue of a history. The folder is
// written whole or left as it was.
//
// The pool only serves to find a narrow refutation where values repeat, and the
// export goes on without one if that fails. Nil means the z3 on PATH.
func (f *Folder) WriteHistory(ctx context.Context, queues []*history.History, pool *solver.Pool) (Summary, error) {
	return f.write(historySort, func(d *draft) error {
		if slices.ContainsFunc(queues, func(h *history.History) bool { return !h.Settled() }) {
			d.Notes = append(d.Notes, "qproof chose what the drains and the crashed dequeues with no key took, and the scripts state that choice; "+
				"they prove a pass, but a violation rests on its word that no other choice does better")
		}
		queues, err := obligations.Separate(ctx, queues, pool)
		if err != nil {
			return err
		}
		search := narrowing{pool, narrowingTime}
		if deadline, ok := ctx.Deadline(); ok {
			search.left = time.Until(deadline) / 2
		}
		for n, h := range queues {
			if err := errors.Join(h.Validate(), h.OnlyQueue()); err != nil {
				return err
			}
			d.Operations, d.Queues = d.Operations+len(h.Ops), append(d.Queues, h.Queue)
			q := queueWriter{draft: d, h: h, number: n, heading: "The history has " + prose.Plural(len(h.Ops), "operation") + "."}
			if len(queues) > 1 {
				q.prefix = fmt.Sprintf("q%0*d-", len(strconv.Itoa(len(queues)-1)), n)
				q.heading = fmt.Sprintf("The queue with the key %+q has %s.", h.Queue, prose.Plural(len(h.Ops), "operation"))
			}
			if err := q.write(ctx, &search); err != nil {
				return err
			}
		}
		return nil
	})
}

// build makes a formula, which cannot be interrupted. If ctx ends, it is left to finish alone.
func build(ctx context.Context, formula func() (*solver.Formula, error)) (*solver.Formula, error) {
	type built struct {
		f   *solver.Formula
		err error
	}
	done := make(chan built, 1)
	go func() {
		f, err := formula()
		done <- built{f, err}
	}()
	select {
	case b := <-done:
		return b.f, b.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// A queueWriter writes the scripts of one queue.
type queueWriter struct {
	*draft
	h               *history.History
	number          int
	prefix, heading string
}

func (q queueWriter) write(ctx context.Context, search *narrowing) error {
	if err := q.ladder(ctx); err != nil {
		return err
	}
	if err := q.queries(ctx); err != nil {
		return err
	}
	return q.window(ctx, search)
}

func (q queueWriter) state(ctx context.Context, obligation string, f *solver.Formula, expect answer) error {
	s := script{File: q.prefix + obligation, Obligation: obligation, Queue: q.number, meaning: questions[obligation].meaning, Expect: expect}
	return q.add(ctx, s, q.heading, f)
}

func (q queueWriter) ladder(ctx context.Context) error {
	first := encode.Safe
	if !queue.FewCopies(q.h) {
		first = encode.Ordered
		q.Notes = appendOnce(q.Notes, "a value repeats often, so match-safe and match-causal would be quadratic "+
			"and are left out; query-VFresh and query-VRepet decide the same")
	}
	for level := first; level <= encode.Witness; level++ {
		f, err := build(ctx, func() (*solver.Formula, error) {
			f, _ := queue.WholeFormula(q.h, level)
			return f, nil
		})
		if err == nil {
			err = q.state(ctx, "match-"+level.String(), f, "")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (q queueWriter) queries(ctx context.Context) error {
	for _, kind := range witness.Kinds() {
		f, err := build(ctx, func() (*solver.Formula, error) {
			query, err := encode.NewQuery(q.h, kind)
			if err != nil {
				return nil, err
			}
			return query.Formula, nil
		})
		if errors.Is(err, witness.ErrRepeatedValues) {
			continue // the ladder asks it of every Match
		}
		if err == nil {
			err = q.state(ctx, "query-"+string(kind), f, "")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// window adds the ranks that refute a long history with repeated values, if Check
// finds any. The whole history may take another solver far longer.
func (q queueWriter) window(ctx context.Context, search *narrowing) error {
	const short = 24 // operations, as many as the narrowest window spans
	if q.h.Distinct() || len(q.h.Ops) <= short {
		return nil
	}
	formula, level, err := search.refute(ctx, q.h)
	if err != nil {
		q.Notes = appendOnce(q.Notes, "the search for a narrow refutation did not finish: "+err.Error())
	}
	if formula == nil {
		return ctx.Err()
	}
	return q.state(ctx, "window-"+level.String(), formula, unsat)
}

// narrowingTime is for an export with no deadline. It is bounded because the
// histories most worth exporting are those that Check cannot decide.
const narrowingTime = 30 * time.Second

// A narrowing shares out the time for finding windows among the queues.
type narrowing struct {
	pool *solver.Pool
	left time.Duration
}

// refute returns the solver's refutation of a few ranks, or nil if h has no VOrd or VWit.
func (n *narrowing) refute(ctx context.Context, h *history.History) (_ *solver.Formula, level encode.Level, err error) {
	defer func(start time.Time) { n.left -= time.Since(start) }(time.Now())
	ctx, cancel := context.WithTimeout(ctx, n.left)
	defer cancel()
	pool := n.pool
	if pool == nil {
		pool = solver.NewPool(solver.Config{})
		defer pool.Close()
	}
	r, _ := obligations.Check(ctx, h, obligations.Options{Solver: pool}) // an error is also r.Reason
	if r.Verdict == obligations.Unknown {
		return nil, level, errors.New(r.Reason)
	} else if r.Clash == nil {
		return nil, level, nil
	}
	if level = encode.Witness; r.Violation.Kind == witness.VOrd {
		level = encode.Ordered
	}
	formula, err := queue.Narrow(ctx, h, level, pool)
	if err != nil && ctx.Err() != nil {
		err = errors.New(obligations.Stopped(ctx).Reason)
	}
	return formula, level, err
}
