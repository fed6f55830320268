package modular

import (
	"fmt"
	"slices"
)

// A thread is who takes a step: one of the tracked enqueues, or any other.
type thread struct {
	*method
	code int64 // of the value, for an enqueue
}

func (t thread) tracked() bool { return t.code == first || t.code == second }

func (t thread) title() string { return map[int64]string{first: "enq(v1)", second: "enq(v2)"}[t.code] }

// counter names the program counter of a tracked enqueue. It is 0 before the call,
// then the number of a point from 1, and at last returned or one more, if it failed.
func (t thread) counter() string { return symbol("pc", t.title()) }

func (t thread) returned() int64 { return int64(len(t.points)) + 1 }

// keeps names the shared variable in which a tracked enqueue keeps a local.
func (t thread) keeps(l local) string {
	n := slices.IndexFunc(t.kept(), func(k local) bool { return k.label == l.label && k.kind == l.kind })
	return symbol(fmt.Sprint("kept", n), t.title()+" "+l.label)
}

// kept lists the locals of all points, once each, and the place of the value if
// none of them is that.
func (m *method) kept() (all []local) {
	add := func(l local) {
		if l.name = ""; !slices.Contains(all, l) {
			all = append(all, l)
		}
	}
	for _, p := range m.points {
		for _, l := range p.locals {
			add(l)
		}
	}
	for _, s := range m.steps {
		if l, _, ok := s.placing(); ok {
			add(l)
		}
	}
	return all
}

// places reports whether l is the index at which some step stores the enqueued value.
func (m *method) places(l local) bool {
	return slices.ContainsFunc(m.steps, func(s *step) bool {
		_, index, ghost := s.placing()
		return !ghost && s.from != nil && slices.ContainsFunc(s.from.locals, func(k local) bool { return k.label == l.label && index.same(variable(k.name)) })
	})
}

// placing returns a ghost local for the index at which s stores the enqueued value,
// if it does so at one that is not a local.
func (s *step) placing() (ghost local, index linear, ok bool) {
	for _, w := range s.writes {
		if w.cell.array == nil || !w.value.same(variable(argument)) {
			continue
		}
		index = s.indices[w.slot]
		ok = !slices.ContainsFunc(s.from.locals, func(l local) bool { return index.same(variable(l.name)) })
		return local{label: "(place)", kind: w.cell.array.indexKind()}, index, ok
	}
	return ghost, index, false
}

// instantiate returns a step as a transition of who, or false if who cannot take it.
func instantiate(who thread, s *step) (t transition, ok bool) {
	t = transition{thread: who, updates: substitution{}, fault: s.fault, cause: s.cause, position: s.position}
	names := substitution{argument: number(who.code)}
	place := int64(0)
	if s.from != nil {
		place = int64(s.from.index) + 1
		if s.fault == "" {
			t.position = s.from.position
		}
		for _, l := range s.from.locals {
			if who.tracked() {
				names[l.name] = variable(who.keeps(l))
			}
		}
	}
	if t.guard, ok = s.guard.with(names); !ok {
		return t, false
	}
	for _, l := range s.locals {
		t.locals = append(t.locals, l.with(names))
	}
	for _, index := range s.indices {
		t.indices = append(t.indices, index.with(names))
	}
	for _, w := range s.writes {
		if w.value = w.value.with(names); w.cell.array != nil {
			t.writes = append(t.writes, w)
		} else {
			t.updates[w.cell.name] = w.value
		}
	}
	if !who.tracked() {
		t.from, t.to = s.from, s.to
		return t, true
	}
	t.guard = append(t.guard, eq(variable(who.counter()), number(place)))
	if ghost, index, ok := s.placing(); ok {
		t.updates[who.keeps(ghost)] = index.with(names)
	}
	if s.from != nil {
		for _, l := range s.from.locals {
			if !who.places(l) {
				t.updates[who.keeps(l)] = number(0)
			}
		}
	}
	switch {
	case s.to != nil:
		place = int64(s.to.index) + 1
		for n, l := range s.to.locals {
			t.updates[who.keeps(l)] = t.locals[n]
		}
	case s.ok:
		place = who.returned()
	default:
		place = who.returned() + 1
	}
	t.updates[who.counter()], t.locals = number(place), nil
	return t, true
}
