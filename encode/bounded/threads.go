package bounded

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/solver"
)

// An encoding is the formula for the runs of a Model, before any question is put.
type encoding struct {
	*Model
	f *solver.Formula

	runs runKind

	ops          []*operation
	accesses     [][]*access // by cell
	publications map[program.Object][]publication
}

// A runKind says which runs a formula holds.
type runKind int

const (
	complete runKind = iota // those in which every operation returns
	partial                 // every beginning of every run: operations may stop anywhere, or never start
	timed                   // the same, with a clock for each access even under a lock
)

// An instant is a point in one thread's program order, with its clock.
type instant struct {
	thread, index int
	clock         solver.Term
}

// An operation is the encoding of one thread.
type operation struct {
	*unrolling
	call, ret instant
	times     []instant     // by event
	proceeds  []solver.Term // by event, then for the return: the thread does not stop just before it
	args      []solver.Term // by start

	started, returned solver.Term
	visits            map[*stateCopy]*visit
}

// A visit says whether a run passes through a state copy.
type visit struct {
	at    solver.Term
	moves solver.Term   // it makes the access there
	takes []solver.Term // by transition
}

func newEncoding(m *Model, runs runKind) *encoding {
	x := &encoding{Model: m, f: solver.NewFormula(solver.DenseDifference), runs: runs}
	x.accesses, x.publications = make([][]*access, len(m.cells.keys)), map[program.Object][]publication{}
	for _, u := range m.unrollings {
		op := x.newOperation(u)
		x.ops = append(x.ops, op)
		x.paths(op)
	}
	x.memory()
	x.limitOverlap(x.enqueues(), m.mix.limit(program.Enqueue))
	x.limitOverlap(x.dequeues(), m.mix.limit(program.Dequeue))
	x.orderCommits(x.enqueues())
	x.orderCommits(x.dequeues())
	return x
}

func (x *encoding) enqueues() []*operation { return x.ops[:x.mix.Enqueues] }
func (x *encoding) dequeues() []*operation { return x.ops[x.mix.Enqueues:][:x.mix.Dequeues] }

// before says that a comes before b. Equal clocks are ordered by thread, so that
// one atom serves both orders of a pair.
func (x *encoding) before(a, b instant) solver.Term {
	switch {
	case a.thread < b.thread:
		return x.f.Le(a.clock, b.clock)
	case a.thread > b.thread:
		return x.f.Le(b.clock, a.clock).Not()
	case a.index < b.index:
		return solver.True
	}
	return solver.False
}

// precedes says that a returns before b is called.
func (x *encoding) precedes(a, b *operation) solver.Term {
	return x.f.And(a.returned, b.started, x.before(a.ret, b.call))
}

// choice returns a new variable, or true in a complete run.
func (x *encoding) choice(name string) solver.Term {
	if x.runs == complete {
		return solver.True
	}
	return x.f.Bool(name)
}

func (x *encoding) newOperation(u *unrolling) *operation {
	f, t := x.f, u.index
	f.Comment(fmt.Sprintf("Thread %d: its accesses, in program order, lie between its call and its return.", t))
	op := &operation{unrolling: u, visits: map[*stateCopy]*visit{}, started: x.choice(fmt.Sprint("started_", t))}
	op.call = instant{t, -1, f.Int(fmt.Sprint("call_", t))}
	op.ret = instant{t, len(u.events), f.Int(fmt.Sprint("return_", t))}
	last := op.call
	for k, e := range u.events {
		next := instant{t, k, last.clock}
		if !e.sharesClock || x.runs == timed {
			next.clock = f.Int(fmt.Sprintf("clock_%d_%d", t, k))
			f.Assert(f.Le(last.clock, next.clock))
		}
		op.times, op.proceeds, last = append(op.times, next), append(op.proceeds, x.choice(fmt.Sprintf("goes_%d_%d", t, k))), next
	}
	f.Assert(f.Le(last.clock, op.ret.clock))
	op.proceeds = append(op.proceeds, x.choice(fmt.Sprint("returns_", t)))
	op.args = []solver.Term{solver.True}
	if len(u.roots) > 1 {
		op.args = op.args[:0]
		for k := range u.roots {
			op.args = append(op.args, f.Bool(fmt.Sprintf("argument_%d_%d", t, k)))
		}
		f.Clause(op.args...)
		f.AtMostOne(op.args...)
	}
	return op
}

