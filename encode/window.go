package encode

import (
	"fmt"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/solver"
)

// A Window is the part of the rank encoding that speaks of some consecutive
// ranks. If the history has a Match, every window is satisfiable, so one that is
// not refutes the whole history. A model of a Whole window gives a Match.
type Window struct {
	Formula *solver.Formula

	ranks      *Ranks
	h          *history.History
	from, to   int
	enqs, deqs side
	empties    []history.Index // those that may have a rank in the window, or at its end
	pending    []history.Index // all the pending dequeues
}

// Window states the ranks from "from" up to but not including "to", as far as
// the history has them.
func (r *Ranks) Window(from, to int) *Window {
	from, to = r.clip(from, to)
	w := &Window{Formula: solver.NewFormula(solver.Boolean), ranks: r, h: r.h, from: from, to: to}
	w.Formula.Comment(fmt.Sprintf("Ranks %d to %d of %d. The k-th dequeue to take a value takes the k-th enqueue.\n"+
		"below_I_K says that operation I has a rank below K.", w.from, w.to-1, r.ranks))
	w.gather()
	w.enqs.symmetry()
	w.deqs.symmetry()
	if w.from > 0 {
		w.balance(w.from)
	}
	if w.to < r.ranks && len(w.pending) > 0 {
		w.balance(w.to)
	}
	moments := newMoments(w)
	for k := w.from; k <= w.to; k++ {
		enqs, deqs := w.enqs.cut(k), w.deqs.cut(k)
		moments.at(k, enqs, deqs)
		if k < w.to {
			w.rank(k, enqs, deqs)
		}
	}
	moments.require()
	return w
}

// Whole reports whether the window holds every rank.
func (w *Window) Whole() bool { return w.from == 0 && w.to == w.ranks.Len() }

// gather finds the operations whose ranks may lie in the window.
func (w *Window) gather() {
	var enqs, deqs []history.Index
	for n, op := range w.h.Ops {
		i := history.Index(n)
		switch lo, hi := w.ranks.Span(i); {
		case op.Empty() && w.ranks.level < Witness:
		case lo > hi:
			w.Formula.Comment(fmt.Sprintf("Real time leaves operation %d no rank at all.", w.h.ID(i)))
			w.Formula.Clause()
		case op.Kind == history.Enq:
			enqs = append(enqs, i)
		case op.Took() || isPendingDequeue(op):
			if deqs = append(deqs, i); op.Pending {
				w.pending = append(w.pending, i)
			}
		case op.Empty() && lo <= w.to && w.from <= hi:
			w.empties = append(w.empties, i)
		}
	}
	w.enqs, w.deqs = newSide(w, enqs), newSide(w, deqs)
}

// rank states that one enqueue and one dequeue have rank k, that all which must
// come before them have lower ranks, and that their values agree.
func (w *Window) rank(k int, enqs, deqs *cut) {
	h, f := w.h, w.Formula
	f.Comment(fmt.Sprintf("Rank %d.", k))
	var values []history.Value
	holders := map[history.Value]*[2][]solver.Term{} // by value and kind
	for kind, c := range []*cut{history.Enq: enqs, history.Deq: deqs} {
		var all []solver.Term
		for _, m := range c.open {
			op, here := h.Ops[m.op], m.at(f, k)
			if here == solver.False {
				continue
			}
			all = append(all, here)
			f.Clause(here.Not(), deqs.passed(op.Call))
			if op.Kind == history.Enq {
				f.Clause(here.Not(), enqs.passed(op.Call))
			}
			if holders[op.Value] == nil {
				values, holders[op.Value] = append(values, op.Value), new([2][]solver.Term)
			}
			holders[op.Value][kind] = append(holders[op.Value][kind], here)
		}
		f.Clause(all...)
		f.AtMostOne(all...)
	}
	pending := solver.False // whether the dequeue is pending, and so fits any value
	if both := holders[history.Null]; both != nil {
		pending = f.Or(both[history.Deq]...)
	}
	for _, v := range values {
		if v != history.Null {
			enqueued, dequeued := f.Or(holders[v][history.Enq]...), f.Or(holders[v][history.Deq]...)
			f.Clause(dequeued.Not(), enqueued)
			f.Clause(enqueued.Not(), dequeued, pending)
		}
	}
}

// balance states what the ranks outside the window imply at its edge k: there
// are k operations of each kind below it, and each value has come out as often
// as it went in, but for what pending dequeues took.
func (w *Window) balance(k int) {
	f := w.Formula
	f.Comment(fmt.Sprintf("The enqueues and dequeues below rank %d balance.", k))
	in, out := w.enqs.countBelow(k), w.deqs.countBelow(k)
	pending := 0
	for _, d := range w.pending {
		if lo, _ := w.ranks.Span(d); lo < k {
			pending++
		}
	}
	for v := 1; v < len(in); v++ {
		surplus := w.enqs.total[v] - w.deqs.total[v]
		out[v].atMost(f, &in[v], 0)
		in[v].atMost(f, &out[v], min(pending, surplus))
	}
}

// Match reads the Match from a model of a Whole window.
func (w *Window) Match(model *solver.Model) witness.Match {
	m := witness.NewMatch(w.h)
	enqs := w.enqs.order(model)
	for k, d := range w.deqs.order(model) {
		m[d] = enqs[k]
	}
	return m
}
