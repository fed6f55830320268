package term

import "math"

// Const returns the integer n. Arithmetic on terms is that of the unbounded
// integers: constants are folded only when the result fits in 64 bits.
func (f *Formula) Const(n int64) Term {
	t, ok := f.constTerms[n]
	if !ok {
		t = f.add(node{op: opConst, integer: true, at: int32(len(f.consts))})
		f.consts = append(f.consts, n)
		f.constTerms[n] = t
	}
	return t
}

// Le returns the term a <= b.
func (f *Formula) Le(a, b Term) Term {
	if !f.wantInt(a, b) {
		return False
	}
	x, i := f.offset(a)
	y, j := f.offset(b)
	if x == y {
		return truth(i <= j)
	}
	return f.intern(opLe, a, b)
}

// Lt returns the term a < b. It is the negation of Le(b, a), so that one atom
// serves both orders of a pair.
func (f *Formula) Lt(a, b Term) Term { return f.Le(b, a).Not() }

// Eq returns the term a = b, for integers.
func (f *Formula) Eq(a, b Term) Term {
	if !f.wantInt(a, b) {
		return False
	}
	x, i := f.offset(a)
	y, j := f.offset(b)
	if x == y {
		return truth(i == j)
	}
	return f.intern(opEq, min(a, b), max(a, b))
}

// Add returns the term a + b.
func (f *Formula) Add(a, b Term) Term {
	if !f.wantInt(a, b) {
		return False
	}
	x, i := f.offset(a)
	y, j := f.offset(b)
	k, ok := checkedAdd(i, j)
	switch {
	case !ok:
		return f.intern(opAdd, a, b)
	case x == noBase:
		return f.shift(y, k)
	case y == noBase:
		return f.shift(x, k)
	}
	return f.shift(f.intern(opAdd, min(x, y), max(x, y)), k)
}

// Scale returns the term k * a.
func (f *Formula) Scale(k int64, a Term) Term {
	switch {
	case !f.wantInt(a):
		return False
	case k == 0:
		return f.Const(0)
	case k == 1:
		return a
	}
	if x, i := f.offset(a); x == noBase {
		if product, ok := checkedMul(k, i); ok {
			return f.Const(product)
		}
	}
	return f.intern(opScale, f.Const(k), a)
}

// noBase stands for the missing variable part of a constant.
const noBase = False

// offset splits an integer term into base + k.
func (f *Formula) offset(t Term) (base Term, k int64) {
	switch n := f.node(t); n.op {
	case opConst:
		return noBase, f.consts[n.at]
	case opAdd:
		args := f.operands(n)
		if c := f.node(args[1]); c.op == opConst {
			return args[0], f.consts[c.at]
		}
	}
	return t, 0
}

// shift is the inverse of offset.
func (f *Formula) shift(base Term, k int64) Term {
	switch {
	case base == noBase:
		return f.Const(k)
	case k == 0:
		return base
	}
	return f.intern(opAdd, base, f.Const(k))
}

func truth(b bool) Term {
	if b {
		return True
	}
	return False
}

func checkedAdd(a, b int64) (int64, bool) { return a + b, (a+b > a) == (b > 0) }

func checkedMul(a, b int64) (int64, bool) {
	return a * b, a == 0 || a*b/a == b && (a != -1 || b != math.MinInt64)
}
