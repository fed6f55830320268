package program

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// initialise creates the globals and runs their initialisers. One that cannot
// be run to its end poisons all that it might have written.
func (m *Machine) initialise() {
	for _, g := range m.code.Globals {
		o := m.newObject(origin{layout: ir.Layout{Type: g.Type, Count: 1}})
		m.objects[o].name = g.Name
		if g.Unknown {
			m.objects[o].poison = fmt.Sprintf("variable %s, whose initial value is not in the loaded code", g.Name)
		}
	}
	for _, unit := range m.code.Initialisers {
		if _, end := m.runner.setUp(maxSetUpSteps, unit.Code); end.Op != Return {
			m.poison(unit.Writes, fmt.Sprintf("%s: %s", end.Position, end.Message))
		}
	}
}

// poison marks the globals and all that they lead to.
func (m *Machine) poison(globals []Object, cause string) {
	if len(globals) == 0 {
		return
	}
	cells := m.initialCells()
	for work := slices.Clone(globals); len(work) > 0; work = work[1:] {
		o := &m.objects[work[0]]
		if work[0] == ir.Empty || o.poison != "" {
			continue
		}
		what := "memory behind a variable"
		if o.name != "" {
			what = "variable " + o.name
		}
		o.poison = fmt.Sprintf("%s, whose initial value is unknown (%s)", what, cause)
		for _, c := range cells[work[0]] {
			m.eachObject(c.Value, func(next Object) { work = append(work, next) })
		}
	}
}

// findGlobalMemory notes which global leads to each object once the constructor has
// run. Every queue of the package would reach those objects.
func (m *Machine) findGlobalMemory() {
	m.globalOf = map[Object]string{}
	var work []Object
	for i, g := range m.code.Globals {
		m.globalOf[ir.GlobalObject(i)], work = g.Name, append(work, ir.GlobalObject(i))
	}
	if len(work) == 0 {
		return
	}
	for cells := m.initialCells(); len(work) > 0; work = work[1:] {
		for _, c := range cells[work[0]] {
			m.eachObject(c.Value, func(next Object) {
				if m.globalOf[next] == "" {
					m.globalOf[next], work = m.globalOf[work[0]], append(work, next)
				}
			})
		}
	}
}

// noteGlobalAccess records an access through which two queues could affect each
// other: a write to global memory, or a read of what the constructor wrote there.
func (m *Machine) noteGlobalAccess(a Address, writes bool) {
	if m.global == "" && m.globalOf[a.Object] != "" && (writes || m.heap.Cells[a] != m.beforeNew[a]) {
		m.global = m.globalOf[a.Object]
	}
}
