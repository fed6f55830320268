package encode

import (
	"cmp"
	"slices"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/solver"
)

// A plane states order and emptiness as one rule about points (in, out), where in is a
// time on the side of the enqueues and out one on the side of the dequeues.
//
//   - A stayer is a value that is certainly in the queue after in, and up to out.
//   - A demand is that every value enqueued before in has its dequeue called by out. If
//     d takes e, there is one at (call(e), return(d)). An empty dequeue has one at (t, t),
//     for its moment t.
//
// Stayer s and demand d conflict if s.in < d.in and s.out >= d.out. In enq a [1,2],
// enq b [3,4], deq b [5,6], deq a [7,8], the stayer a is (2,6) and the demand of b is (3,6).
type plane struct{ stayers, demands []point }

type point struct {
	in, out int64
	holds   solver.Term // the point counts only if this is true
}

// stays says that if holds, a value is in from time in, and its dequeue is not
// called before until.
func (p *plane) stays(in, until int64, holds solver.Term) {
	if until > -history.Never-1 {
		p.stayers = append(p.stayers, point{in, until - 1, holds})
	}
}

func (p *plane) staysForEver(in int64, holds solver.Term) {
	p.stayers = append(p.stayers, point{in, history.Never, holds})
}

// gone says that if holds, each value that is in before in has its dequeue called by out.
func (p *plane) gone(in, out int64, holds solver.Term) {
	p.demands = append(p.demands, point{in, out, holds})
}

// ends returns, in order, the times at which stays end.
func (p *plane) ends() []int64 {
	var ends []int64
	for _, s := range p.stayers {
		if s.out != history.Never {
			ends = append(ends, s.out+1)
		}
	}
	slices.Sort(ends)
	return slices.Compact(ends)
}

// separate asserts that no two points conflict, in O(n log n) clauses.
func (p *plane) separate(f *solver.Formula) {
	latestFirst := func(a, b point) int { return cmp.Compare(b.out, a.out) }
	slices.SortStableFunc(p.stayers, latestFirst)
	slices.SortStableFunc(p.demands, latestFirst)
	separate(f, p.stayers, p.demands)
}

// separate divides and conquers on in, for points sorted by falling out. Between the
// stayers up to the middle and the demands after it, s.in < d.in is given, so chain need
// only compare out. Each half then has its own conflicts.
func separate(f *solver.Formula, stayers, demands []point) {
	if len(stayers) == 0 || len(demands) == 0 {
		return
	}
	byIn := func(a, b point) int { return cmp.Compare(a.in, b.in) }
	lastIn, firstOut := slices.MaxFunc(demands, byIn).in, demands[len(demands)-1].out
	stayers = keep(stayers, func(s point) bool { return s.in < lastIn && s.out >= firstOut })
	if len(stayers) == 0 {
		return
	}
	ins := make([]int64, len(stayers))
	for n, s := range stayers {
		ins[n] = s.in
	}
	slices.Sort(ins)
	ins = slices.Compact(ins)
	demands = keep(demands, func(d point) bool { return ins[0] < d.in && d.out <= stayers[0].out })

	middle := ins[(len(ins)-1)/2]
	early, late := func(p point) bool { return p.in <= middle }, func(p point) bool { return p.in > middle }
	earlyStayers, lateDemands := keep(stayers, early), keep(demands, late)
	chain(f, earlyStayers, lateDemands)
	if len(ins) > 1 {
		separate(f, earlyStayers, keep(demands, early))
		separate(f, keep(stayers, late), lateDemands)
	}
}

// chain forbids s.out >= d.out in linear size: going down in out, one variable for each
// demand says that some stayer so far holds.
func chain(f *solver.Formula, stayers, demands []point) {
	stays := solver.False // follows if any stayer so far holds
	for _, d := range demands {
		if len(stayers) > 0 && stayers[0].out >= d.out {
			next := f.Bool("")
			f.Clause(stays.Not(), next)
			for stays = next; len(stayers) > 0 && stayers[0].out >= d.out; stayers = stayers[1:] {
				f.Clause(stayers[0].holds.Not(), stays)
			}
		}
		f.Clause(stays.Not(), d.holds.Not())
	}
}

func keep(points []point, wanted func(point) bool) []point {
	return slices.DeleteFunc(slices.Clone(points), func(p point) bool { return !wanted(p) })
}
