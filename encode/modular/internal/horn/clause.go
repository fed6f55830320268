package horn

import (
	"slices"

	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/encode/modular/internal/symbolic"
)

// A Clause says that its body and guard imply its head, or with no head, that
// they cannot hold together.
type Clause struct {
	Comment string
	Body    []Application
	Guard   linear.Guard
	Head    *Application
	Goal    symbolic.Goal // if there is no head
}

// An Application is a predicate with its parameters replaced.
type Application struct {
	*Predicate
	Args linear.Substitution
}

// Arg returns what replaces p.
func (a Application) Arg(p Param) linear.Expr { return linear.Var(p.Name).With(a.Args) }

func (s *System) addClauses() {
	start, g := linear.Substitution{}, linear.Guard(nil)
	for _, p := range s.shared.Params {
		if p.Name == symbolic.CapacityVar {
			g = p.bounds
		} else if p.Name != symbolic.IndexVar {
			start[p.Name] = linear.Const(p.initial)
		}
	}
	s.Clauses = []*Clause{{Comment: "The queue is new.", Guard: g, Head: &Application{s.shared, start}}}
	for _, t := range s.transitions {
		// The invariants hold at every index, so the body has them at each one visited.
		// The head's k is one of those, or differs from them all.
		var views []linear.Substitution
		apart := slices.Clip(t.Guard)
		for slot, index := range t.Indices {
			view := linear.Substitution{symbolic.IndexVar: index}
			for _, c := range s.Cells {
				if c.Array != nil {
					view[c.Name] = linear.Var(c.Old(slot))
				}
			}
			views, apart = append(views, view), append(apart, linear.Ne(linear.Var(symbolic.IndexVar), index))
		}
		for slot := range views {
			if s.addCase(t, t.Guard, views, slot); t.Fault != "" {
				break
			}
		}
		if t.Fault == "" || len(views) == 0 {
			s.addCase(t, apart, append(views, linear.Substitution{}), len(views))
		}
	}
}

// addCase adds the clauses of t for one case of k. A view binds k and the element at k to
// one index: the body holds in every view, and the head is about views[slot].
func (s *System) addCase(t transition, g linear.Guard, views []linear.Substitution, slot int) {
	// holds applies a predicate in each view, for a thread with the given locals.
	holds := func(p *Predicate, locals linear.Substitution) (body []Application) {
		for _, v := range views {
			if p != nil {
				body = append(body, Application{p, linear.Merge(v, locals)})
			}
		}
		return body
	}
	body := slices.Concat(holds(s.shared, nil), holds(s.atPoint[t.From], nil))
	if t.Fault != "" {
		s.Clauses = append(s.Clauses, &Clause{t.describe(), body, g, nil, t.Fault})
		return
	}
	after, changes := linear.Merge(views[slot], t.updates), len(t.updates) > 0
	for _, w := range t.Writes {
		if w.Slot == slot {
			after[w.Cell.Name], changes = w.Value, true
		}
	}
	add := func(what string, more []Application, p *Predicate, locals linear.Substitution) {
		s.Clauses = append(s.Clauses, &Clause{Comment: t.describe() + ", " + what + ".", Guard: g,
			Body: slices.Concat(body, more), Head: &Application{p, linear.Merge(after, locals)}})
	}
	if next := s.atPoint[t.To]; next != nil {
		locals := linear.Substitution{}
		for n, l := range s.locals(t.To) {
			locals[l.Name] = t.Locals[n]
		}
		add("goes on to "+fileLine(t.To.Position), nil, next, locals)
	}
	if !changes {
		return
	}
	add("keeps the shared invariant", nil, s.shared, nil)
	for _, p := range s.Predicates[1:] {
		theirs := linear.Substitution{}
		for _, l := range p.Params[len(s.shared.Params):] {
			theirs[l.Name] = linear.Var("their_" + l.Name)
		}
		add("keeps what holds "+p.title, holds(p, theirs), p, theirs)
	}
}
