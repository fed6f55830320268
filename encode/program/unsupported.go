package program

import (
	"cmp"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// Unsupported lists, by position, every construct outside the supported subset of Go to
// which the code of the constructor or of an operation leads. Each matters only if a run
// reaches it.
func (p *Program) Unsupported() []UnsupportedError { return p.newMachine().unsupported() }

// Refusal returns the error for a run that has ended in the Access of a Refused. It names
// that construct, and then the rest of [Program.Unsupported].
func (p *Program) Refusal(end Access) *UnsupportedError { return p.newMachine().refusal(end) }

func (m *Machine) unsupported() []UnsupportedError {
	all := slices.Clone(m.code.Unsupported)
	for i, g := range m.code.Globals {
		if reason := m.objects[ir.GlobalObject(i)].poison; reason != "" && g.Use.File != "" {
			all = append(all, UnsupportedError{Construct: reason, Position: g.Use})
		}
	}
	slices.SortStableFunc(all, func(a, b UnsupportedError) int {
		return cmp.Or(cmp.Compare(a.Position.File, b.Position.File), cmp.Compare(a.Position.Line, b.Position.Line))
	})
	return all
}

func (m *Machine) refusal(end Access) *UnsupportedError {
	reached := UnsupportedError{Construct: end.Message, Position: end.Position}
	all := append([]UnsupportedError{reached}, slices.DeleteFunc(m.unsupported(), func(u UnsupportedError) bool { return u == reached })...)
	for i := range all[1:] {
		all[i].Next = &all[i+1]
	}
	return &all[0]
}
