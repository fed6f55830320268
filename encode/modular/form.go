package modular

// A form is a linear over numbered variables, for evaluating often.
type form struct {
	constant int64
	parts    []part
}

type part struct {
	number int
	factor int64
}

func (a linear) numbered(number func(name string) int) form {
	f := form{constant: a.constant}
	for _, t := range a.terms {
		f.parts = append(f.parts, part{number(t.name), t.factor})
	}
	return f
}

func (f form) eval(values []int64) int64 {
	sum := f.constant
	for _, p := range f.parts {
		sum += p.factor * values[p.number]
	}
	return sum
}

func evalAll(forms []form, values []int64) []int64 {
	all := make([]int64, len(forms))
	for n, f := range forms {
		all[n] = f.eval(values)
	}
	return all
}

// A test is a literal over numbered variables.
type test struct {
	form
	relation
}

func (t test) holds(values []int64) bool { return t.accepts(t.eval(values)) }
