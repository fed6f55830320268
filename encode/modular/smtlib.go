package modular

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A script is SMT-LIB 2 text in the making.
type script struct{ strings.Builder }

func (s *script) line(parts ...string) { s.WriteString(strings.Join(parts, "") + "\n") }

// comment writes text, whatever is in it, as one line of comment.
func (s *script) comment(text string) { s.line("; ", printable(text)) }

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII || !unicode.IsPrint(r) {
			return '?'
		}
		return r
	}, text)
}

func call(operator string, operands ...string) string {
	return "(" + operator + " " + strings.Join(operands, " ") + ")"
}

// join applies an operator that may have any number of operands.
func join(operator, unit string, operands []string) string {
	switch len(operands) {
	case 0:
		return unit
	case 1:
		return operands[0]
	}
	return call(operator, operands...)
}

func (a linear) smt() string {
	if left, right := a.sides(); !right.same(number(0)) {
		return call("-", left.smt(), right.smt())
	}
	var parts []string
	for _, t := range a.terms {
		if t.factor == 1 {
			parts = append(parts, t.name)
		} else {
			parts = append(parts, call("*", strconv.FormatInt(t.factor, 10), t.name))
		}
	}
	if a.constant != 0 {
		parts = append(parts, strconv.FormatInt(a.constant, 10))
	}
	return join("+", "0", parts)
}

// comparison returns l as two sides, and whether it is the first of two operators:
// less or else at most, equal or else unequal.
func (l literal) comparison() (left, right linear, strict bool) {
	if l.relation == atMost && l.constant > 0 {
		left, right = l.minus(number(1)).sides()
		return left, right, true
	}
	left, right = l.sides()
	return left, right, false
}

func (l literal) smt() string {
	left, right, strict := l.comparison()
	switch {
	case strict:
		return call("<", left.smt(), right.smt())
	case l.relation == unequal:
		return call("not", l.not().smt())
	}
	return call([...]string{atMost: "<=", equal: "="}[l.relation], left.smt(), right.smt())
}

func (a application) smt() string {
	var args []string
	for _, p := range a.params {
		args = append(args, a.arg(p).smt())
	}
	return call(a.name, args...)
}

// premise returns the body and guard of c.
func (c *clause) premise() (parts []string) {
	for _, a := range c.body {
		parts = append(parts, a.smt())
	}
	for _, l := range c.guard {
		parts = append(parts, l.smt())
	}
	return parts
}

// variables returns those that the clauses use, in order.
func variables(clauses ...*clause) (names []string) {
	note := func(a linear) {
		for _, t := range a.terms {
			names = append(names, t.name)
		}
	}
	for _, c := range clauses {
		applications := slices.Clip(c.body)
		if c.head != nil {
			applications = append(applications, *c.head)
		}
		for _, a := range applications {
			for _, p := range a.params {
				note(a.arg(p))
			}
		}
		for _, l := range c.guard {
			note(l.linear)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func binders(names []string) string {
	var all []string
	for _, name := range names {
		all = append(all, call(name, "Int"))
	}
	return "(" + strings.Join(all, " ") + ")"
}

// legend says what a predicate and its own parameters stand for.
func (s *script) legend(system *System, p *predicate) {
	s.comment(fmt.Sprintf("%s holds %s, in %s.", p.name, p.title, system.Title()))
	params := p.params
	if p != system.shared {
		params = params[len(system.shared.params):]
	}
	for _, param := range params {
		text := fmt.Sprintf("  %s is %s", param.name, param.label)
		for code, label := range param.codes {
			text += fmt.Sprintf("%s %d %s", map[bool]string{true: ":", false: ","}[code == 0], code, label)
		}
		s.comment(text)
	}
}

// Horn returns the clauses of s, as a script that is satisfiable if thread-modular
// invariants exist that establish its goals.
func (s *System) Horn() string {
	var out script
	out.line("(set-logic HORN)")
	for _, p := range s.predicates {
		out.legend(s, p)
		out.line(call("declare-fun", p.name, "("+strings.TrimSpace(strings.Repeat("Int ", len(p.params)))+")", "Bool"))
	}
	for _, c := range s.clauses {
		head := "false"
		if c.head != nil {
			head = c.head.smt()
		}
		rule := call("=>", join("and", "true", c.premise()), head)
		if names := variables(c); len(names) > 0 {
			rule = call("forall", binders(names), rule)
		}
		out.comment(c.comment)
		out.line(call("assert", rule))
	}
	out.line("(check-sat)")
	return out.String()
}

// Certificate returns a script that is unsatisfiable exactly when the invariants
// are inductive and rule out the faults of every goal that is not Open. Each line
// of about becomes a comment at its top.
func Certificate(proofs []*Proof, about ...string) string {
	var out script
	for _, line := range append(about, "The invariants are defined first. Each condition is a way in which they could fail:",
		"at the start, across a step, or by allowing a fault. unsat means that there is none.") {
		out.comment(line)
	}
	out.line("(set-logic QF_LIA)")
	var clauses []*clause
	for _, proof := range proofs {
		for _, p := range proof.predicates {
			out.legend(proof.System, p)
			out.define(p)
		}
		clauses = append(clauses, slices.DeleteFunc(slices.Clone(proof.clauses), func(c *clause) bool { return proof.Open[c.goal] != "" })...)
	}
	for _, name := range variables(clauses...) {
		out.line(call("declare-const", name, "Int"))
	}
	var conditions []string
	for n, c := range clauses {
		parts := c.premise()
		if c.head != nil {
			parts = append(parts, call("not", c.head.smt()))
		}
		conditions = append(conditions, fmt.Sprint("broken_", n))
		out.comment(c.comment)
		out.line(call("define-fun", conditions[n], "()", "Bool", join("and", "true", parts)))
	}
	out.line(call("assert", join("or", "false", conditions)))
	out.line("(check-sat)")
	return out.String()
}

// define writes the invariant of p, a lemma to a line.
func (s *script) define(p *predicate) {
	var names, ranges []string
	for _, param := range p.params {
		names = append(names, param.name)
	}
	for _, l := range p.ranges() {
		ranges = append(ranges, l.smt())
	}
	s.line("(define-fun ", p.name, " ", binders(names), " Bool (and true")
	s.line("  ", join("and", "true", ranges))
	for _, l := range p.lemmas {
		var some []string
		for _, t := range l {
			some = append(some, p.templates[t].smt())
		}
		s.line("  ", join("or", "false", some), " ; lemma")
	}
	s.line("))")
}
