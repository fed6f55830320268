package modular

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A predicate is an invariant to be found. The shared one holds of the shared
// variables with any index k and the element there. That of a point also takes
// the locals of any thread at the point, and is only ever used with the shared one.
type predicate struct {
	name, title string
	params      []param
	candidates
}

// A param is an argument of a predicate.
type param struct {
	name, label string
	codes       []string // if it is not a number: the label of each value, from 0
	initial     int64
}

// A clause says that its body and guard imply its head, or with no head, that
// they cannot hold together.
type clause struct {
	comment string
	body    []application
	guard   guard
	head    *application
	goal    Goal // if there is no head
}

// An application is a predicate with its parameters replaced.
type application struct {
	*predicate
	args substitution
}

func (a application) arg(p param) linear { return variable(p.name).with(a.args) }

func place(p ir.Position) string { return fmt.Sprintf("%s:%d", filepath.Base(p.File), p.Line) }

func (s *System) dataCodes(is bool) []string {
	switch {
	case !is:
		return nil
	case s.ordered:
		return []string{null: "NULL", first: "v1", other: "OTHER", second: "v2"}
	}
	return []string{null: "NULL", first: "v1", other: "OTHER"}
}

// declare makes the predicates.
func (s *System) declare() {
	var params, fields []param
	for _, c := range s.cells {
		p := param{c.name, c.label, s.dataCodes(c.kind == data || c.kind == boxed), c.initial}
		if c.array == nil {
			params = append(params, p)
		} else {
			fields = append(fields, p)
		}
	}
	if slices.ContainsFunc(s.transitions, func(t transition) bool { return t.mentions(capacity) }) {
		params = append(params, param{name: capacity, label: "capacity"})
	}
	if !s.ordered {
		params = append(params, param{name: taken, label: "v1", codes: []string{"not taken", "taken"}})
	}
	for _, t := range s.threads() {
		if t.tracked() {
			params = append(params, s.trackedParams(t)...)
		}
	}
	if len(fields) > 0 {
		params = slices.Concat(params, []param{{name: anyIndex, label: anyIndex}}, fields)
	}
	prefix := map[bool]string{false: "once_", true: "order_"}[s.ordered]
	s.shared = &predicate{name: prefix + "shared", title: "always", params: params}
	s.predicates, s.local = []*predicate{s.shared}, map[*point]*predicate{}
	for _, m := range []*method{s.enq, s.deq} {
		for _, at := range m.points {
			if len(at.locals) == 0 {
				continue
			}
			p := &predicate{name: fmt.Sprint(prefix, m.name, "_", at.index), params: slices.Clone(params)}
			p.title = fmt.Sprintf("for any %sueue at %s", m.name, place(at.position))
			for _, l := range at.locals {
				p.params = append(p.params, param{name: l.name, label: l.label, codes: s.dataCodes(l.data)})
			}
			s.predicates, s.local[at] = append(s.predicates, p), p
		}
	}
}

func (s *System) trackedParams(t thread) []param {
	places := []string{"not called"}
	for _, p := range t.points {
		places = append(places, "at "+place(p.position))
	}
	places = append(places, "done")
	if slices.ContainsFunc(t.steps, func(s *step) bool { return s.to == nil && !s.ok && s.fault == "" }) {
		places = append(places, "failed")
	}
	params := []param{{name: t.counter(), label: t.title(), codes: places}}
	for _, l := range t.kept() {
		params = append(params, param{name: t.keeps(l), label: t.title() + "." + l.label, codes: s.dataCodes(l.data)})
	}
	return params
}

func (s *System) addClauses() {
	start, g := substitution{}, guard(nil)
	for _, p := range s.shared.params {
		if p.name == capacity {
			g = guard{lt(number(0), variable(capacity))}
		} else if p.name != anyIndex {
			start[p.name] = number(p.initial)
		}
	}
	s.clauses = []*clause{{comment: "The queue is new.", guard: g, head: &application{s.shared, start}}}
	for _, t := range s.transitions {
		if t.access == nil {
			s.addCase(t, t.guard, substitution{}, nil)
			continue
		}
		// The invariants hold at every index, so also at the one accessed.
		accessed := substitution{anyIndex: t.index}
		for _, c := range s.cells {
			if c.array != nil {
				accessed[c.name] = variable(c.old())
			}
		}
		s.addCase(t, t.guard, accessed, nil)
		if t.fault == "" {
			s.addCase(t, append(slices.Clip(t.guard), ne(variable(anyIndex), t.index)), substitution{}, accessed)
		}
	}
}

// addCase adds the clauses of t for one view of the arrays: the element accessed,
// or else the one at k, in which case also is the view of the element accessed.
func (s *System) addCase(t transition, g guard, view, also substitution) {
	views := []substitution{view}
	if also != nil {
		views = append(views, also)
	}
	// holds applies a predicate in each view, for a thread with the given locals.
	holds := func(p *predicate, locals substitution) (body []application) {
		for _, v := range views {
			if p != nil {
				body = append(body, application{p, merge(v, locals)})
			}
		}
		return body
	}
	body := slices.Concat(holds(s.shared, nil), holds(s.local[t.from], nil))
	who := map[bool]string{true: t.title(), false: "Any " + t.name + "ueue"}[t.tracked()]
	comment := fmt.Sprintf("%s, at %s", who, place(t.position))
	if t.fault != "" {
		s.clauses = append(s.clauses, &clause{fmt.Sprintf("%s: %s (%s).", comment, t.cause, t.fault), body, g, nil, t.fault})
		return
	}
	after, changes := merge(view, t.updates), len(t.updates) > 0
	if t.written != nil && also == nil {
		after[t.access.name], changes = *t.written, true
	}
	add := func(what string, more []application, p *predicate, locals substitution) {
		s.clauses = append(s.clauses, &clause{comment: comment + ", " + what + ".", guard: g,
			body: slices.Concat(body, more), head: &application{p, merge(after, locals)}})
	}
	if next := s.local[t.to]; next != nil {
		locals := substitution{}
		for n, l := range t.to.locals {
			locals[l.name] = t.locals[n]
		}
		add("goes on to "+place(t.to.position), nil, next, locals)
	}
	if !changes {
		return
	}
	add("keeps the shared invariant", nil, s.shared, nil)
	for _, p := range s.predicates[1:] {
		theirs := substitution{}
		for _, l := range p.params[len(s.shared.params):] {
			theirs[l.name] = variable("their_" + l.name)
		}
		add("keeps what holds "+p.title, holds(p, theirs), p, theirs)
	}
}

func merge(a, b substitution) substitution {
	both := maps.Clone(a)
	maps.Copy(both, b)
	return both
}
