package linear

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// An Expr is a constant plus multiples of integer variables.
type Expr struct {
	Constant int64
	Addends  []Addend // by name, with no zero factor
}

// An Addend is a multiple of a variable.
type Addend struct {
	Name   string
	Factor int64
}

// Const returns the number n.
func Const(n int64) Expr { return Expr{Constant: n} }

// Var returns the variable of that name.
func Var(name string) Expr { return Expr{Addends: []Addend{{name, 1}}} }

// Plus returns a + b.
func (a Expr) Plus(b Expr) Expr {
	all := slices.Concat(a.Addends, b.Addends)
	slices.SortFunc(all, func(x, y Addend) int { return strings.Compare(x.Name, y.Name) })
	sum := Const(a.Constant + b.Constant)
	for _, t := range all {
		if n := len(sum.Addends) - 1; n >= 0 && sum.Addends[n].Name == t.Name {
			t.Factor, sum.Addends = t.Factor+sum.Addends[n].Factor, sum.Addends[:n]
		}
		if t.Factor != 0 {
			sum.Addends = append(sum.Addends, t)
		}
	}
	return sum
}

// Times returns k * a.
func (a Expr) Times(k int64) Expr {
	product := Const(a.Constant * k)
	for _, t := range a.Addends {
		if k != 0 {
			product.Addends = append(product.Addends, Addend{t.Name, t.Factor * k})
		}
	}
	return product
}

// Minus returns a - b.
func (a Expr) Minus(b Expr) Expr { return a.Plus(b.Times(-1)) }

// IsConstant reports whether a has no variable.
func (a Expr) IsConstant() bool { return len(a.Addends) == 0 }

// Same reports whether a = b for all values of the variables.
func (a Expr) Same(b Expr) bool {
	return a.Constant == b.Constant && slices.Equal(a.Addends, b.Addends)
}

// Mentions reports whether a depends on a variable.
func (a Expr) Mentions(name string) bool {
	return slices.ContainsFunc(a.Addends, func(t Addend) bool { return t.Name == name })
}

// SafeIn64Bits reports whether |constant| <= 2^31 and each |factor| <= 2^16. The sum of two
// such, or the product with such a constant, cannot overflow the prover's own int64.
func (a Expr) SafeIn64Bits() bool {
	const most = 1 << 31
	return max(a.Constant, -a.Constant) <= most && a.Constant >= -most &&
		!slices.ContainsFunc(a.Addends, func(t Addend) bool { return max(t.Factor, -t.Factor) > 1<<16 })
}

// SafeIn32Bits also asks that |constant| <= 2^24, which leaves a 32-bit counter room to count.
func (a Expr) SafeIn32Bits() bool {
	return a.SafeIn64Bits() && max(a.Constant, -a.Constant) <= MaxSafeIn32Bits
}

// MaxSafeIn32Bits is the greatest constant that is SafeIn32Bits.
const MaxSafeIn32Bits = 1 << 24

// A Substitution replaces some variables.
type Substitution map[string]Expr

// With returns a with all the replacements made at once.
func (a Expr) With(s Substitution) Expr {
	sum := Const(a.Constant)
	for _, t := range a.Addends {
		by, ok := s[t.Name]
		if !ok {
			by = Var(t.Name)
		}
		sum = sum.Plus(by.Times(t.Factor))
	}
	return sum
}

// Sides splits a into two sums with no negative part, whose difference is a.
func (a Expr) Sides() (left, right Expr) {
	left.Constant, right.Constant = max(a.Constant, 0), max(-a.Constant, 0)
	for _, t := range a.Addends {
		if t.Factor > 0 {
			left.Addends = append(left.Addends, t)
		} else {
			right.Addends = append(right.Addends, Addend{t.Name, -t.Factor})
		}
	}
	return left, right
}

func (a Expr) String() string { return fmt.Sprint(a.Constant, a.Addends) }

// Merge returns the replacements of both, and those of b where they differ. a must not be nil.
func Merge(a, b Substitution) Substitution {
	both := maps.Clone(a)
	maps.Copy(both, b)
	return both
}
