package queue

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/history/witness/prefix"
	"github.com/qproof/qproof/obligations/internal/claim"
	"github.com/qproof/qproof/obligations/internal/queue/search"
)

// quickSearch returns a Match if the search finds one without getting stuck.
func (c *checker) quickSearch(ctx context.Context) witness.Match {
	steps, stuck := 0, false
	return search.Find(c.h, search.Options{Stuck: func(search.Place) { stuck = true }}, func() bool {
		steps++
		return !stuck && (steps%stepsEachTurn != 0 || ctx.Err() == nil)
	})
}

// A contest decides one level. Three methods take turns on one goroutine: the trusted core tries
// to refute it, and two searches look for a Match. If that takes long, the solver joins in. A
// contest can be broken off, and taken up again.
type contest struct {
	*checker
	level encode.Level
	order *prefix.Order

	methods []method // those that have not given up
	steps   int      // of them all
	result  *outcome
	impasse impasse
	place   *search.Place // where the depth-first search is stuck
}

// A method is a coroutine, which pauses after each turn.
type method struct {
	resume func() (struct{}, bool)
	stop   func()
	core   bool
}

const stepsEachTurn = 4096

func (c *checker) newContest(level encode.Level) *contest {
	t := &contest{checker: c, level: level, order: prefix.NewOrder(c.h, level == encode.Witness)}
	t.add(true, func(proceed func() bool) {
		left := witness.Patience(c.h) // so that validate can do what check did
		if t.order.Exhaust(func(p *prefix.Prefix) bool {
			t.impasse.note(t.order, p)
			left--
			return left >= 0 && proceed()
		}) == prefix.Refuted {
			t.result = &outcome{engine: claim.Search, contest: t}
		}
	})
	found := func(m witness.Match) {
		if m != nil {
			t.result = &outcome{engine: claim.Search, match: m}
		}
	}
	t.add(false, func(proceed func() bool) {
		stuck := func(p search.Place) { t.place, c.stuck = &p, &p }
		found(search.Find(c.h, search.Options{IgnoreEmpties: level < encode.Witness, Stuck: stuck}, proceed))
	})
	if slices.ContainsFunc(c.h.Ops, func(op history.Op) bool { return op.Pending }) {
		t.add(false, func(proceed func() bool) { found(search.Beam(c.h, t.order, proceed)) })
	}
	return t
}

func (t *contest) add(core bool, run func(proceed func() bool)) {
	resume, stop := iter.Pull(func(pause func(struct{}) bool) {
		run(func() bool {
			t.steps++
			return t.steps%stepsEachTurn != 0 || pause(struct{}{})
		})
	})
	t.methods = append(t.methods, method{resume, stop, core})
}

// close frees the methods.
func (t *contest) close() {
	for _, m := range t.methods {
		m.stop()
	}
}

// turn gives a turn to each method, or only to the core. It reports whether any of those is left.
func (t *contest) turn(coreOnly bool) (goesOn bool) {
	t.methods = slices.DeleteFunc(t.methods, func(m method) bool {
		if t.result != nil || coreOnly && !m.core {
			return false
		}
		_, paused := m.resume()
		goesOn = goesOn || paused
		return !paused
	})
	return goesOn && t.result == nil
}

// short is a number of steps that takes about as long as reading the history, and is enough for
// the core unless there are many clients or many pending operations.
func (t *contest) short() int { return 3*len(t.h.Ops) + 100_000 }

// tryCore gives the core alone a short time, and returns its refutation if that is enough.
func (t *contest) tryCore(ctx context.Context) *outcome {
	for t.steps < t.short() && ctx.Err() == nil && t.turn(true) {
	}
	return t.result
}

// decide goes on until there is an outcome, or ctx ends, or everything has given up.
func (t *contest) decide(ctx context.Context) (outcome, error) {
	began := time.Now()
	solver := t.newRival(ctx)
	defer solver.close()
	for joins := t.steps + 2*t.short(); t.result == nil && ctx.Err() == nil; {
		searches := t.turn(false)
		if t.result != nil || searches && (t.steps < joins || t.place == nil) {
			continue
		}
		found, failure := solver.poll(t.place, !searches)
		if found != nil && found.match == nil {
			// A refutation by the core is worth waiting for a little.
			for until := time.Now().Add(time.Since(began) / 2); time.Now().Before(until) && ctx.Err() == nil && t.turn(true); {
			}
			found.contest = t
		}
		if t.result == nil {
			t.result = found
		}
		if t.result == nil && !searches && ctx.Err() == nil {
			return outcome{}, failure
		}
	}
	if t.result == nil {
		return outcome{}, ctx.Err()
	}
	return *t.result, nil
}
