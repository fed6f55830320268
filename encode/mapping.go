package encode

import (
	"fmt"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/solver"
)

// A Mapping is a formula that is satisfiable exactly when a history has a Match
// that reaches some Level.
//
// It has a variable for each completed dequeue and enqueue of equal value, so it
// is quadratic in how often a value repeats. Pending dequeues need none: for any
// choice of those variables, they do best to take what is left as in
// [witness.Forced].
type Mapping struct {
	Formula *solver.Formula

	h       *history.History
	clock   clock
	pairs   []pair
	takers  [][]pair        // by enqueue
	surplus []bool          // by value: whether some enqueue of it must be left
	enqs    []history.Index // completed, by return
	pending []history.Index // dequeues, by call
}

// A pair is the statement Match(deq) = enq.
type pair struct {
	deq, enq history.Index
	holds    solver.Term
}

// NewMapping states the conditions of level and of those before it.
func NewMapping(h *history.History, level Level) *Mapping {
	f := solver.NewFormula(solver.Difference)
	m := &Mapping{
		Formula: f, h: h, clock: newClock(f, h),
		enqs:    h.ByReturn(h.Select(isCompletedEnqueue)),
		pending: h.ByCall(h.Select(isPendingDequeue)),
	}
	m.safe()
	if level >= Causal {
		m.causal()
	}
	if level >= Ordered {
		drained := m.drained()
		m.ordered(drained)
		if level >= Witness {
			m.witness(drained)
		}
	}
	return m
}

func (m *Mapping) safe() {
	h, f := m.h, m.Formula
	f.Comment("Safe: match_D_E says that dequeue D takes enqueue E, which has its value.\n" +
		"Each dequeue that returned a value takes exactly one, and no two take the same.")
	enqs, deqs := byValue(h, h.Select(isEnqueue)), byValue(h, h.Select(history.Op.Took))
	m.takers, m.surplus = make([][]pair, len(h.Ops)), make([]bool, len(enqs))
	for v := range enqs {
		m.surplus[v] = len(enqs[v]) > len(deqs[v])
		for _, d := range deqs[v] {
			first := len(m.pairs)
			for _, e := range enqs[v] {
				p := pair{d, e, f.Bool(fmt.Sprintf("match_%d_%d", h.ID(d), h.ID(e)))}
				m.pairs, m.takers[e] = append(m.pairs, p), append(m.takers[e], p)
			}
			choices := statements(m.pairs[first:])
			f.Clause(choices...)
			f.AtMostOne(choices...)
		}
		for _, e := range enqs[v] {
			f.AtMostOne(statements(m.takers[e])...)
		}
	}
}

func statements(pairs []pair) []solver.Term {
	terms := make([]solver.Term, len(pairs))
	for n, p := range pairs {
		terms[n] = p.holds
	}
	return terms
}

func (m *Mapping) causal() {
	m.Formula.Comment("Ordered, first condition: no dequeue precedes the enqueue it takes.")
	for _, p := range m.pairs {
		if m.h.Ops[p.deq].Precedes(m.h.Ops[p.enq]) {
			m.Formula.Clause(p.holds.Not())
		}
	}
}

// drained returns, for each k, a time by which the dequeues of the first k
// enqueues to return have all been called.
func (m *Mapping) drained() []solver.Term {
	h, f := m.h, m.Formula
	f.Comment("drained_E is a time by which the dequeues of E, and of the enqueues that return\n" +
		"before it, have been called. Those that no completed dequeue takes go, in that\n" +
		"order, to the pending dequeues in order of call.")
	drained := []solver.Term{f.Const(-1)}
	sure, maybe := 0, []solver.Term{solver.True} // maybe[j]: at least sure+j are left so far
	for k, e := range m.enqs {
		by := f.Int(name(h, "drained", e))
		f.Assert(f.Le(drained[k], by))
		drained = append(drained, by)
		for _, p := range m.takers[e] {
			f.Clause(p.holds.Not(), f.Le(m.clock.at(h.Ops[p.deq].Call), by))
		}
		switch left := f.Or(statements(m.takers[e])...).Not(); {
		case !m.surplus[h.Ops[e].Value]:
			continue
		case left == solver.True:
			sure++
		default:
			maybe = tally(f, maybe, left, len(m.pending)+1)
		}
		for j, reached := range maybe {
			if n := sure + j; n > len(m.pending) {
				f.Clause(reached.Not(), f.Le(m.clock.never(), by))
			} else if n > 0 {
				f.Clause(reached.Not(), f.Le(m.clock.at(h.Ops[m.pending[n-1]].Call), by))
			}
		}
	}
	return drained
}

func (m *Mapping) ordered(drained []solver.Term) {
	h, f := m.h, m.Formula
	f.Comment("Ordered, second condition: by the time a dequeue returns, the dequeues of all\n" +
		"enqueues that precede its own have been called.")
	for _, p := range m.pairs {
		ahead := returnedBefore(h, m.enqs, h.Ops[p.enq].Call)
		f.Clause(p.holds.Not(), f.Le(drained[ahead], m.clock.at(h.Ops[p.deq].Return)))
	}
}

func (m *Mapping) witness(drained []solver.Term) {
	h, f := m.h, m.Formula
	f.Comment("Witness: each empty dequeue has a moment by which the dequeues of all enqueues\n" +
		"that have returned have been called.")
	for _, d := range h.Select(history.Op.Empty) {
		op := h.Ops[d]
		last := returnedBefore(h, m.enqs, op.Return)
		moments := []solver.Term{f.Le(drained[last], m.clock.at(op.Return))}
		for k := returnedBefore(h, m.enqs, op.Call); k < last; k++ {
			moments = append(moments, f.Le(drained[k], m.clock.at(h.Ops[m.enqs[k]].Return)))
		}
		f.Clause(moments...)
	}
}

// Match reads the Match from a model of the formula.
func (m *Mapping) Match(model *solver.Model) witness.Match {
	return readMatch(m.h, model, m.pairs, m.pending)
}

// readMatch returns the pairs that hold in a model, and gives what they leave to
// the pending dequeues.
func readMatch(h *history.History, model *solver.Model, pairs []pair, pending []history.Index) witness.Match {
	match, taken := witness.NewMatch(h), make([]bool, len(h.Ops))
	for _, p := range pairs {
		if model.Bool(p.holds) {
			match[p.deq], taken[p.enq] = p.enq, true
		}
	}
	for _, e := range h.ByReturn(h.Select(isCompletedEnqueue)) {
		if !taken[e] && len(pending) > 0 {
			match[pending[0]], pending = e, pending[1:]
		}
	}
	return match
}
