package witness_test

import (
	"cmp"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
)

// A paper is a history and a mapping, with the paper's definitions as methods.
// They are written for comparing with its text: each quantifier is a loop.
type paper struct {
	ops []history.Op
	m   witness.Match
}

type index = history.Index

func exists(set []index, holds func(index) bool) bool { return slices.ContainsFunc(set, holds) }

func forall(set []index, holds func(index) bool) bool {
	return !exists(set, func(i index) bool { return !holds(i) })
}

func such(set []index, holds func(index) bool) (subset []index) {
	for _, i := range set {
		if holds(i) {
			subset = append(subset, i)
		}
	}
	return subset
}

func (p paper) all() (set []index) {
	for i := range p.ops {
		set = append(set, index(i))
	}
	return set
}

// enqs is Enq(c) of the completion that keeps the pending operations in use.
func (p paper) enqs() []index {
	return such(p.all(), func(e index) bool {
		return p.ops[e].Kind == history.Enq && (!p.ops[e].Pending || slices.Contains(p.m, e))
	})
}

// deqs is Deq(c) of that completion.
func (p paper) deqs() []index {
	return such(p.all(), func(d index) bool {
		return p.ops[d].Kind == history.Deq && (!p.ops[d].Pending || p.m[d] != witness.Unused)
	})
}

// val is Val(c, i). A pending dequeue is completed with the value of its match.
func (p paper) val(i index) history.Value {
	if p.ops[i].Pending && slices.Contains(p.enqs(), p.m[i]) {
		return p.ops[p.m[i]].Value
	}
	return p.ops[i].Value
}

func (p paper) before(a, b index) bool { return p.ops[a].Return < p.ops[b].Call }

// total says that m maps Deq(c), and nothing else, into Enq(c) and bottom.
func (p paper) total() bool {
	return forall(p.all(), func(i index) bool {
		if !slices.Contains(p.deqs(), i) {
			return p.m[i] == witness.Unused
		}
		return p.m[i] == witness.Bottom || slices.Contains(p.enqs(), p.m[i])
	})
}

// safe is the definition of a safe mapping, and conditions (i) to (iii) of a
// sequential witness.
func (p paper) safe() bool {
	return p.total() && forall(p.deqs(), func(d index) bool {
		return (p.m[d] == witness.Bottom || p.val(d) == p.val(p.m[d])) &&
			(p.m[d] == witness.Bottom) == (p.val(d) == history.Null) &&
			forall(p.deqs(), func(d2 index) bool { return p.m[d] != p.m[d2] || p.m[d] == witness.Bottom || d == d2 })
	})
}

// takers are the dequeues that m maps to an enqueue.
func (p paper) takers() []index { return such(p.deqs(), func(d index) bool { return p.m[d] >= 0 }) }

func (p paper) empties() []index {
	return such(p.deqs(), func(d index) bool { return p.m[d] == witness.Bottom })
}

// sequentialWitness is conditions (i) to (vi), for a sequential history.
func (p paper) sequentialWitness() bool {
	iv := func(d index) bool { return p.before(p.m[d], d) }
	v := func(d2 index) bool {
		return forall(p.enqs(), func(e index) bool {
			return !p.before(e, p.m[d2]) || exists(p.deqs(), func(d index) bool { return p.m[d] == e && p.before(d, d2) })
		})
	}
	vi := func(d index) bool {
		earlier := func(i index) bool { return p.before(i, d) }
		return len(such(p.enqs(), earlier)) == len(such(p.takers(), earlier))
	}
	return p.safe() && forall(p.takers(), iv) && forall(p.takers(), v) && forall(p.empties(), vi)
}

// overtakes says that e and d2 break the second condition of an ordered mapping.
func (p paper) overtakes(d2, e index) bool {
	return p.before(e, p.m[d2]) && !exists(p.deqs(), func(d index) bool { return p.m[d] == e && !p.before(d2, d) })
}

func (p paper) ordered() bool {
	return p.safe() && forall(p.takers(), func(d index) bool {
		return !p.before(d, p.m[d]) && !exists(p.enqs(), func(e index) bool { return p.overtakes(d, e) })
	})
}

// bad is the union of the sets Bad_i(c, empty).
func (p paper) bad(empty index) []index {
	level := such(p.enqs(), func(e index) bool {
		return p.before(empty, e) || forall(p.deqs(), func(d index) bool { return p.m[d] != e || p.before(empty, d) })
	})
	var union []index
	for range p.ops {
		union = append(union, level...)
		level = such(p.enqs(), func(e index) bool {
			return exists(level, func(ei index) bool {
				return p.before(ei, e) || exists(p.deqs(), func(d index) bool { return p.m[d] == e && p.before(ei, d) })
			})
		})
	}
	slices.Sort(union)
	return slices.Compact(union)
}