// paths says which state copies and transitions the thread passes, given the values it reads.
func (x *encoding) paths(op *operation) {
	f, useful := x.f, x.useful(op.unrolling)
	ways := map[*stateCopy][]solver.Term{}
	for k, root := range op.roots {
		ways[root] = append(ways[root], f.And(op.started, op.args[k]))
	}
	for _, sc := range op.copies {
		v := &visit{at: solver.False, takes: make([]solver.Term, len(sc.out))}
		if op.visits[sc] = v; !useful(sc) {
			continue
		}
		if v.at = f.Or(ways[sc]...); sc.access.Op == program.Return {
			v.at = f.And(v.at, op.proceeds[len(op.events)])
		}
		v.moves = v.at
		var access *access
		if sc.event >= 0 {
			v.moves = f.And(v.at, op.proceeds[sc.event])
			access = x.access(op.times[sc.event], sc, v.moves)
		}
		for k, tc := range sc.out {
			if !useful(tc.next) {
				continue
			}
			if v.takes[k] = v.moves; access != nil {
				v.takes[k] = access.take(x, tc.transition, v.moves)
			}
			ways[tc.next] = append(ways[tc.next], v.takes[k])
		}
	}
	op.returned = op.reaches(f, func(a program.Access) bool { return a.Op == program.Return })
	if x.runs == complete {
		f.Assert(op.returned)
		op.returned = solver.True
	}
}

// useful returns a test for the state copies worth encoding, where nil stands for a
// spin or an exceeded bound. A complete run passes only those that lead to a return.
func (x *encoding) useful(u *unrolling) func(*stateCopy) bool {
	returns := map[*stateCopy]bool{}
	for _, sc := range slices.Backward(u.copies) {
		returns[sc] = sc.access.Op == program.Return || slices.ContainsFunc(sc.out, func(tc transitionCopy) bool { return returns[tc.next] })
	}
	return func(sc *stateCopy) bool { return x.runs != complete || returns[sc] }
}

// reaches says that the thread comes to a state whose access is accepted by match.
func (op *operation) reaches(f *solver.Formula, match func(program.Access) bool) solver.Term {
	var ways []solver.Term
	for _, sc := range op.copies {
		if match(sc.access) {
			ways = append(ways, op.visits[sc].at)
		}
	}
	return f.Or(ways...)
}

// takes says that the thread takes a transition that is accepted by match.
func (op *operation) takes(f *solver.Formula, match func(transitionCopy) bool) solver.Term {
	var ways []solver.Term
	for _, sc := range op.copies {
		for k, tc := range sc.out {
			if match(tc) {
				ways = append(ways, op.visits[sc].takes[k])
			}
		}
	}
	return f.Or(ways...)
}

// limitOverlap says that of any limit+1 of ops, one does not start, or one
// precedes another. Intervals that overlap in pairs have a point in common.
func (x *encoding) limitOverlap(ops []*operation, limit int) {
	if len(ops) <= limit {
		return
	}
	x.f.Comment("Only so many operations of one method overlap.")
	var choose func(chosen, rest []*operation, excuses []solver.Term)
	choose = func(chosen, rest []*operation, excuses []solver.Term) {
		if len(chosen) > limit {
			x.f.Clause(excuses...)
			return
		}
		for k, op := range rest {
			more := slices.Concat(excuses, []solver.Term{op.started.Not()})
			for _, other := range chosen {
				more = append(more, x.precedes(op, other), x.precedes(other, op))
			}
			choose(append(slices.Clip(chosen), op), rest[k+1:], more)
		}
	}
	choose(nil, ops, nil)
}
