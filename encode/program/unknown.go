package program

import (
	"math"
	"math/bits"

	"github.com/qproof/qproof/encode/internal/ir"
)

// An unknown number stands for every value that it may have. Whatever is done with it here
// allows each outcome that any of those values would give, and anything else is refused by
// runner.use. Nothing is learnt from an outcome, so x < 5 and x > 7 may both hold in one run.
// And a loop that tests one always has a way out, so such moves are marked: see Move.Guesses.

// mostOutcomes is the most values of a result that are tried one by one.
const mostOutcomes = 64

// evalUnknown evaluates arithmetic, an ordering or a conversion with an unknown operand.
func (r *runner) evalUnknown(in *ir.Instr, x, y Value) Value {
	switch {
	case in.Op == ir.Less || in.Op == ir.LessEqual:
		return ir.Boolean(r.unknownOrder(in, x, y))
	case usesFloats(in):
		r.refuseClients(x, y)
		return ir.Unknown
	case in.Op == ir.Convert:
		if converted := upTo(in.Type, limit(in.From, x)); converted.Bits != x.Bits || x.Bits == 0 {
			return converted
		}
		return x // it fits, and keeps its least value too
	}
	result, t := r.unknownArithmetic(in.Op, in.Type, x, y), in.Type
	switch {
	case r.stopped:
	case result.IsUnknown() && 0 < result.Bits && result.Bits < mostOutcomes && in.Op != ir.And:
		return ir.Integer(r.anyBelow(result.Bits + 1))
	case in.Op == ir.Rem && t.Signed && 0 < y.Bits && y.Bits <= mostOutcomes:
		return ir.Integer(unfold(r.anyBelow(2*y.Bits-1), y.Bits)) // x may be negative
	case in.Op == ir.And && bits.OnesCount64(possibleBits(x)&possibleBits(y)) < bits.Len(mostOutcomes):
		return ir.Integer(t.Wrap(r.anySubset(possibleBits(x) & possibleBits(y))))
	}
	return result
}

// unfold maps 0 to n-1 to themselves, and those from n on to -1, -2 and so on.
func unfold(k, n int64) int64 {
	if k < n {
		return k
	}
	return n - 1 - k
}

// anyBelow returns a free choice from 0 to n-1. As for choose, the runner may have stopped.
func (r *runner) anyBelow(n int64) int64 {
	if r.stopped {
		return 0
	}
	k, _ := r.choose(int(n))
	if r.turn != nil && n > 1 {
		r.turn.guesses = true
	}
	return int64(k)
}

// anySubset returns a free choice of the bits of mask.
func (r *runner) anySubset(mask uint64) (subset int64) {
	for k := r.anyBelow(1 << bits.OnesCount64(mask)); k != 0; k, mask = k>>1, mask&(mask-1) {
		if k&1 != 0 {
			subset |= int64(mask & -mask)
		}
	}
	return subset
}

// possibleBits returns the bits that may be set in an integer.
func possibleBits(v Value) uint64 {
	switch {
	case !v.IsUnknown():
		return uint64(v.Bits)
	case v.Bits == 0:
		return math.MaxUint64
	}
	return fill(uint64(v.Bits))
}

// fill sets every bit below the highest of n.
func fill(n uint64) uint64 { return 1<<bits.Len64(n) - 1 }

// noLimit is the limit of an integer that may be negative.
const noLimit = math.MaxUint64

// limit returns the greatest value that the integer v of type t may have, or noLimit.
func limit(t *ir.Type, v Value) uint64 {
	switch {
	case v == ir.Unknown && !t.Signed:
		return math.MaxUint64 >> (64 - t.Bits)
	case v == ir.Unknown || t.Signed && v.Bits < 0:
		return noLimit
	}
	return uint64(v.Bits)
}

// upTo returns an unknown of type t that would lie from 0 to most if it did not wrap round.
func upTo(t *ir.Type, most uint64) Value {
	if _, greatest := t.Range(); most > uint64(greatest) {
		return ir.Unknown
	}
	return ir.UnknownUpTo(int64(most))
}

// unknownArithmetic returns the result of integer arithmetic, with what limit it can find.
// That a number is not negative is what makes rand.Int() % n a lawful index.
func (r *runner) unknownArithmetic(op ir.Op, t *ir.Type, x, y Value) Value {
	r.refuseClients(x, y)
	a, b := limit(t, x), limit(t, y)
	negative := t.Signed && a == noLimit // whether x may be
	switch {
	case (op == ir.Div || op == ir.Rem) && y.IsUnknown():
		return r.refuse("division by a clock's reading or a random number")
	case (op == ir.Div || op == ir.Rem) && y.Bits == 0:
		return r.panicf(divideByZero)
	case op == ir.And:
		return upTo(t, min(a, b))
	case negative:
	case op == ir.AndNot, op == ir.Shr && y.IsUnknown():
		return upTo(t, a)
	case op == ir.Shr:
		return upTo(t, a>>uint64(y.Bits))
	case b == noLimit:
	case op == ir.Div:
		return upTo(t, a/b)
	case op == ir.Rem:
		return upTo(t, min(a, b-1))
	case op == ir.Or || op == ir.Xor:
		return upTo(t, fill(a|b))
	case op == ir.Add && a+b >= a:
		return upTo(t, widened(a+b))
	case op == ir.Mul && (b == 0 || a <= math.MaxUint64/b):
		return upTo(t, a*b)
	}
	return ir.Unknown
}

// widened rounds a large limit up, so that a sum which keeps growing has few states.
func widened(most uint64) uint64 {
	if most < mostOutcomes {
		return most
	}
	return fill(most)
}

// refuseClients keeps a client's value out of a result that would lose track of it.
func (r *runner) refuseClients(x, y Value) {
	if x.Data || y.Data {
		r.refuse("arithmetic on a client's value and a clock's reading or a random number")
	}
}

// unknownOrder returns x < y or x <= y. That is a free choice unless the limits decide it.
func (r *runner) unknownOrder(in *ir.Instr, x, y Value) bool {
	if in.Type.Kind == ir.Int && !x.Data && !y.Data {
		leastX, mostX := bounds(in.Type, x)
		leastY, mostY := bounds(in.Type, y)
		if strict := in.Op == ir.Less; mostX < leastY || mostX == leastY && !strict {
			return true
		} else if leastX > mostY || leastX == mostY && strict {
			return false
		}
	}
	return r.anyBelow(2) == 1
}

// isBelow reports whether n is an integer under the least value of an unknown one that is positive.
func isBelow(n, unknown Value) bool {
	return unknown.IsUnknown() && unknown.Offset > 0 && !n.Data && n.Unboxed() == ir.Integer(n.Bits) && n.Bits < int64(unknown.Offset)
}

// equalKeys is equal for the keys of a map. A free choice would let a key differ from itself,
// and the map lose its entry.
func (r *runner) equalKeys(x, y Value) bool {
	var doubt bool
	equal := r.mayEqual(x, y, &doubt)
	if equal && doubt {
		r.refuse("a clock's reading or a random number as the key of a map")
	}
	return equal
}

// bounds returns the least and greatest value that the integer v may have. A signed one
// has its top bit flipped, so that it is ordered as an unsigned one.
func bounds(t *ir.Type, v Value) (least, most uint64) {
	switch least, most = uint64(v.Bits), uint64(v.Bits); {
	case v == ir.Unknown:
		return 0, math.MaxUint64
	case v.IsUnknown():
		least = uint64(v.Offset)
	}
	if t.Signed {
		return least ^ 1<<63, most ^ 1<<63
	}
	return least, most
}