func (p paper) badPrecedes(d index) bool {
	return exists(p.bad(d), func(e index) bool { return p.before(e, d) })
}

func (p paper) linearizationWitness() bool { return p.ordered() && !exists(p.empties(), p.badPrecedes) }

// covers says that the sequence is a covering for empty. Its last enqueue need
// only be alive when empty returns, since empty may precede other operations.
func (p paper) covers(sequence []index, empty index) bool {
	if len(sequence) == 0 {
		return false
	}
	previous := empty // d_(i-1); e_0 must precede the empty dequeue itself
	for n, e := range sequence {
		d := index(slices.Index(p.m, e))
		switch last := n == len(sequence)-1; {
		case !p.before(e, previous), p.before(empty, e):
			return false
		case d < 0:
			return last
		case n == 0 && p.ops[d].Call <= p.ops[empty].Call:
			return false
		}
		previous = d
	}
	return p.before(empty, previous)
}

// An action is an invocation or a response.
type action struct {
	time     int64
	response int // 1 for a response, which follows the invocations of its time
	op       index
}

func (p paper) actions() (c []action) {
	for _, i := range append(p.enqs(), p.deqs()...) {
		c = append(c, action{p.ops[i].Call, 0, i}, action{p.ops[i].Return, 1, i})
	}
	slices.SortFunc(c, func(a, b action) int { return cmp.Or(cmp.Compare(a.time, b.time), a.response-b.response) })
	return c
}

// neverEmpty says that one of enqs is alive after every prefix of the history
// in which the dequeue is pending.
func (p paper) neverEmpty(empty index, enqs []index) bool {
	c := p.actions()
	for n := range c {
		occurs := func(i index, response int) bool {
			return slices.ContainsFunc(c[:n], func(a action) bool { return a.op == i && a.response == response })
		}
		alive := func(e index) bool {
			return occurs(e, 1) && !exists(p.deqs(), func(d index) bool { return p.m[d] == e && occurs(d, 0) })
		}
		if occurs(empty, 0) && !occurs(empty, 1) && !exists(enqs, alive) {
			return false
		}
	}
	return true
}

// violations returns the kinds that a complete history of distinct values has.
func violations(h *history.History) map[witness.Kind]bool {
	p := paper{h.Ops, witness.NewMatch(h)}
	took := h.Select(history.Op.Took)
	for _, d := range took {
		for _, e := range p.enqs() {
			if p.ops[e].Value == p.ops[d].Value {
				p.m[d] = e
			}
		}
	}
	return map[witness.Kind]bool{
		witness.VFresh: exists(took, func(d index) bool { return p.m[d] < 0 || p.before(d, p.m[d]) }),
		witness.VRepet: exists(took, func(d index) bool {
			return exists(took, func(d2 index) bool { return d != d2 && p.val(d) == p.val(d2) })
		}),
		witness.VOrd: exists(p.takers(), func(d index) bool {
			return exists(p.enqs(), func(e index) bool { return p.overtakes(d, e) })
		}),
		witness.VWit: exists(p.empties(), func(d index) bool { return p.neverEmpty(d, p.enqs()) }),
	}
}

// legal runs a behaviour on the paper's transition system.
func legal(ops []history.Op, behaviour []index) bool {
	var q []history.Value
	for _, i := range behaviour {
		switch op := ops[i]; {
		case op.Kind == history.Enq:
			q = append(q, op.Value)
		case len(q) > 0 && (op.Pending || op.Value == q[0]):
			q = q[1:]
		case len(q) > 0 || op.Value != history.Null:
			return false
		}
	}
	return true
}

// consistent says that order lists operations once each and respects real time.
func consistent(ops []history.Op, order []index) bool {
	for n, a := range order {
		if a < 0 || int(a) >= len(ops) || exists(order[:n], func(b index) bool { return a == b || ops[a].Return < ops[b].Call }) {
			return false
		}
	}
	return true
}

func isLinearization(ops []history.Op, order []index) bool {
	return consistent(ops, order) && legal(ops, order) &&
		forall(paper{ops: ops}.all(), func(i index) bool { return ops[i].Pending || slices.Contains(order, i) })
}

// linearizable reports whether prefix extends to a linearization.
func linearizable(ops []history.Op, prefix ...index) bool {
	return consistent(ops, prefix) && legal(ops, prefix) && (isLinearization(ops, prefix) ||
		exists(paper{ops: ops}.all(), func(i index) bool { return linearizable(ops, append(prefix, i)...) }))
}
