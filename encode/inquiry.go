package encode

import (
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/solver"
)

// An Inquiry is a window in which what each dequeue returned is an assumption,
// so that an unsat core names the dequeues that clash. A dequeue whose result is
// not assumed may take any value, or if it was empty, is left out. Dequeues that
// may come before the window are taken at their word.
type Inquiry struct {
	Formula *solver.Formula
	Claims  []Claim // by return

	w *Window
}

// A Claim is the assumption that a dequeue returned what the history says.
type Claim struct {
	Dequeue history.Index
	Holds   solver.Term
}

// Inquiry is like Window, with the results of dequeues as assumptions.
func (r *Ranks) Inquiry(from, to int) *Inquiry {
	w := r.window(from, to, map[history.Index]solver.Term{})
	q := &Inquiry{Formula: w.Formula, w: w}
	var doubted []history.Index
	for d := range w.claims {
		doubted = append(doubted, d)
	}
	slices.Sort(doubted)
	for _, d := range r.h.ByReturn(doubted) {
		q.Claims = append(q.Claims, Claim{d, w.claims[d]})
	}
	return q
}

// claim says that operation i returned what the history says. It is simply true
// unless the window is an Inquiry that doubts i.
func (w *Window) claim(i history.Index) solver.Term {
	op := w.h.Ops[i]
	if lo, hi := w.ranks.Span(i); w.claims == nil || op.Kind == history.Enq || op.Pending || op.Took() && (lo < w.from || lo > hi) {
		return solver.True
	}
	if _, ok := w.claims[i]; !ok {
		w.claims[i] = w.Formula.Bool(name(w.h, "claim", i))
	}
	return w.claims[i]
}

// Source returns the enqueue that dequeue d takes in a model, unless that lies
// beyond the window.
func (q *Inquiry) Source(model *solver.Model, d history.Index) (e history.Index, ok bool) {
	k := slices.Index(q.w.deqs.order(model), d)
	if k < 0 {
		return 0, false
	}
	return q.w.enqs.order(model)[k], true
}

// Forbid asserts that dequeue d does not take the value v within the window.
func (q *Inquiry) Forbid(d history.Index, v history.Value) {
	w, f := q.w, q.Formula
	taker := w.deqs.members[slices.IndexFunc(w.deqs.members, func(m member) bool { return m.op == d })]
	for _, e := range w.enqs.members {
		if w.h.Ops[e.op].Value != v {
			continue
		}
		for k := max(e.lo, taker.lo, w.from); k <= min(e.hi, taker.hi, w.to-1); k++ {
			f.Clause(taker.at(f, k).Not(), e.at(f, k).Not())
		}
	}
}
