package encode

import (
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/solver"
)

// A Claim is an assumption literal. It says that a dequeue takes its value in order, or if
// it is empty, that it has a moment when no value is alive.
type Claim struct {
	Dequeue history.Index
	Holds   solver.Term
}

// Inquiry is Band with an assumption literal for each dequeue, in Claims. An unsat core
// then names the dequeues that cannot all be right.
//
// Deprecated: This is for qproof's own packages. It keeps working, but clients need not call it.
func (r *Ranks) Inquiry(from, to int) *Band { return r.band(from, to, true, witness.Unused) }

func (b *Band) claim(d history.Index) solver.Term {
	if !b.assumes {
		return solver.True
	}
	b.Claims = append(b.Claims, Claim{d, b.Formula.Bool(name(b.h, "claim", d))})
	return b.Claims[len(b.Claims)-1].Holds
}

// Reopen is like Band, for the histories in which dequeue d, which returned a
// value, returns any value instead.
func (r *Ranks) Reopen(from, to int, d history.Index) *Band { return r.band(from, to, false, d) }

// Source returns the enqueue that the reopened dequeue takes in a model.
func (b *Band) Source(model *solver.Model) history.Index {
	for _, p := range b.pairs {
		if p.deq == b.reopened && model.Bool(p.holds) {
			return p.enq
		}
	}
	return witness.Unused
}

// Forbid asserts that the reopened dequeue does not take the value v.
func (b *Band) Forbid(v history.Value) {
	for _, p := range b.pairs {
		if p.deq == b.reopened && b.h.Ops[p.enq].Value == v {
			b.Formula.Clause(p.holds.Not())
		}
	}
}
