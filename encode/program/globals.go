package program

import (
	"fmt"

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
			for _, o := range unit.Writes {
				reason := fmt.Sprintf("variable %s, whose initial value is unknown (%s: %s)", m.objects[o].name, end.Position, end.Message)
				m.poison(o, reason)
				m.objects[o].poison = reason // even if another variable led to it first
			}
		}
	}
}

// poison marks the object and all that it leads to.
func (m *Machine) poison(root Object, reason string) {
	cells := m.initialCells()
	for work := []Object{root}; len(work) > 0; work = work[1:] {
		if o := work[0]; o > ir.Empty && m.objects[o].poison == "" {
			m.objects[o].poison = reason
			for _, c := range cells[o] {
				m.eachObject(c.Value, func(next Object) { work = append(work, next) })
			}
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
