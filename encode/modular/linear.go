package modular

import (
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/solver"
)

// A linear is a constant plus multiples of integer variables. Every value in a
// proof is one: numbers, indices, and the codes of data and program counters.
type linear struct {
	constant int64
	terms    []term // by name, with no zero factor
}

type term struct {
	name   string
	factor int64
}

func number(n int64) linear       { return linear{constant: n} }
func variable(name string) linear { return linear{terms: []term{{name, 1}}} }

func (a linear) plus(b linear) linear {
	all := slices.Concat(a.terms, b.terms)
	slices.SortFunc(all, func(x, y term) int { return strings.Compare(x.name, y.name) })
	sum := number(a.constant + b.constant)
	for _, t := range all {
		if n := len(sum.terms) - 1; n >= 0 && sum.terms[n].name == t.name {
			t.factor, sum.terms = t.factor+sum.terms[n].factor, sum.terms[:n]
		}
		if t.factor != 0 {
			sum.terms = append(sum.terms, t)
		}
	}
	return sum
}

func (a linear) times(k int64) linear {
	product := number(a.constant * k)
	for _, t := range a.terms {
		if k != 0 {
			product.terms = append(product.terms, term{t.name, t.factor * k})
		}
	}
	return product
}

func (a linear) minus(b linear) linear { return a.plus(b.times(-1)) }

func (a linear) isConstant() bool { return len(a.terms) == 0 }

func (a linear) same(b linear) bool {
	return a.constant == b.constant && slices.Equal(a.terms, b.terms)
}

func (a linear) mentions(name string) bool {
	return slices.ContainsFunc(a.terms, func(t term) bool { return t.name == name })
}

// small reports whether arithmetic on a is far from overflowing here.
func (a linear) small() bool {
	const most = 1 << 31
	return max(a.constant, -a.constant) <= most && a.constant >= -most &&
		!slices.ContainsFunc(a.terms, func(t term) bool { return max(t.factor, -t.factor) > 1<<16 })
}

// modest reports whether a's constant leaves most of 32 bits to count in.
func (a linear) modest() bool { return a.small() && max(a.constant, -a.constant) <= mostModest }

const mostModest = 1 << 24

// A substitution replaces some variables.
type substitution map[string]linear

func (a linear) with(s substitution) linear {
	sum := number(a.constant)
	for _, t := range a.terms {
		by, ok := s[t.name]
		if !ok {
			by = variable(t.name)
		}
		sum = sum.plus(by.times(t.factor))
	}
	return sum
}

// sides splits a into two sums with no negative part, whose difference is a.
func (a linear) sides() (left, right linear) {
	left.constant, right.constant = max(a.constant, 0), max(-a.constant, 0)
	for _, t := range a.terms {
		if t.factor > 0 {
			left.terms = append(left.terms, t)
		} else {
			right.terms = append(right.terms, term{t.name, -t.factor})
		}
	}
	return left, right
}

// A relation compares a linear with zero.
type relation uint8

const (
	atMost relation = iota
	equal
	unequal
)

func (r relation) accepts(n int64) bool {
	return r == atMost && n <= 0 || r == equal && n == 0 || r == unequal && n != 0
}

// A literal is a condition on integers.
type literal struct {
	linear
	relation
}

func le(a, b linear) literal { return literal{a.minus(b), atMost} }
func lt(a, b linear) literal { return le(a.plus(number(1)), b) }
func ne(a, b linear) literal { return eq(a, b).not() }

func eq(a, b linear) literal {
	d := a.minus(b)
	if !d.isConstant() && d.terms[0].factor < 0 {
		d = d.times(-1)
	}
	return literal{d, equal}
}

func (l literal) not() literal {
	switch l.relation {
	case equal:
		return literal{l.linear, unequal}
	case unequal:
		return literal{l.linear, equal}
	}
	return lt(number(0), l.linear)
}

func (l literal) with(s substitution) literal { return literal{l.linear.with(s), l.relation} }

// A guard is literals that all hold.
type guard []literal

// knows reports whether l is plainly true, given g.
func (g guard) knows(l literal) bool {
	if l.isConstant() {
		return l.accepts(l.constant)
	}
	return slices.ContainsFunc(g, func(known literal) bool { return known.relation == l.relation && known.same(l.linear) })
}

// and returns g with more literals, or false if they plainly cannot all hold.
func (g guard) and(more ...literal) (guard, bool) {
	g = slices.Clip(g)
	for _, l := range more {
		if g.knows(l.not()) {
			return nil, false
		}
		if !g.knows(l) {
			g = append(g, l)
		}
	}
	return g, true
}

func (g guard) with(s substitution) (guard, bool) {
	more := make([]literal, len(g))
	for n, l := range g {
		more[n] = l.with(s)
	}
	return guard(nil).and(more...)
}

// terms turns linears and literals into the solver's terms.
type terms struct {
	f    *solver.Formula
	vars map[string]solver.Term
}

func (t terms) sum(a linear) solver.Term {
	sum := t.f.Const(a.constant)
	for _, part := range a.terms {
		if _, ok := t.vars[part.name]; !ok {
			t.vars[part.name] = t.f.Int(part.name)
		}
		sum = t.f.Add(sum, t.f.Scale(part.factor, t.vars[part.name]))
	}
	return sum
}

func (t terms) literal(l literal) solver.Term {
	left, right := l.sides()
	a, b := t.sum(left), t.sum(right)
	return [...]solver.Term{atMost: t.f.Le(a, b), equal: t.f.Eq(a, b), unequal: t.f.Eq(a, b).Not()}[l.relation]
}

func (a linear) String() string { return fmt.Sprint(a.constant, a.terms) }
