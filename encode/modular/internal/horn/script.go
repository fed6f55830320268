package horn

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/encode/modular/internal/symbolic"

	"github.com/qproof/qproof/solver/term"
)

// A Lemma is literals over the parameters of a predicate, of which at least one holds.
type Lemma []linear.Literal

// A Proof gives each predicate of a System a meaning: its Ranges and its lemmas all hold.
// That satisfies every clause, except those of the goals that are open.
type Proof struct {
	*System
	Lemmas map[*Predicate][]Lemma
	Open   map[symbolic.Goal]string // what could not be ruled out
}

// A script states clauses as terms.
type script struct {
	*term.Script
	linear.Translator
}

func newScript() script {
	out := term.NewScript()
	return script{out, linear.NewTranslator(out.Terms)}
}

func (s script) comment(text string) { s.Comment(printable(text)) }

func (s script) literals(all []linear.Literal) (terms []term.Term) {
	for _, l := range all {
		terms = append(terms, s.Literal(l))
	}
	return terms
}

func (s script) arguments(a Application) (args []term.Term) {
	for _, p := range a.Params {
		args = append(args, s.Expr(a.Arg(p)))
	}
	return args
}

// clause returns the body and guard of c, and its head, which is False if it has none.
func (s script) clause(c *Clause) (premises []term.Term, head term.Term) {
	for _, a := range c.Body {
		premises = append(premises, s.Apply(a.name, s.arguments(a)...))
	}
	if premises = append(premises, s.literals(c.Guard)...); c.Head == nil {
		return premises, term.False
	}
	return premises, s.Apply(c.Head.name, s.arguments(*c.Head)...)
}

// legend says what a predicate and its own parameters stand for.
func (s script) legend(system *System, p *Predicate) {
	s.comment(fmt.Sprintf("%s holds %s, in %s.", p.name, p.title, system.Title()))
	params := p.Params
	if p != system.shared {
		params = params[len(system.shared.Params):]
	}
	for _, param := range params {
		text, separator := fmt.Sprintf("  %s is %s", param.Name, param.label), ":"
		for code, label := range param.Codes {
			text, separator = fmt.Sprintf("%s%s %d %s", text, separator, code, label), ","
		}
		s.comment(text)
	}
}

// Script returns the clauses in the logic HORN. It is satisfiable if s has a Proof of every goal.
func (s *System) Script() string {
	out := newScript()
	out.SetLogic("HORN")
	for _, p := range s.Predicates {
		out.legend(s, p)
		out.DeclarePredicate(p.name, len(p.Params))
	}
	for _, c := range s.Clauses {
		out.comment(c.Comment)
		out.Rule(out.clause(c))
	}
	return out.End()
}

// Certificate returns a script that is unsatisfiable exactly if the proofs are right.
func Certificate(proofs []Proof, about ...string) string {
	out := newScript()
	for _, line := range append(slices.Clip(about), "The invariants are defined first. Each condition is a way in which they could fail:",
		"at the start, across a step, or by allowing a fault. unsat means that there is none.") {
		out.comment(line)
	}
	out.SetLogic(term.LogicName(term.Linear))
	var clauses []*Clause
	for _, proof := range proofs {
		for _, p := range proof.Predicates {
			params := out.arguments(Application{Predicate: p})
			var lemmas []term.Term
			for _, l := range proof.Lemmas[p] {
				lemmas = append(lemmas, out.Terms.Or(out.literals(l)...))
			}
			out.legend(proof.System, p)
			out.Define(p.name, params, out.literals(p.Ranges()), lemmas...)
		}
		clauses = append(clauses, slices.DeleteFunc(slices.Clone(proof.Clauses), func(c *Clause) bool { return proof.Open[c.Goal] != "" })...)
	}
	failures, names := make([][]term.Term, len(clauses)), make([]term.Term, len(clauses))
	for n, c := range clauses {
		premises, head := out.clause(c)
		failures[n] = append(premises, head.Not())
	}
	out.DeclareVariables(slices.Concat(failures...)...)
	for n, c := range clauses {
		name := fmt.Sprint("broken_", n)
		out.comment(c.Comment)
		out.Define(name, nil, failures[n])
		names[n] = out.Apply(name)
	}
	out.AssertAny(names...)
	return out.End()
}
