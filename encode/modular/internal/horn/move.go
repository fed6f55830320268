package horn

import (
	"slices"

	"github.com/qproof/qproof/encode/modular/internal/linear"
)

// A move is a transition over numbered variables.
type move struct {
	*transition
	guard                   []linear.NumberedLiteral
	indices, locals, values []linear.NumberedExpr // values are those of the updates, then of the writes
	targets                 []int                 // the variable of each update, then the field of each write
	reads                   [][]int               // by slot, then by field
}

func (m *Simulator) compile(t *transition) move {
	v := move{transition: t, reads: make([][]int, len(t.indices))}
	for _, l := range t.guard {
		v.guard = append(v.guard, l.Numbered(m.number))
	}
	for slot, index := range t.indices {
		v.indices = append(v.indices, index.Numbered(m.number))
		for _, c := range m.fields {
			v.reads[slot] = append(v.reads[slot], m.number(c.Old(slot)))
		}
	}
	for _, l := range t.locals {
		v.locals = append(v.locals, l.Numbered(m.number))
	}
	for name, value := range t.updates {
		v.targets, v.values = append(v.targets, m.number(name)), append(v.values, value.Numbered(m.number))
	}
	for _, w := range t.writes {
		v.targets, v.values = append(v.targets, slices.Index(m.fields, w.Cell)), append(v.values, w.Value.Numbered(m.number))
	}
	return v
}

// load gives the variables for locals the values that r has.
func (m *Simulator) load(r *runner) {
	for n, value := range r.locals {
		m.values[m.views[m.atPoint[r.at]][len(m.shared.Params)+n]] = value
	}
}

// move lets r take a step, and reports whether it could.
func (m *Simulator) move(r *runner) bool {
	m.load(r)
	for _, coin := range m.coins {
		m.values[coin] = m.random.Int64N(2)
	}
	var chosen *move
	for n, moves := 0, m.moves[r.stage]; n < len(moves); n++ {
		if v := &moves[n]; !m.enabled(v) {
			continue
		} else if v.fault == "" {
			chosen = v
		} else if m.Faults[v.fault] == "" {
			m.Faults[v.fault] = v.describe()
		}
	}
	if chosen == nil || !m.enabled(chosen) {
		return false
	}
	indices, values := evalAll(chosen.indices, m.values), evalAll(chosen.values, m.values)
	r.at, r.locals = chosen.to, evalAll(chosen.locals, m.values)
	for n, target := range chosen.targets {
		if w := n - len(chosen.updates); w < 0 {
			m.values[target] = values[n]
		} else {
			m.elements[target][indices[chosen.writes[w].Slot]-lowestIndex] = values[n]
		}
	}
	m.highest = slices.Max(append(indices, m.highest))
	return true
}

// enabled reads the elements that v visits, and tests its guard.
func (m *Simulator) enabled(v *move) bool {
	for slot, reads := range v.reads {
		index := v.indices[slot].Eval(m.values)
		if index < lowestIndex || index > highestIndex {
			return false
		}
		for field, number := range reads {
			m.values[number] = m.elements[field][index-lowestIndex]
		}
	}
	return !slices.ContainsFunc(v.guard, func(t linear.NumberedLiteral) bool { return !t.Holds(m.values) })
}

func evalAll(exprs []linear.NumberedExpr, values []int64) []int64 {
	all := make([]int64, len(exprs))
	for n, f := range exprs {
		all[n] = f.Eval(values)
	}
	return all
}
