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
	constants   []int64 // to compare it with
	bounds      guard   // of the capacity
	link        bool    // whether it is the number of a node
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

// dataCodes are the labels of the codes of data.
var dataCodes = []string{null: "NULL", first: "v1", other: "OTHER", second: "v2"}

func (s *System) param(name, label string, k kind) param {
	p := param{name: name, label: label, link: k == link}
	switch {
	case name == alive:
		p.codes = []string{"false", "true"}
	case k.plain() == data && s.ordered:
		p.codes = dataCodes
	case k.plain() == data:
		p.codes = dataCodes[:second]
	}
	return p
}

// declare makes the predicates.
func (s *System) declare() {
	var params, fields []param
	for _, c := range s.cells {
		p := s.param(c.name, c.label, c.kind)
		if p.initial, p.constants = c.initial, c.constants; c.array == nil {
			params = append(params, p)
		} else {
			fields = append(fields, p)
		}
	}
	if slices.ContainsFunc(s.transitions, transition.usesCapacity) {
		params = append(params, param{name: capacity, label: "capacity", bounds: s.bounds(mostModest)})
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
		params = slices.Concat(params, []param{{name: anyIndex, label: anyIndex, link: s.nodes != nil}}, fields)
	}
	prefix := map[bool]string{false: "once_", true: "order_"}[s.ordered]
	if s.moment != nil {
		prefix = "empty_"
	}
	if s.limit != Unlimited {
		prefix += "limited_"
	}
	if s.part > 0 {
		prefix = fmt.Sprint("part", s.part, "_", prefix)
	}
	s.shared = &predicate{name: prefix + "shared", title: "always", params: params}
	s.predicates, s.local = []*predicate{s.shared}, map[*point]*predicate{}
	for _, m := range []*method{s.enq, s.deq} {
		for _, at := range m.points {
			if len(s.locals(at)) == 0 {
				continue
			}
			p := &predicate{name: fmt.Sprint(prefix, m.name, "_", at.index), params: slices.Clone(params)}
			p.title = fmt.Sprintf("for any %sueue at %s", m.name, place(at.position))
			for _, l := range s.locals(at) {
				p.params = append(p.params, s.param(l.name, l.label, l.kind))
			}
			s.predicates, s.local[at] = append(s.predicates, p), p
		}
	}
}

// landmarks returns the constants that may bound an index which stops before the end of
// a fixed array: the array's length, and those that a number is tested for being equal to.
func (s *System) landmarks() (all []int64) {
	const most = 3
	for _, a := range s.arrays {
		if a.length.isConstant() && !slices.Contains(all, a.length.constant) {
			all = append(all, a.length.constant)
		}
	}
	if len(all) == 0 || !s.handlesFull {
		return nil
	}
	for _, step := range s.enq.steps {
		for _, l := range step.guard {
			if n := -l.constant; l.relation == equal && len(l.terms) == 1 && n > 1 && !slices.Contains(all, n) {
				all = append(all, n)
			}
		}
	}
	return all[:min(len(all), most)]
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
		params = append(params, s.param(t.keeps(l), t.title()+"."+l.label, l.kind))
	}
	return params
}

func (s *System) addClauses() {
	start, g := substitution{}, guard(nil)
	for _, p := range s.shared.params {
		if p.name == capacity {
			g = p.bounds
		} else if p.name != anyIndex {
			start[p.name] = number(p.initial)
		}
	}
	s.clauses = []*clause{{comment: "The queue is new.", guard: g, head: &application{s.shared, start}}}
	for _, t := range s.transitions {
		// The invariants hold at every index, so also at those visited. And k is one
		// of those, or none.
		var views []substitution
		apart := slices.Clip(t.guard)
		for slot, index := range t.indices {
			view := substitution{anyIndex: index}
			for _, c := range s.cells {
				if c.array != nil {
					view[c.name] = variable(c.old(slot))
				}
			}
			views, apart = append(views, view), append(apart, ne(variable(anyIndex), index))
		}
		for slot := range views {
			if s.addCase(t, t.guard, views, slot); t.fault != "" {
				break
			}
		}
		if t.fault == "" || len(views) == 0 {
			s.addCase(t, apart, append(views, substitution{}), len(views))
		}
	}
}

// addCase adds the clauses of t that conclude something about one view of the
// arrays from all of them.
func (s *System) addCase(t transition, g guard, views []substitution, slot int) {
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
	if t.fault != "" {
		s.clauses = append(s.clauses, &clause{t.describe(), body, g, nil, t.fault})
		return
	}
	after, changes := merge(views[slot], t.updates), len(t.updates) > 0
	for _, w := range t.writes {
		if w.slot == slot {
			after[w.cell.name], changes = w.value, true
		}
	}
	add := func(what string, more []application, p *predicate, locals substitution) {
		s.clauses = append(s.clauses, &clause{comment: t.describe() + ", " + what + ".", guard: g,
			body: slices.Concat(body, more), head: &application{p, merge(after, locals)}})
	}
	if next := s.local[t.to]; next != nil {
		locals := substitution{}
		for n, l := range s.locals(t.to) {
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
