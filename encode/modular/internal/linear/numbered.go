package linear

// A NumberedExpr is an Expr over numbered variables, for evaluating often.
type NumberedExpr struct {
	constant int64
	addends  []numberedAddend
}

type numberedAddend struct {
	number int
	factor int64
}

// Numbered returns a with each name replaced by its number.
func (a Expr) Numbered(number func(name string) int) NumberedExpr {
	f := NumberedExpr{constant: a.Constant}
	for _, t := range a.Addends {
		f.addends = append(f.addends, numberedAddend{number(t.Name), t.Factor})
	}
	return f
}

// Eval returns the value of f, given that of each variable by number.
func (f NumberedExpr) Eval(values []int64) int64 {
	sum := f.constant
	for _, p := range f.addends {
		sum += p.factor * values[p.number]
	}
	return sum
}

// A NumberedLiteral is a literal over numbered variables.
type NumberedLiteral struct {
	NumberedExpr
	Relation
}

// Numbered returns l with each name replaced by its number.
func (l Literal) Numbered(number func(name string) int) NumberedLiteral {
	return NumberedLiteral{l.Expr.Numbered(number), l.Relation}
}

// Holds reports whether t is true, given the value of each variable by number.
func (t NumberedLiteral) Holds(values []int64) bool { return t.Accepts(t.Eval(values)) }
