package queue

import (
	"github.com/qproof/qproof/encode"
	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/witness"
	"github.com/qproof/qproof/solver"
)

// FewCopies reports whether the paper's form suits h. Where some value repeats
// often it is quadratic, and telling the copies apart is a pigeonhole problem.
func FewCopies(h *history.History) bool {
	const few = 4
	copies := make([]int, h.Values.Len())
	for _, op := range h.Ops {
		if op.Kind != history.Enq {
			continue
		}
		if copies[op.Value]++; copies[op.Value] > few {
			return false
		}
	}
	return true
}

// WholeFormula returns a formula that is satisfiable exactly when h has a Match that
// reaches level, and the way to read that Match from a model. Without FewCopies
// it uses ranks, which have no level below Ordered.
func WholeFormula(h *history.History, level encode.Level) (*solver.Formula, func(*solver.Model) witness.Match) {
	if FewCopies(h) {
		m := encode.NewMapping(h, level)
		return m.Formula, m.Match
	}
	ranks := encode.NewRanks(h, level)
	w := ranks.Window(0, ranks.Len())
	return w.Formula, w.Match
}
