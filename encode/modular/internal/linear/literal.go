package linear

import "slices"

// A Relation compares an Expr with zero.
type Relation uint8

// The relations: <= 0, = 0 and != 0.
const (
	AtMost Relation = iota
	Equal
	Unequal
)

// Accepts reports whether n is so related to zero.
func (r Relation) Accepts(n int64) bool {
	return r == AtMost && n <= 0 || r == Equal && n == 0 || r == Unequal && n != 0
}

// A Literal is a condition on integers.
type Literal struct {
	Expr
	Relation
}

// Le returns a <= b.
func Le(a, b Expr) Literal { return Literal{a.Minus(b), AtMost} }

// Lt returns a < b, as a + 1 <= b.
func Lt(a, b Expr) Literal { return Le(a.Plus(Const(1)), b) }

// Ne returns a != b.
func Ne(a, b Expr) Literal { return Eq(a, b).Not() }

// Is returns the literal that a variable is n.
func Is(name string, n int64) Literal { return Eq(Var(name), Const(n)) }

// Eq returns a = b, in the same form as b = a.
func Eq(a, b Expr) Literal {
	d := a.Minus(b)
	if !d.IsConstant() && d.Addends[0].Factor < 0 {
		d = d.Times(-1)
	}
	return Literal{d, Equal}
}

// Not returns the negation of l.
func (l Literal) Not() Literal {
	switch l.Relation {
	case Equal:
		return Literal{l.Expr, Unequal}
	case Unequal:
		return Literal{l.Expr, Equal}
	}
	return Lt(Const(0), l.Expr)
}

// With returns l with the replacements made.
func (l Literal) With(s Substitution) Literal { return Literal{l.Expr.With(s), l.Relation} }

// A Guard is literals that all hold.
type Guard []Literal

// Knows reports whether l is one of g's literals, or is constant and true.
func (g Guard) Knows(l Literal) bool {
	if l.IsConstant() {
		return l.Accepts(l.Constant)
	}
	return slices.ContainsFunc(g, func(known Literal) bool { return known.Relation == l.Relation && known.Same(l.Expr) })
}

// And returns g with more literals, or false if it knows the negation of one.
func (g Guard) And(more ...Literal) (Guard, bool) {
	g = slices.Clip(g)
	for _, l := range more {
		if g.Knows(l.Not()) {
			return nil, false
		}
		if !g.Knows(l) {
			g = append(g, l)
		}
	}
	return g, true
}

// With returns g with the replacements made, or false as for And.
func (g Guard) With(s Substitution) (Guard, bool) {
	more := make([]Literal, len(g))
	for n, l := range g {
		more[n] = l.With(s)
	}
	return Guard(nil).And(more...)
}
