package bounded

import (
	"slices"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/solver"
)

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

// A commit is an instant at which a thread may commit, and whether it does.
type commit struct {
	instant
	happens solver.Term
}

// orderCommits breaks symmetry. Renaming the threads of one method, and their
// values with them, turns any run into one in which they commit in order.
func (x *encoding) orderCommits(ops []*operation) {
	if len(ops) < 2 {
		return
	}
	f := x.f
	f.Comment("Threads of one method are alike, so they may as well commit in order.")
	var earlier []commit
	for k, op := range ops {
		commits := x.commits(op)
		for _, c := range commits {
			if k == 0 {
				break
			}
			some := []solver.Term{c.happens.Not()}
			for _, e := range earlier {
				f.Clause(c.happens.Not(), e.happens.Not(), x.before(e.instant, c.instant))
				some = append(some, e.happens)
			}
			f.Clause(some...)
		}
		earlier = commits
	}
}

func (x *encoding) commits(op *operation) []commit {
	ways := make([][]solver.Term, len(op.events)+1)
	for _, n := range op.nodes {
		if n.committed {
			continue
		}
		if n.access.Op == program.Return {
			ways[len(op.events)] = append(ways[len(op.events)], op.visits[n].at)
		}
		for k, a := range n.arcs {
			if a.commits {
				ways[n.event] = append(ways[n.event], op.visits[n].takes[k])
			}
		}
	}
	var commits []commit
	for k, at := range append(slices.Clip(op.times), op.ret) {
		if happens := x.f.Or(ways[k]...); happens != solver.False {
			commits = append(commits, commit{at, happens})
		}
	}
	return commits
}
