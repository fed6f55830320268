package solver

import "slices"

// And returns the conjunction of terms, which is True if there are none.
func (f *Formula) And(terms ...Term) Term { return f.conjoin(terms, 0) }

// Or returns the disjunction of terms, which is False if there are none.
func (f *Formula) Or(terms ...Term) Term { return f.conjoin(terms, 1).Not() }

// conjoin returns the conjunction of terms, each with its sign flipped by sign.
func (f *Formula) conjoin(terms []Term, sign Term) Term {
	if !f.wantBool(terms...) {
		return False
	}
	args := f.scratch[:0]
	for _, t := range terms {
		if t ^= sign; t == False {
			return False
		} else if t != True {
			args = append(args, t)
		}
	}
	f.scratch = args
	slices.Sort(args)
	args = slices.Compact(args)
	for i := 1; i < len(args); i++ {
		if args[i] == args[i-1].Not() {
			return False
		}
	}
	switch len(args) {
	case 0:
		return True
	case 1:
		return args[0]
	}
	return f.intern(opAnd, args...)
}

// Implies returns the term "if a then b".
func (f *Formula) Implies(a, b Term) Term { return f.Or(a.Not(), b) }

// Iff returns the term "a if and only if b".
func (f *Formula) Iff(a, b Term) Term {
	if !f.wantBool(a, b) {
		return False
	}
	sign := (a ^ b) & 1
	a, b = min(a, b).positive(), max(a, b).positive()
	switch a {
	case b:
		return True ^ sign
	case False:
		return b.Not() ^ sign
	}
	return f.intern(opIff, a, b) ^ sign
}

// Ite returns the term that is a if c holds and b otherwise. The branches are
// both Boolean or both integers.
func (f *Formula) Ite(c, a, b Term) Term {
	integer := f.isInt(a) && f.isInt(b)
	if !f.wantBool(c) || !integer && !f.wantBool(a, b) {
		return False
	}
	if c.negated() {
		c, a, b = c.Not(), b, a
	}
	switch {
	case c == False || a == b:
		return b
	case integer:
		return f.intern(opIte, c, a, b)
	}
	return f.booleanIte(c, a, b)
}

func (f *Formula) booleanIte(c, a, b Term) Term {
	switch {
	case a == True || a == c:
		return f.Or(c, b)
	case a == False || a == c.Not():
		return f.And(c.Not(), b)
	case b == True || b == c.Not():
		return f.Or(c.Not(), a)
	case b == False || b == c:
		return f.And(c, a)
	case a == b.Not():
		return f.Iff(c, a)
	}
	sign := a & 1
	return f.intern(opIte, c, a^sign, b^sign) ^ sign
}
