package modular

import (
	"fmt"
	"slices"
	"strings"
)

// Title says which program s is.
func (s *System) Title() string {
	title := "runs with one enq(v1)"
	if s.ordered {
		title = "runs in which enq(v2) follows enq(v1) and no dequeue takes v1"
	} else if s.moment != nil {
		title += ", where a dequeue notes at " + place(s.moment.position) + " whether v1 is alive"
	}
	if s.limit != Unlimited {
		title += ", with " + s.limit.String()
	}
	if s.part > 0 {
		title += ", for " + s.capacities()
	}
	return title
}

// String returns the limit as a phrase, such as "at most 8 enqueues".
func (l Limit) String() string {
	switch l {
	case Unlimited:
		return "any number of enqueues"
	case Capacity:
		return "no more enqueues than the capacity"
	}
	return fmt.Sprintf("at most %d enqueues", int64(l))
}

// An Invariant is what holds in one place, in the words of the source. The
// variable k stands for every index.
type Invariant struct {
	Where  string
	Lemmas []string
}

// Invariants returns the lemmas of the proof.
func (p *Proof) Invariants() (all []Invariant) {
	for _, pred := range p.predicates {
		found := Invariant{Where: pred.title}
		for _, l := range pred.lemmas {
			found.Lemmas = append(found.Lemmas, pred.describe(l))
		}
		if len(found.Lemmas) > 0 {
			all = append(all, found)
		}
	}
	return all
}

// describe says who takes t and where, and what is wrong with it if anything is.
func (t transition) describe() string {
	who := "Any " + t.name + "ueue"
	if t.tracked() {
		who = t.title()
	}
	if who += ", at " + place(t.position); t.fault == "" {
		return who
	}
	return fmt.Sprintf("%s: %s (%s)", who, t.cause, t.fault)
}

// describe writes a lemma as an implication, with as few negations as it can.
func (p *predicate) describe(l lemma) string {
	var given, then []string
	for _, t := range l {
		if literal := p.templates[t]; literal.relation == unequal && len(given) < len(l)-1 {
			given = append(given, vocabulary(p.params).literal(literal.not()))
		} else {
			then = append(then, vocabulary(p.params).literal(literal))
		}
	}
	if len(given) == 0 {
		return strings.Join(then, " or ")
	}
	return "if " + strings.Join(given, " and ") + ", then " + strings.Join(then, " or ")
}

// A vocabulary gives variables their labels.
type vocabulary []param

func (v vocabulary) find(name string) param {
	if n := slices.IndexFunc(v, func(p param) bool { return p.name == name }); n >= 0 {
		return v[n]
	}
	return param{label: name}
}

func (v vocabulary) sum(a linear) string {
	left, right := a.sides()
	if !right.same(number(0)) && !a.isConstant() {
		return v.sum(left) + " - " + strings.ReplaceAll(v.sum(right), " + ", " - ")
	}
	var parts []string
	for _, t := range a.terms {
		parts = append(parts, strings.TrimPrefix(fmt.Sprintf("%d*%s", t.factor, v.find(t.name).label), "1*"))
	}
	if a.constant != 0 || len(parts) == 0 {
		parts = append(parts, fmt.Sprint(a.constant))
	}
	return strings.Join(parts, " + ")
}

func (v vocabulary) literal(l literal) string {
	if len(l.terms) == 1 && l.relation != atMost {
		if p := v.find(l.terms[0].name); 0 <= -l.constant && -l.constant < int64(len(p.codes)) {
			return p.label + [...]string{equal: " is ", unequal: " is not "}[l.relation] + p.codes[-l.constant]
		}
	}
	left, right, strict := l.comparison()
	operator := [...]string{atMost: " <= ", equal: " = ", unequal: " != "}[l.relation]
	if strict {
		operator = " < "
	}
	return v.sum(left) + operator + v.sum(right)
}

// Dequeue returns the paper's deq(v) as pseudo-code: the dequeue, made to block at
// the first step after which it would be bound to return anything but v.
func (q *Queue) Dequeue() string {
	var out strings.Builder
	out.WriteString("deq(v):\n")
	for _, from := range slices.Concat([]*point{nil}, q.deq.points) {
		if from != nil {
			fmt.Fprintf(&out, "L%d:  // %s: %s\n", from.index, printable(place(from.position)), printable(q.program.Source(from.position)))
		}
		for _, s := range q.deq.steps {
			if s.from == from && s.fault == "" {
				fmt.Fprintf(&out, "    %s\n", q.describe(s))
			}
		}
	}
	return out.String()
}

// describe writes a step as a guarded command.
func (q *Queue) describe(s *step) string {
	word := func(name, label string, k kind) param { return (&System{ordered: true}).param(name, label, k) }
	words := vocabulary{{name: capacity, label: "capacity"}}
	if s.from != nil {
		for _, l := range s.from.locals {
			words = append(words, word(l.name, l.label, l.kind))
		}
	}
	for _, c := range q.cells {
		if c.array == nil {
			words = append(words, word(c.name, c.label, c.kind))
		}
	}
	for slot, index := range s.indices {
		for _, c := range q.cells {
			if c.array != nil {
				words = append(words, word(c.old(slot), strings.Replace(c.label, "[k]", "["+words.sum(index)+"]", 1), c.kind))
			}
		}
	}
	var conditions, targets, values, actions []string
	for _, l := range s.guard {
		conditions = append(conditions, words.literal(l))
	}
	if result, ok := s.takes(); ok {
		actions = append(actions, "assume("+words.sum(result)+" = v)")
	}
	for _, w := range s.writes {
		cell, text := words.find(w.cell.old(w.slot)), words.sum(w.value)
		if cell.codes != nil && w.value.isConstant() {
			text = cell.codes[w.value.constant]
		}
		targets, values = append(targets, cell.label), append(values, text)
	}
	for n, l := range s.locals {
		if label := s.to.locals[n].label; label != words.sum(l) {
			targets, values = append(targets, label), append(values, words.sum(l))
		}
	}
	if len(targets) > 0 {
		actions = append(actions, strings.Join(targets, ", ")+" := "+strings.Join(values, ", "))
	}
	switch {
	case s.to != nil:
		actions = append(actions, fmt.Sprint("goto L", s.to.index))
	case s.halts:
		actions = append(actions, "abort")
	case s.ok:
		actions = append(actions, "return v")
	default:
		actions = append(actions, "assume(v = NULL)", "return v")
	}
	if len(conditions) == 0 {
		return strings.Join(actions, "; ")
	}
	return "when " + strings.Join(conditions, " and ") + ": " + strings.Join(actions, "; ")
}
