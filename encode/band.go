package encode

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/solver"
)

// A Band is the paper's form cut down to the dequeues that may have certain ranks,
// and to the few enqueues that counting leaves each of them. Like a Window, it
// refutes the whole history if it is unsatisfiable. It is far smaller, since it
// never says in which order overlapping operations take effect.
type Band struct {
	Formula *solver.Formula

	// Claims lists, by return, the dequeues whose results are assumptions. It is
	// empty unless the Band is from Inquiry.
	Claims []Claim

	// Stranded lists the dequeues that counting alone leaves no enqueue to take.
	Stranded []history.Index

	ranks    *Ranks
	copies   *copies
	h        *history.History
	from, to int
	assumes  bool          // whether to make Claims
	reopened history.Index // the dequeue that may take any value, or Unused

	pairs []pair
	lost  []pair // with no dequeue: the enqueues that no completed dequeue takes
	plane plane
}

// Band states the conditions on the dequeues that may have a rank from "from" up
// to but not including "to".
func (r *Ranks) Band(from, to int) *Band { return r.band(from, to, false, witness.Unused) }

func (r *Ranks) band(from, to int, assumes bool, reopened history.Index) *Band {
	b := &Band{Formula: solver.NewFormula(solver.Boolean), ranks: r, copies: r.copies(), h: r.h, assumes: assumes, reopened: reopened}
	b.from, b.to = r.clip(from, to)
	b.Formula.Comment(fmt.Sprintf("The dequeues that may have ranks %d to %d of %d. match_D_E says that dequeue D takes\n"+
		"enqueue E. Copies of one value are taken in order, so each has few to choose from.", b.from, b.to-1, r.ranks))
	var anyValue []solver.Term
	for v := range b.copies.enqs {
		if len(b.copies.enqs[v])+len(b.copies.deqs[v]) > 0 {
			anyValue = append(anyValue, b.value(history.Value(v))...)
		}
	}
	if reopened != witness.Unused {
		b.Formula.Clause(anyValue...)
		b.Formula.AtMostOne(anyValue...)
	}
	b.losses()
	if r.level >= Witness {
		b.empties()
	}
	slices.SortStableFunc(b.Claims, func(x, y Claim) int { return cmp.Compare(b.h.Ops[x.Dequeue].Return, b.h.Ops[y.Dequeue].Return) })
	b.Formula.Comment("No value overtakes another, and none is alive at the moment of an empty dequeue.")
	b.plane.separate(b.Formula)
	return b
}

// Whole reports whether the band holds every rank.
func (b *Band) Whole() bool { return b.from == 0 && b.to == b.ranks.Len() }

// early and late say that operation i certainly has a rank outside the band.
func (b *Band) early(i history.Index) bool { return b.from > 0 && int(b.ranks.spans[i].hi) < b.from }
func (b *Band) late(i history.Index) bool {
	return b.to < b.ranks.Len() && int(b.ranks.spans[i].lo) >= b.to
}

// pair returns a new variable for dequeue d taking enqueue e. Unless claim holds,
// the two are left out of the order.
func (b *Band) pair(d, e history.Index, claim solver.Term) solver.Term {
	holds := b.Formula.Bool(fmt.Sprintf("match_%d_%d", b.h.ID(d), b.h.ID(e)))
	b.pairs = append(b.pairs, pair{d, e, holds})
	counts := b.Formula.And(holds, claim)
	b.plane.stays(b.h.Ops[e].Return, b.h.Ops[d].Call, counts)
	b.plane.gone(b.h.Ops[e].Call, b.h.Ops[d].Return, counts)
	return holds
}

// value matches the dequeues of v. It returns the ways in which the reopened dequeue
// may take v.
func (b *Band) value(v history.Value) (ways []solver.Term) {
	f, spans := b.Formula, b.ranks.spans
	takers := map[history.Index][]solver.Term{}
	var outside, near []history.Index
	waiting := b.copies.enqs[v]
	for _, d := range b.copies.deqs[v] {
		if d == b.reopened {
			continue
		}
		if b.early(d) || b.late(d) {
			outside = append(outside, d)
			continue
		}
		// Least ranks grow with calls, so the candidates move along with d.
		for ; len(waiting) > 0 && spans[waiting[0]].lo <= spans[d].hi; waiting = waiting[1:] {
			near = append(near, waiting[0])
		}
		near = slices.DeleteFunc(near, func(e history.Index) bool { return spans[e].hi < spans[d].lo })
		choices, claim := []solver.Term(nil), b.claim(d)
		for _, e := range near {
			if b.fits(d, e) {
				holds := b.pair(d, e, claim)
				choices, takers[e] = append(choices, holds), append(takers[e], holds)
			}
		}
		if len(choices) == 0 {
			b.Stranded = append(b.Stranded, d)
		}
		f.AtMostOne(choices...)
		f.Clause(append(choices, claim.Not())...)
	}
	for _, e := range b.copies.enqs[v] {
		if b.reopened != witness.Unused && b.inTime(b.reopened, e) {
			holds := b.pair(b.reopened, e, solver.True)
			ways, takers[e] = append(ways, holds), append(takers[e], holds)
		}
	}
	b.enqueues(v, takers, outside)
	return ways
}

// Match reads the Match from a model of a Whole band.
func (b *Band) Match(model *solver.Model) witness.Match {
	return readMatch(b.h, model, b.pairs, b.copies.pending)
}
