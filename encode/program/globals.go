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
		if _, end := m.run.setUp(unit.Code); end.Op != Return {
			m.poison(unit.Writes, fmt.Sprintf("%s: %s", end.Position, end.Message))
		}
	}
}

// poison marks the globals and all that they lead to.
func (m *Machine) poison(globals []Object, cause string) {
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

// checkGlobals fails if an operation mentions a poisoned global.
func (m *Machine) checkGlobals() error {
	for i, g := range m.code.Globals {
		if reason := m.objects[ir.GlobalObject(i)].poison; reason != "" && g.Use.File != "" {
			return &UnsupportedError{Construct: reason, Position: g.Use}
		}
	}
	return nil
}
