package horn

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/encode/modular/internal/symbolic"
)

// Title says which program s is.
func (s *System) Title() string {
	title := "runs with one enq(v1)"
	if s.Ordered {
		title = "runs in which enq(v2) follows enq(v1) and no dequeue takes v1"
	} else if s.Moment != nil {
		title += ", where a dequeue notes at " + fileLine(s.Moment.Position) + " whether v1 is alive"
	}
	if s.Limit != symbolic.Unlimited {
		title += ", with " + s.Limit.String()
	}
	if s.Part > 0 {
		title += ", for " + s.DescribeCapacities()
	}
	return title
}

// An Invariant is what holds in one place, in the words of the source. The
// variable k stands for every index.
type Invariant struct {
	Where  string
	Lemmas []string
}

// Invariants returns the lemmas of the proof.
func (p Proof) Invariants() (all []Invariant) {
	for _, pred := range p.Predicates {
		found := Invariant{Where: pred.title}
		for _, l := range p.Lemmas[pred] {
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
	who := "Any " + t.Name + "ueue"
	if t.tracked() {
		who = t.title()
	}
	if who += ", at " + fileLine(t.Position); t.Fault == "" {
		return who
	}
	return fmt.Sprintf("%s: %s (%s)", who, t.Cause, t.Fault)
}

// describe writes a lemma as an implication, with as few negations as it can.
func (p *Predicate) describe(l Lemma) string {
	var given, then []string
	for _, literal := range l {
		if literal.Relation == linear.Unequal && len(given) < len(l)-1 {
			given = append(given, vocabulary(p.Params).literal(literal.Not()))
		} else {
			then = append(then, vocabulary(p.Params).literal(literal))
		}
	}
	if len(given) == 0 {
		return strings.Join(then, " or ")
	}
	return "if " + strings.Join(given, " and ") + ", then " + strings.Join(then, " or ")
}

// A vocabulary gives variables their labels.
type vocabulary []Param

func (v vocabulary) find(name string) Param {
	if n := slices.IndexFunc(v, func(p Param) bool { return p.Name == name }); n >= 0 {
		return v[n]
	}
	return Param{label: name}
}

func (v vocabulary) sum(a linear.Expr) string {
	left, right := a.Sides()
	if !right.Same(linear.Const(0)) && !a.IsConstant() {
		return v.sum(left) + " - " + strings.ReplaceAll(v.sum(right), " + ", " - ")
	}
	var parts []string
	for _, t := range a.Addends {
		parts = append(parts, strings.TrimPrefix(fmt.Sprintf("%d*%s", t.Factor, v.find(t.Name).label), "1*"))
	}
	if a.Constant != 0 || len(parts) == 0 {
		parts = append(parts, fmt.Sprint(a.Constant))
	}
	return strings.Join(parts, " + ")
}

func (v vocabulary) literal(l linear.Literal) string {
	if len(l.Addends) == 1 && l.Relation != linear.AtMost {
		if p := v.find(l.Addends[0].Name); 0 <= -l.Constant && -l.Constant < int64(len(p.Codes)) {
			return p.label + [...]string{linear.Equal: " is ", linear.Unequal: " is not "}[l.Relation] + p.Codes[-l.Constant]
		}
	}
	difference, operator := l.Expr, [...]string{linear.AtMost: " <= ", linear.Equal: " = ", linear.Unequal: " != "}[l.Relation]
	if l.Relation == linear.AtMost && l.Constant > 0 {
		difference, operator = l.Minus(linear.Const(1)), " < "
	}
	left, right := difference.Sides()
	return v.sum(left) + operator + v.sum(right)
}

// Dequeue returns the paper's deq(v) as pseudo-code: the dequeue, made to block at
// the first step after which it would be bound to return anything but v.
func Dequeue(q *symbolic.Queue) string {
	var out strings.Builder
	out.WriteString("deq(v):\n")
	for _, from := range slices.Concat([]*symbolic.Point{nil}, q.Deq.Points) {
		if from != nil {
			fmt.Fprintf(&out, "L%d:  // %s: %s\n", from.Index, printable(fileLine(from.Position)), printable(q.Program.Source(from.Position)))
		}
		for _, s := range q.Deq.Steps {
			if s.From == from && s.Fault == "" {
				fmt.Fprintf(&out, "    %s\n", guardedCommand(q, s))
			}
		}
	}
	return out.String()
}

// guardedCommand writes a step as its conditions and its actions.
func guardedCommand(q *symbolic.Queue, s *symbolic.Step) string {
	word := Runs{Ordered: true}.param
	words := vocabulary{{Name: symbolic.CapacityVar, label: "capacity"}}
	if s.From != nil {
		for _, l := range s.From.Locals {
			words = append(words, word(l.Name, l.Label, l.Kind))
		}
	}
	for _, c := range q.Cells {
		if c.Array == nil {
			words = append(words, word(c.Name, c.Label, c.Kind))
		}
	}
	for slot, index := range s.Indices {
		for _, c := range q.Cells {
			if c.Array != nil {
				words = append(words, word(c.Old(slot), strings.Replace(c.Label, "[k]", "["+words.sum(index)+"]", 1), c.Kind))
			}
		}
	}
	var conditions, targets, values, actions []string
	for _, l := range s.Guard {
		conditions = append(conditions, words.literal(l))
	}
	if result, ok := s.Takes(); ok {
		actions = append(actions, "assume("+words.sum(result)+" = v)")
	}
	for _, w := range s.Writes {
		cell, text := words.find(w.Cell.Old(w.Slot)), words.sum(w.Value)
		if cell.Codes != nil && w.Value.IsConstant() {
			text = cell.Codes[w.Value.Constant]
		}
		targets, values = append(targets, cell.label), append(values, text)
	}
	for n, l := range s.Locals {
		if label := s.To.Locals[n].Label; label != words.sum(l) {
			targets, values = append(targets, label), append(values, words.sum(l))
		}
	}
	if len(targets) > 0 {
		actions = append(actions, strings.Join(targets, ", ")+" := "+strings.Join(values, ", "))
	}
	switch {
	case s.To != nil:
		actions = append(actions, fmt.Sprint("goto L", s.To.Index))
	case s.Halts:
		actions = append(actions, "abort")
	case s.OK:
		actions = append(actions, "return v")
	default:
		actions = append(actions, "assume(v = NULL)", "return v")
	}
	if len(conditions) == 0 {
		return strings.Join(actions, "; ")
	}
	return "when " + strings.Join(conditions, " and ") + ": " + strings.Join(actions, "; ")
}

func fileLine(p ir.Position) string { return fmt.Sprintf("%s:%d", filepath.Base(p.File), p.Line) }

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII || !unicode.IsPrint(r) {
			return '?'
		}
		return r
	}, text)
}
