package modular

import "slices"

// A move is a transition over numbered variables.
type move struct {
	*transition
	guard                   []test
	indices, locals, values []form  // values are those of the updates, then of the writes
	targets                 []int   // the variable of each update, then the field of each write
	reads                   [][]int // by slot, then by field
}

func (m *simulator) compile(t *transition) move {
	v := move{transition: t, reads: make([][]int, len(t.indices))}
	for _, l := range t.guard {
		v.guard = append(v.guard, test{l.numbered(m.number), l.relation})
	}
	for slot, index := range t.indices {
		v.indices = append(v.indices, index.numbered(m.number))
		for _, c := range m.fields {
			v.reads[slot] = append(v.reads[slot], m.number(c.old(slot)))
		}
	}
	for _, l := range t.locals {
		v.locals = append(v.locals, l.numbered(m.number))
	}
	for name, value := range t.updates {
		v.targets, v.values = append(v.targets, m.number(name)), append(v.values, value.numbered(m.number))
	}
	for _, w := range t.writes {
		v.targets, v.values = append(v.targets, slices.Index(m.fields, w.cell)), append(v.values, w.value.numbered(m.number))
	}
	return v
}

// load gives the variables for locals the values that r has.
func (m *simulator) load(r *runner) {
	for n, value := range r.locals {
		m.values[m.views[m.local[r.at]][len(m.shared.params)+n]] = value
	}
}

// move lets r take a step, and reports whether it could.
func (m *simulator) move(r *runner) bool {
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
		} else if m.faults[v.fault] == "" {
			m.faults[v.fault] = v.describe()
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
			m.elements[target][indices[chosen.writes[w].slot]-lowestIndex] = values[n]
		}
	}
	m.highest = slices.Max(append(indices, m.highest))
	return true
}

// enabled reads the elements that v visits, and tests its guard.
func (m *simulator) enabled(v *move) bool {
	for slot, reads := range v.reads {
		index := v.indices[slot].eval(m.values)
		if index < lowestIndex || index > highestIndex {
			return false
		}
		for field, number := range reads {
			m.values[number] = m.elements[field][index-lowestIndex]
		}
	}
	return !slices.ContainsFunc(v.guard, func(t test) bool { return !t.holds(m.values) })
}
