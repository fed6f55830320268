package term

import (
	"slices"
	"strings"
)

// A Script is SMT-LIB 2 text for people as well as solvers. Its commands come in the order
// of the calls, and terms are printed in full. Variables and predicates go by exactly their
// names, which must be distinct symbols.
type Script struct {
	Terms *Formula // makes the variables and terms; its assertions are not printed

	printer    printer
	text       strings.Builder
	predicates map[string]Term
}

// NewScript returns a script with no commands.
func NewScript() *Script {
	s := &Script{Terms: NewFormula(Linear), predicates: map[string]Term{}}
	s.printer = printer{f: s.Terms, w: &s.text, naming: verbatim}
	return s
}

// Apply returns the term that says that a predicate holds of some integers.
func (s *Script) Apply(predicate string, args ...Term) Term {
	if _, ok := s.predicates[predicate]; !ok {
		s.predicates[predicate] = s.Terms.Bool(predicate)
	}
	if len(args) == 0 || !s.Terms.wantInt(args...) {
		return s.predicates[predicate]
	}
	return s.Terms.intern(opApply, append([]Term{s.predicates[predicate]}, args...)...)
}

// Comment writes text. Whatever it contains, it stays a comment.
func (s *Script) Comment(text string) { s.printer.comment(text) }

// SetLogic writes the name of the logic.
func (s *Script) SetLogic(name string) { s.printer.endLine("(set-logic " + name + ")") }

// DeclarePredicate leaves a predicate of so many integers for the solver to find.
func (s *Script) DeclarePredicate(name string, arity int) {
	s.printer.endLine("(declare-fun " + name + " (" + strings.TrimSpace(strings.Repeat("Int ", arity)) + ") Bool)")
}

// DeclareVariables declares the integer variables in the terms.
func (s *Script) DeclareVariables(terms ...Term) {
	for _, v := range s.variables(terms) {
		s.printer.endLine("(declare-const " + s.name(v) + " Int)")
	}
}

// Define makes a predicate stand for the conjunction of the conditions and the lemmas.
// Each lemma gets a marked line, which a reader may delete to see whether it is needed.
func (s *Script) Define(name string, params, conditions []Term, lemmas ...Term) {
	p := s.open("(define-fun "+name+" ", slices.Concat(conditions, lemmas))
	s.binders(params)
	if p.text(" Bool "); len(lemmas) > 0 {
		p.text("(and true\n  ")
	}
	p.join("and", True, conditions)
	for _, l := range lemmas {
		p.text("\n  ")
		p.term(l)
		p.text(" ; lemma")
	}
	if len(lemmas) > 0 {
		p.text("\n)")
	}
	p.endLine(")")
}

// Rule asserts a Horn clause: whatever the variables are, the premises imply the head.
func (s *Script) Rule(premises []Term, head Term) {
	all := append(slices.Clip(premises), head)
	p, end := s.open("(assert ", all), "))"
	if vars := s.variables(all); len(vars) > 0 {
		p.text("(forall ")
		s.binders(vars)
		p.text(" ")
		end += ")"
	}
	p.text("(=> ")
	p.join("and", True, premises)
	p.text(" ")
	p.term(head)
	p.endLine(end)
}

// AssertAny asserts that at least one of the terms holds.
func (s *Script) AssertAny(terms ...Term) {
	s.open("(assert ", terms).join("or", False, terms)
	s.printer.endLine(")")
}

// End adds (check-sat) and returns the text. It panics if a term was ill-formed: such a
// term is False, which could turn the script into a proof of anything.
func (s *Script) End() string {
	if s.Terms.err != nil {
		panic(s.Terms.err)
	}
	s.printer.endLine("(check-sat)")
	_ = s.printer.flush() // a Builder never fails
	return s.text.String()
}

// open starts a command about the given Boolean terms. It lets the printer call every
// variable by its name, and no other term.
func (s *Script) open(text string, terms []Term) *printer {
	s.Terms.wantBool(terms...)
	s.printer.text(text)
	for _, n := range s.Terms.nodes[len(s.printer.declared):] {
		s.printer.declared = append(s.printer.declared, n.op == opVar)
	}
	return &s.printer
}

func (s *Script) binders(vars []Term) {
	var all []string
	for _, v := range vars {
		all = append(all, "("+s.name(v)+" Int)")
	}
	s.printer.text("(" + strings.Join(all, " ") + ")")
}

func (s *Script) name(v Term) string { return s.Terms.names[s.Terms.node(v).at] }

// variables returns the integer variables in the terms, in order of name.
func (s *Script) variables(terms []Term) (vars []Term) {
	for waiting := slices.Clone(terms); len(waiting) > 0; waiting = waiting[1:] {
		if n := s.Terms.node(waiting[0]); n.arity > 0 {
			waiting = append(waiting, s.Terms.operands(n)...)
		} else if n.op == opVar && n.integer && !slices.Contains(vars, waiting[0]) {
			vars = append(vars, waiting[0])
		}
	}
	slices.SortFunc(vars, func(a, b Term) int { return strings.Compare(s.name(a), s.name(b)) })
	return vars
}
