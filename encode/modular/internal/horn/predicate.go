package horn

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/encode/modular/internal/symbolic"
)

// A Predicate is an invariant to be found. That of a point has the parameters of the shared
// one and then the locals, and is only ever assumed together with the shared one.
type Predicate struct {
	name, title string
	Params      []Param
}

// A Param is an argument of a predicate.
type Param struct {
	Name, label string
	Codes       []string // if it is not a number: the label of each value, from 0
	initial     int64
	Constants   []int64      // to compare it with
	bounds      linear.Guard // of the capacity
	Field       bool         // whether it is in the element at k
	Link        bool         // whether it is the number of a node
}

func (r Runs) param(name, label string, k symbolic.Kind) Param {
	p := Param{Name: name, label: label, Link: k == symbolic.Link}
	switch {
	case name == alive:
		p.Codes = []string{"false", "true"}
	case k.Plain() == symbolic.Data && r.Ordered:
		p.Codes = symbolic.CodeLabels
	case k.Plain() == symbolic.Data:
		p.Codes = symbolic.CodeLabels[:symbolic.V2]
	}
	return p
}

// declare makes the predicates.
func (s *System) declare() {
	var params, fields []Param
	k := Param{Name: symbolic.IndexVar, label: symbolic.IndexVar}
	for _, c := range s.Cells {
		p := s.param(c.Name, c.Label, c.Kind)
		if p.initial, p.Constants = c.Initial, c.Constants; c.Array == nil {
			params = append(params, p)
		} else {
			p.Field, k.Link = true, c.Array.IndexKind() == symbolic.Link
			fields = append(fields, p)
		}
	}
	if slices.ContainsFunc(s.transitions, transition.usesCapacity) {
		params = append(params, Param{Name: symbolic.CapacityVar, label: "capacity", bounds: s.CapacityBounds(linear.MaxSafeIn32Bits)})
	}
	if !s.Ordered {
		params = append(params, Param{Name: taken, label: "v1", Codes: []string{"not taken", "taken"}})
	}
	for _, t := range s.threads() {
		if t.tracked() {
			params = append(params, s.trackedParams(t)...)
		}
	}
	if len(fields) > 0 {
		params = slices.Concat(params, []Param{k}, fields)
	}
	prefix := map[bool]string{false: "once_", true: "order_"}[s.Ordered]
	if s.Moment != nil {
		prefix = "empty_"
	}
	if s.Limit != symbolic.Unlimited {
		prefix += "limited_"
	}
	if s.Part > 0 {
		prefix = fmt.Sprint("part", s.Part, "_", prefix)
	}
	s.shared = &Predicate{name: prefix + "shared", title: "always", Params: params}
	s.Predicates, s.atPoint = []*Predicate{s.shared}, map[*symbolic.Point]*Predicate{}
	for _, m := range []*symbolic.Method{s.Enq, s.Deq} {
		for _, at := range m.Points {
			if len(s.locals(at)) == 0 {
				continue
			}
			p := &Predicate{name: fmt.Sprint(prefix, m.Name, "_", at.Index), Params: slices.Clone(params)}
			p.title = fmt.Sprintf("for any %sueue at %s", m.Name, fileLine(at.Position))
			for _, l := range s.locals(at) {
				p.Params = append(p.Params, s.param(l.Name, l.Label, l.Kind))
			}
			s.Predicates, s.atPoint[at] = append(s.Predicates, p), p
		}
	}
}

func (s *System) trackedParams(t thread) []Param {
	places := []string{"not called"}
	for _, p := range t.Points {
		places = append(places, "at "+fileLine(p.Position))
	}
	places = append(places, "done")
	if slices.ContainsFunc(t.Steps, func(s *symbolic.Step) bool { return s.To == nil && !s.OK && s.Fault == "" }) {
		places = append(places, "failed")
	}
	params := []Param{{Name: t.pc(), label: t.title(), Codes: places}}
	for _, l := range t.kept() {
		params = append(params, s.param(t.variableFor(l), t.title()+"."+l.Label, l.Kind))
	}
	return params
}

// Ranges says that each parameter with codes has one of them, and that the capacity is
// within its bounds. It is part of every invariant.
func (p *Predicate) Ranges() (g linear.Guard) {
	for _, param := range p.Params {
		g = append(g, param.bounds...)
		if x := linear.Var(param.Name); param.Codes != nil {
			g = append(g, linear.Le(linear.Const(0), x), linear.Lt(x, linear.Const(int64(len(param.Codes)))))
		}
	}
	return g
}

// A State gives the parameters of a predicate their values.
type State []int64
