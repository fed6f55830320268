package bounded

import (
	"slices"

	"github.com/qproof/qproof/encode/program"
	"github.com/qproof/qproof/solver"
)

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
	earlier := x.commits(ops[0])
	for _, op := range ops[1:] {
		commits := x.commits(op)
		for _, c := range commits {
			inTurn := []solver.Term{c.happens.Not()}
			for _, e := range earlier {
				f.Clause(c.happens.Not(), e.happens.Not(), x.before(e.instant, c.instant))
				inTurn = append(inTurn, e.happens)
			}
			f.Clause(inTurn...)
		}
		earlier = commits
	}
}

func (x *encoding) commits(op *operation) []commit {
	ways := make([][]solver.Term, len(op.events)+1)
	for _, sc := range op.copies {
		if sc.committed {
			continue
		}
		if sc.access.Op == program.Return {
			ways[len(op.events)] = append(ways[len(op.events)], op.visits[sc].at)
		}
		for k, tc := range sc.out {
			if tc.commits {
				ways[sc.event] = append(ways[sc.event], op.visits[sc].takes[k])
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
