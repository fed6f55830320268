package encode

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/solver"
)

// A Query is a formula whose models are the violations of one kind.
type Query struct {
	Formula *solver.Formula

	h     *history.History
	kind  witness.Kind
	clock clock
	roles []role
}

// A role is a place in the violation, such as the older value of VOrd.
type role struct {
	candidates []candidate
	many       bool // whether several candidates fill it together
}

// A candidate is operations that belong to the violation if it is picked.
type candidate struct {
	ops    []history.Index
	picked solver.Term
}

// NewQuery asks for a violation of the given kind. Where values repeat, VOrd and
// VWit are claims about every Match, so it returns [witness.ErrRepeatedValues].
func NewQuery(h *history.History, kind witness.Kind) (*Query, error) {
	f := solver.NewFormula(solver.Difference)
	q := &Query{Formula: f, h: h, kind: kind, clock: newClock(f, h)}
	switch {
	case kind == witness.VFresh:
		q.shortage(1)
	case kind == witness.VRepet:
		q.shortage(2)
	case !slices.Contains(witness.Kinds(), kind):
		return nil, fmt.Errorf("%q is no kind of violation", kind)
	case !h.Distinct():
		return nil, witness.ErrRepeatedValues
	case kind == witness.VOrd:
		q.overtaking()
	default:
		q.covering()
	}
	return q, nil
}

// pick adds a candidate to r, named after the first of ops, and asserts what
// must hold if it is picked.
func (q *Query) pick(r *role, label string, ops []history.Index, conditions ...solver.Term) solver.Term {
	picked := q.Formula.Bool(name(q.h, label, ops[0]))
	r.candidates = append(r.candidates, candidate{slices.DeleteFunc(ops, func(i history.Index) bool { return i < 0 }), picked})
	for _, c := range conditions {
		q.Formula.Clause(picked.Not(), c)
	}
	return picked
}

// require asserts that some candidate of r is picked.
func (q *Query) require(r role) {
	picks := make([]solver.Term, len(r.candidates))
	for n, p := range r.candidates {
		picks[n] = p.picked
	}
	q.Formula.Clause(picks...)
	q.roles = append(q.roles, r)
}

// shortage states VFresh and VRepet, which differ in the least number wanted.
func (q *Query) shortage(least int) {
	h, f := q.h, q.Formula
	f.Comment("By the time by_V, wanted_V dequeues of the V-th value have returned, but fewer\n" +
		"enqueues of it have been called. One is wanted for VFresh, two or more for VRepet.")
	enqs := byValue(h, h.ByCall(h.Select(isEnqueue)))
	var short role
	for v, deqs := range byValue(h, h.ByReturn(h.Select(history.Op.Took))) {
		if len(deqs) < least {
			continue
		}
		by, wanted := f.Int(fmt.Sprint("by_", v)), f.Const(1)
		if least > 1 {
			wanted = f.Int(fmt.Sprint("wanted_", v))
		}
		unmet := f.Bool(fmt.Sprint("unmet_", v))
		f.Clause(unmet.Not(), f.Le(f.Const(int64(least)), wanted))
		for k, e := range enqs[v] {
			f.Clause(unmet.Not(), f.Lt(by, q.clock.at(h.Ops[e].Call)), f.Lt(f.Const(int64(k+1)), wanted))
		}
		for n := least; n <= len(deqs); n++ {
			ops, returns := slices.Clone(deqs[n-least:n]), h.Ops[deqs[n-1]].Return
			slices.Reverse(ops)
			if len(enqs[v]) > 0 {
				ops = append(ops, enqs[v][max(0, calledBy(h, enqs[v], returns)-1)])
			}
			q.pick(&short, "short", ops, unmet, f.Le(q.clock.at(returns), by), f.Le(wanted, f.Const(int64(n))))
		}
	}
	q.require(short)
}

// leaves returns when the dequeue of e is called.
func (q *Query) leaves(life *witness.Lifetimes, e history.Index) solver.Term {
	if d := life.Taker(e); d != witness.Unused {
		return q.clock.at(q.h.Ops[d].Call)
	}
	return q.clock.never()
}

func (q *Query) overtaking() {
	h, f := q.h, q.Formula
	f.Comment("VOrd: enqueue older_E returns by the time \"between\", after which the value of\n" +
		"dequeue early_D is enqueued. D returns before \"waits\", and no dequeue of E is called sooner.")
	match := witness.Forced(h)
	life, between, waits := witness.NewLifetimes(h, match), f.Int("between"), f.Int("waits")
	var older, early role
	for _, e := range h.Select(isCompletedEnqueue) {
		q.pick(&older, "older", []history.Index{e, life.Taker(e)},
			f.Le(q.clock.at(h.Ops[e].Return), between), f.Le(waits, q.leaves(life, e)))
	}
	for _, d := range h.Select(history.Op.Took) {
		if e := match[d]; e != witness.Unused {
			q.pick(&early, "early", []history.Index{d, e},
				f.Lt(between, q.clock.at(h.Ops[e].Call)), f.Lt(q.clock.at(h.Ops[d].Return), waits))
		}
	}
	q.require(older)
	q.require(early)
}

func (q *Query) covering() {
	h, f := q.h, q.Formula
	f.Comment("VWit: from the time \"start\" until reach_E, some value is alive, among the enqueues\n" +
		"marked cover up to E in order of return. That spans the empty dequeue empty_D.")
	life, start := witness.NewLifetimes(h, witness.Forced(h)), f.Int("start")
	reach, cover := start, role{many: true}
	for _, e := range h.ByReturn(h.Select(isCompletedEnqueue)) {
		next := f.Int(name(h, "reach", e))
		picked := q.pick(&cover, "cover", []history.Index{e, life.Taker(e)},
			f.Lt(q.clock.at(h.Ops[e].Return), reach), f.Le(next, q.leaves(life, e)))
		f.Clause(picked, f.Le(next, reach))
		reach = next
	}
	var empty role
	for _, d := range h.Select(history.Op.Empty) {
		q.pick(&empty, "empty", []history.Index{d},
			f.Le(start, q.clock.at(h.Ops[d].Call)), f.Lt(q.clock.at(h.Ops[d].Return), reach))
	}
	q.require(empty)
	q.require(cover)
}

// Violation reads the violation from a model of the formula.
func (q *Query) Violation(model *solver.Model) witness.Violation {
	v := witness.Violation{Kind: q.kind}
	for _, r := range q.roles {
		for _, p := range r.candidates {
			if model.Bool(p.picked) {
				if v.Ops = append(v.Ops, p.ops...); !r.many {
					break
				}
			}
		}
	}
	slices.Sort(v.Ops)
	return v
}
