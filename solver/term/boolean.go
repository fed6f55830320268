package term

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
