package program

import (
	"cmp"
	"math/big"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A quantity is an integer in a constructor, over a follower's range of capacities.
type quantity struct {
	// at gives its bits for a capacity. It never falls as the capacity rises, or else
	// it never rises. It is nil if all that is known is the bounds.
	at              func(capacity int64) int64
	least, greatest int64

	linear bool
	slope  int64

	identity int32 // from 1, once a Value stands for it
}

func constantQuantity(n int64) quantity {
	return quantity{at: func(int64) int64 { return n }, linear: true}
}

// anyOf returns an unknown number of type t.
func anyOf(t *ir.Type) (q quantity) {
	q.least, q.greatest = t.Range()
	return q
}

// line returns the quantity that is first at the least capacity, and rises by slope.
func (f *follower) line(first, slope int64) quantity {
	return quantity{at: func(n int64) int64 { return first + slope*(n-f.least) }, linear: true, slope: slope}
}

func (f *follower) quantity(v Value) quantity {
	if v.Varies() {
		return f.quantities[v.Offset-1]
	}
	return constantQuantity(v.Bits)
}

// varying returns a Value that stands for q.
func (f *follower) varying(q quantity) Value {
	if f.isConstant(q) {
		return ir.Integer(q.at(f.least))
	}
	if q.identity == 0 {
		q.identity = int32(len(f.quantities) + 1)
		f.quantities = append(f.quantities, q)
	}
	return Value{Form: ir.FormInt, Offset: q.identity}
}

// settled returns v as a plain integer if the range has become too short for it to vary.
func (f *follower) settled(v Value) Value {
	if !v.Varies() || !f.isConstant(f.quantity(v)) {
		return v
	}
	plain := ir.Integer(f.quantity(v).at(f.least))
	plain.Dynamic = v.Dynamic
	return plain
}

func (f *follower) isConstant(q quantity) bool {
	return q.at != nil && q.at(f.least) == q.at(f.greatest)
}

func (f *follower) formula(q quantity) ir.Formula {
	if q.at == nil {
		return ir.Formula{Least: q.least, Greatest: q.greatest, Identity: q.identity}
	}
	first, last := q.at(f.least), q.at(f.greatest)
	if first == last {
		q.linear, q.slope = true, 0
	}
	if q.linear {
		q.identity = 0
	}
	return ir.Formula{Linear: q.linear, First: first, Slope: q.slope, Least: min(first, last), Greatest: max(first, last), Identity: q.identity}
}

// keepWhile cuts the range before the first capacity of which holds is false. It must
// be true of the least, and never true again once it is false.
func (f *follower) keepWhile(holds func(capacity int64) bool) {
	if holds(f.greatest) {
		return
	}
	good, bad := f.least, f.greatest
	for good+1 < bad {
		if middle := good + int64(uint64(bad-good)/2); holds(middle) {
			good = middle
		} else {
			bad = middle
		}
	}
	f.greatest = good
}

// pin cuts the range so that q is a constant.
func (f *follower) pin(q quantity) {
	if q.at == nil {
		f.refuse("a constructor that needs the value of a number that cannot be followed")
		return
	}
	f.keepWhile(func(n int64) bool { return q.at(n) == q.at(f.least) })
}

// combinable reports whether the sum or difference of x and y only rises or only falls.
func (f *follower) combinable(x, y quantity) bool {
	return x.at != nil && y.at != nil && (x.linear && y.linear || f.isConstant(x) || f.isConstant(y))
}

// isNegative reports whether the top bit of q is set, and cuts the range where that changes.
func (f *follower) isNegative(q quantity) bool {
	return f.compare(ir.Less, true, q, constantQuantity(0))
}

// compare returns the outcome of a comparison, and cuts the range where that changes.
func (f *follower) compare(op ir.Op, signed bool, x, y quantity) bool {
	if !signed && (op == ir.Less || op == ir.LessEqual) {
		if xHigh, yHigh := f.isNegative(x), f.isNegative(y); xHigh != yHigh {
			return yHigh
		}
	}
	outcome := func(order int) bool {
		return map[ir.Op]bool{ir.Equal: order == 0, ir.NotEqual: order != 0, ir.Less: order < 0, ir.LessEqual: order <= 0}[op]
	}
	if f.combinable(x, y) {
		order := func(n int64) int { return cmp.Compare(x.at(n), y.at(n)) }
		first := order(f.least)
		f.keepWhile(func(n int64) bool { return order(n) == first || op >= ir.Less && outcome(order(n)) == outcome(first) })
		return outcome(first)
	}
	a, b := f.formula(x), f.formula(y)
	lowest, highest := cmp.Compare(a.Least, b.Greatest), cmp.Compare(a.Greatest, b.Least)
	if lowest == highest || op >= ir.Less && outcome(lowest) == outcome(highest) {
		return outcome(lowest)
	}
	return f.guess()
}

// compute returns the result of arithmetic or of a conversion, which ignores y.
func (f *follower) compute(in *ir.Instr, x, y quantity) quantity {
	if in.Op == ir.Mul && f.isConstant(x) {
		x, y = y, x
	}
	t, by := in.Type, int64(-1)
	if f.isConstant(y) {
		by = y.at(f.least)
	}
	least, greatest := t.Range()
	switch op := in.Op; {
	case op == ir.Convert && least <= f.formula(x).Least && f.formula(x).Greatest <= greatest:
		return x
	case x.at == nil:
	case op == ir.Convert:
		return f.wrapped(t, x.linear, func(n int64) *big.Int { return big.NewInt(x.at(n)) })
	case (op == ir.Add || op == ir.Sub) && f.combinable(x, y), op == ir.Mul && f.isConstant(y):
		exact := map[ir.Op]func(z, x, y *big.Int) *big.Int{ir.Add: (*big.Int).Add, ir.Sub: (*big.Int).Sub, ir.Mul: (*big.Int).Mul}[op]
		linear := (x.linear || f.isConstant(x)) && (y.linear || f.isConstant(y))
		return f.wrapped(t, linear, func(n int64) *big.Int { return exact(new(big.Int), big.NewInt(x.at(n)), big.NewInt(y.at(n))) })
	case op == ir.Shl && 0 <= by && by < 64:
		return f.wrapped(t, x.linear, func(n int64) *big.Int { return new(big.Int).Lsh(big.NewInt(x.at(n)), uint(by)) })
	case (op == ir.Shr || op == ir.Div) && by > 0:
		if !t.Signed {
			f.isNegative(x) // the result jumps where the top bit changes
		}
		return quantity{at: func(n int64) int64 { return f.arithmetic(op, t, ir.Integer(x.at(n)), ir.Integer(by)).Bits }}
	}
	return anyOf(t)
}

// wrapped returns the quantity that is exact, reduced to the range of t. It cuts the
// range where the number wraps round, and gives up on one that does so many times.
func (f *follower) wrapped(t *ir.Type, linear bool, exact func(capacity int64) *big.Int) quantity {
	const mostLaps = 8
	least, _ := t.Range()
	lap := func(n int64) *big.Int { // 0 within the range of t, 1 in the like range above it, and so on
		above := new(big.Int).Sub(exact(n), big.NewInt(least))
		return above.Rsh(above, uint(t.Bits))
	}
	first := lap(f.least)
	if laps := new(big.Int).Sub(lap(f.greatest), first); first.Sign() != 0 && laps.CmpAbs(big.NewInt(mostLaps)) > 0 {
		f.keepWhile(func(n int64) bool { return lap(n).Sign() == first.Sign() })
		return anyOf(t)
	}
	f.keepWhile(func(n int64) bool { return lap(n).Cmp(first) == 0 })
	lost := new(big.Int).Lsh(first, uint(t.Bits))
	at := func(n int64) int64 { return new(big.Int).Sub(exact(n), lost).Int64() }
	if linear && f.least < f.greatest {
		return f.line(at(f.least), at(f.least+1)-at(f.least))
	}
	return quantity{at: at}
}
