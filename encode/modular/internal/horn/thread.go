package horn

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/encode/modular/internal/symbolic"
)

// A thread is who takes a step: one of the tracked enqueues, or any other.
type thread struct {
	*symbolic.Method
	value int64 // the code of what it enqueues; Null for a dequeue
}

func (t thread) tracked() bool { return t.value == symbolic.V1 || t.value == symbolic.V2 }

func (t thread) title() string {
	return map[int64]string{symbolic.V1: "enq(v1)", symbolic.V2: "enq(v2)"}[t.value]
}

// pc names the program counter of a tracked enqueue. It is 0 before the call, 1 + Index
// at a point, returned() after success, and returned() + 1 after a refusal or a halt.
func (t thread) pc() string { return symbolic.Symbol("pc", t.title()) }

func (t thread) returned() int64 { return int64(len(t.Points)) + 1 }

// variableFor names the shared variable in which a tracked enqueue keeps a local.
func (t thread) variableFor(l symbolic.Local) string {
	n := slices.IndexFunc(t.kept(), func(k symbolic.Local) bool { return k.Label == l.Label && k.Kind == l.Kind })
	return symbolic.Symbol(fmt.Sprint("kept", n), t.title()+" "+l.Label)
}

// kept lists the locals of all points, once each. It adds a ghost for the index at which
// the value is stored, if no local holds that.
func (t thread) kept() (all []symbolic.Local) {
	add := func(l symbolic.Local) {
		if l.Name = ""; !slices.Contains(all, l) {
			all = append(all, l)
		}
	}
	for _, p := range t.Points {
		for _, l := range p.Locals {
			add(l)
		}
	}
	for _, s := range t.Steps {
		if l, _, ok := valueIndex(s); ok {
			add(l)
		}
	}
	return all
}

// holdsValueIndex reports whether l is the index at which some step stores the enqueued value.
func (t thread) holdsValueIndex(l symbolic.Local) bool {
	return slices.ContainsFunc(t.Steps, func(s *symbolic.Step) bool {
		_, index, ghost := valueIndex(s)
		return !ghost && s.From != nil && slices.ContainsFunc(s.From.Locals, func(k symbolic.Local) bool { return k.Label == l.Label && index.Same(linear.Var(k.Name)) })
	})
}

// valueIndex returns a ghost local for the index at which s stores the enqueued value,
// if it does so at one that is not a local.
func valueIndex(s *symbolic.Step) (ghost symbolic.Local, index linear.Expr, ok bool) {
	for _, w := range s.Writes {
		if w.Cell.Array == nil || !w.Value.Same(linear.Var(symbolic.ArgumentVar)) {
			continue
		}
		index = s.Indices[w.Slot]
		ok = !slices.ContainsFunc(s.From.Locals, func(l symbolic.Local) bool { return index.Same(linear.Var(l.Name)) })
		return symbolic.Local{Label: "(place)", Kind: w.Cell.Array.IndexKind()}, index, ok
	}
	return ghost, index, false
}

// instantiate returns a step as a transition of who, or false if who cannot take it.
func instantiate(who thread, s *symbolic.Step) (t transition, ok bool) {
	t = transition{thread: who, updates: linear.Substitution{}, Step: symbolic.Step{Fault: s.Fault, Cause: s.Cause, Position: s.Position}}
	names := linear.Substitution{symbolic.ArgumentVar: linear.Const(who.value)}
	pc := int64(0)
	if s.From != nil {
		pc = int64(s.From.Index) + 1
		if s.Fault == "" {
			t.Position = s.From.Position
		}
		for _, l := range s.From.Locals {
			if who.tracked() {
				names[l.Name] = linear.Var(who.variableFor(l))
			}
		}
	}
	if t.Guard, ok = s.Guard.With(names); !ok {
		return t, false
	}
	for _, l := range s.Locals {
		t.Locals = append(t.Locals, l.With(names))
	}
	for _, index := range s.Indices {
		t.Indices = append(t.Indices, index.With(names))
	}
	for _, w := range s.Writes {
		if w.Value = w.Value.With(names); w.Cell.Array != nil {
			t.Writes = append(t.Writes, w)
		} else {
			t.updates[w.Cell.Name] = w.Value
		}
	}
	if !who.tracked() {
		t.From, t.To = s.From, s.To
		return t, true
	}
	t.Guard = append(t.Guard, linear.Is(who.pc(), pc))
	if ghost, index, ok := valueIndex(s); ok {
		t.updates[who.variableFor(ghost)] = index.With(names)
	}
	if s.From != nil {
		for _, l := range s.From.Locals {
			if !who.holdsValueIndex(l) {
				t.updates[who.variableFor(l)] = linear.Const(0)
			}
		}
	}
	switch {
	case s.To != nil:
		pc = int64(s.To.Index) + 1
		for n, l := range s.To.Locals {
			t.updates[who.variableFor(l)] = t.Locals[n]
		}
	case s.OK:
		pc = who.returned()
	default:
		pc = who.returned() + 1
	}
	t.updates[who.pc()], t.Locals = linear.Const(pc), nil
	return t, true
}
