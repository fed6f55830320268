package linear

import "github.com/qproof/qproof/solver/term"

// A Translator makes terms of one formula, with one variable for each name.
type Translator struct {
	f    *term.Formula
	vars map[string]term.Term
}

// NewTranslator returns one that adds to f.
func NewTranslator(f *term.Formula) Translator { return Translator{f, map[string]term.Term{}} }

// Expr returns a as an integer term.
func (t Translator) Expr(a Expr) term.Term {
	sum := t.f.Const(a.Constant)
	for _, part := range a.Addends {
		if _, ok := t.vars[part.Name]; !ok {
			t.vars[part.Name] = t.f.Int(part.Name)
		}
		sum = t.f.Add(sum, t.f.Scale(part.Factor, t.vars[part.Name]))
	}
	return sum
}

// Literal returns l as a comparison of two sums with no negative part.
func (t Translator) Literal(l Literal) term.Term {
	left, right := l.Sides()
	a, b := t.Expr(left), t.Expr(right)
	return [...]term.Term{AtMost: t.f.Le(a, b), Equal: t.f.Eq(a, b), Unequal: t.f.Eq(a, b).Not()}[l.Relation]
}
