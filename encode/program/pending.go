// Package program interprets a Go queue one shared access at a time.
package program

import (
	"context"
	"errors"
)

type Options struct{ Type, New, Enq, Deq, Dir string }
type Choice struct {
	Package, Type, New, Enq, Deq, Element string
	TakesCapacity                         bool
}
type Program struct{}
type Machine struct{}
type State struct{ access Access }
type InspectionKind uint8

const (
	Equality InspectionKind = iota
	Ordering
	Computation
)

type Inspection struct {
	Position Position
	Kind     InspectionKind
}

func Load(ctx context.Context, pattern string, o Options) (*Program, error) {
	return nil, errors.ErrUnsupported
}
func (p *Program) Choice() Choice                                    { panic(errors.ErrUnsupported) }
func (p *Program) Source(Position) string                            { panic(errors.ErrUnsupported) }
func (p *Program) Start(capacity int) (*Machine, error)              { return nil, errors.ErrUnsupported }
func (m *Machine) Element(k int) Value                               { panic(errors.ErrUnsupported) }
func (m *Machine) Initial(a Address) Value                           { panic(errors.ErrUnsupported) }
func (m *Machine) Begin(thread int, method Method, arg Value) *State { panic(errors.ErrUnsupported) }
func (m *Machine) Step(s *State, read Value) Step                    { panic(errors.ErrUnsupported) }
func (m *Machine) Text(v Value) string                               { panic(errors.ErrUnsupported) }
func (m *Machine) Name(a Address) string                             { panic(errors.ErrUnsupported) }
func (m *Machine) Show(a Address, v Value) string                    { panic(errors.ErrUnsupported) }
func (m *Machine) Inspections() []Inspection                         { panic(errors.ErrUnsupported) }
func (m *Machine) Samples(n int) []Value                             { panic(errors.ErrUnsupported) }
func (s *State) Access() Access                                      { return s.access }
func (s *State) Held() []Address                                     { panic(errors.ErrUnsupported) }
