package bounded

import (
	"slices"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/solver"
)

// aspects states the four violations over the history of a run.
type aspects struct {
	*encoding
	same      matching      // dequeue d returned the value of enqueue e
	took      []solver.Term // by dequeue: it returned a value
	empty     []solver.Term // by dequeue: it returned none
	added     []solver.Term // by enqueue: it returned, and succeeded
	effective []solver.Term // by enqueue: it was called, and has not failed
}

// A matching has a term for each dequeue and each enqueue.
type matching [][]solver.Term

func newAspects(x *encoding) *aspects {
	f, a := x.f, &aspects{encoding: x}
	returns := func(op *operation, ok bool) solver.Term {
		return op.reaches(f, func(r program.Access) bool { return r.Op == program.Return && r.OK == ok })
	}
	for _, e := range x.enqueues() {
		a.added, a.effective = append(a.added, returns(e, true)), append(a.effective, f.And(e.started, returns(e, false).Not()))
	}
	for _, d := range x.dequeues() {
		a.took, a.empty = append(a.took, returns(d, true)), append(a.empty, returns(d, false))
		var row []solver.Term
		for _, e := range x.enqueues() {
			row = append(row, some(f, len(e.starts), func(k int) solver.Term {
				return f.And(e.args[k], d.reaches(f, func(r program.Access) bool {
					return r.Op == program.Return && r.OK && x.texts[r.Result] == x.texts[e.starts[k].arg]
				}))
			}))
		}
		a.same = append(a.same, row)
	}
	return a
}

// some and every quantify over the numbers below n.
func some(f *solver.Formula, n int, holds func(int) solver.Term) solver.Term {
	terms := make([]solver.Term, n)
	for k := range terms {
		terms[k] = holds(k)
	}
	return f.Or(terms...)
}

func every(f *solver.Formula, n int, holds func(int) solver.Term) solver.Term {
	return some(f, n, func(k int) solver.Term { return holds(k).Not() }).Not()
}

// violated says that the history has a violation of the given kind.
//
// With distinct values and no pending dequeue the Match is forced, and these are
// the paper's conditions. Otherwise they must hold of every Match, and there are
// few enough operations to list them all.
func (a *aspects) violated(kind witness.Kind) solver.Term {
	distinct := a.arguments.distinct()
	switch {
	case kind == witness.VFresh:
		return a.fresh()
	case kind == witness.VRepet && distinct:
		return a.repeated()
	case kind == witness.VOrd && distinct && a.runs == complete:
		return a.overtaken(a.same)
	case kind == witness.VWit && distinct && a.runs == complete:
		return a.covered(a.same)
	}
	f := a.f
	var safe, ordered, witnesses []solver.Term // for each Match, whether it is one
	a.eachMatch(func(m matching, holds solver.Term) {
		safe = append(safe, holds)
		if kind != witness.VRepet {
			holds = f.And(holds, a.overtaken(m).Not())
			ordered = append(ordered, holds)
		}
		if kind == witness.VWit {
			witnesses = append(witnesses, f.And(holds, a.covered(m).Not()))
		}
	})
	switch kind {
	case witness.VRepet:
		return f.And(a.fresh().Not(), f.Or(safe...).Not())
	case witness.VOrd:
		return f.And(f.Or(safe...), f.Or(ordered...).Not())
	}
	return f.And(f.Or(a.empty...), f.Or(ordered...), f.Or(witnesses...).Not())
}

// supplies says that enqueue e has not failed, and that dequeue d does not precede it.
func (a *aspects) supplies(e, d int) solver.Term {
	return a.f.And(a.effective[e], a.precedes(a.dequeues()[d], a.enqueues()[e]).Not())
}

func (a *aspects) fresh() solver.Term {
	f := a.f
	return some(f, len(a.took), func(d int) solver.Term {
		return f.And(a.took[d], every(f, len(a.added), func(e int) solver.Term {
			return f.And(a.same[d][e], a.supplies(e, d)).Not()
		}))
	})
}

func (a *aspects) repeated() solver.Term {
	f := a.f
	return some(f, len(a.added), func(e int) solver.Term {
		return some(f, len(a.took), func(d int) solver.Term {
			return f.And(a.same[d][e], some(f, d, func(other int) solver.Term { return a.same[other][e] }))
		})
	})
}

// everyDequeueOf says that every dequeue that m maps to enqueue e satisfies late.
func (a *aspects) everyDequeueOf(m matching, e int, late func(d *operation) solver.Term) solver.Term {
	return every(a.f, len(m), func(d int) solver.Term { return a.f.Implies(m[d][e], late(a.dequeues()[d])) })
}

// overtaken is VOrd: enq(x) precedes enq(y), and deq(y) precedes every deq(x), if any.
func (a *aspects) overtaken(m matching) solver.Term {
	f, enqs, deqs := a.f, a.enqueues(), a.dequeues()
	return some(f, len(enqs), func(older int) solver.Term {
		return f.And(a.added[older], some(f, len(deqs), func(d int) solver.Term {
			newer := some(f, len(enqs), func(e int) solver.Term {
				return f.And(m[d][e], a.effective[e], a.precedes(enqs[older], enqs[e]))
			})
			return f.And(newer, a.everyDequeueOf(m, older, func(other *operation) solver.Term { return a.precedes(deqs[d], other) }))
		}))
	})
}

// covered says that some value is alive throughout an empty dequeue. Only the
// call of a dequeue ends a life, so only those moments need looking at.
func (a *aspects) covered(m matching) solver.Term {
	f, enqs, deqs := a.f, a.enqueues(), a.dequeues()
	return some(f, len(deqs), func(z int) solver.Term {
		return f.And(a.empty[z], every(f, len(deqs), func(d int) solver.Term {
			t := deqs[d].call
			within := f.And(a.before(t, deqs[z].call).Not(), a.before(t, deqs[z].ret))
			return f.Implies(within, some(f, len(enqs), func(e int) solver.Term {
				return f.And(a.added[e], a.before(enqs[e].ret, t),
					a.everyDequeueOf(m, e, func(other *operation) solver.Term { return a.before(t, other.call) }))
			}))
		}))
	})
}

// eachMatch yields each one-to-one mapping of some dequeues to enqueues, with the
// condition that it is safe and no dequeue precedes its enqueue.
func (a *aspects) eachMatch(yield func(m matching, safe solver.Term)) {
	f := a.f
	var extend func(m matching, safe solver.Term)
	extend = func(m matching, safe solver.Term) {
		d := len(m)
		if safe == solver.False {
			return
		}
		if d == len(a.took) {
			yield(m, safe)
			return
		}
		extend(append(m, make([]solver.Term, len(a.added))), f.And(safe, a.took[d].Not()))
		pending := f.And(a.dequeues()[d].started, a.dequeues()[d].returned.Not())
		for e := range a.added {
			if !slices.ContainsFunc(m, func(row []solver.Term) bool { return row[e] == solver.True }) {
				row := make([]solver.Term, len(a.added))
				row[e] = solver.True
				extend(append(m, row), f.And(safe, f.Or(pending, a.same[d][e]), a.supplies(e, d)))
			}
		}
	}
	extend(nil, solver.True)
}

// delivers says that some value passes through the queue.
func (a *aspects) delivers() solver.Term { return a.f.Or(slices.Concat(a.same...)...) }
