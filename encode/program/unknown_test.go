package program

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qproof/qproof/encode/internal/ir"
)

// everyOutcome evaluates in once for each answer to its choice. It returns nil for a refusal
// or a panic.
func everyOutcome(in *ir.Instr, args ...Value) (all []Value) {
	for taken, n := 0, 1; taken < n; taken++ {
		r := &runner{Machine: &Machine{code: &ir.Program{Element: in.Type, Types: []*ir.Type{nil}}}}
		if r.turn = (&attempt{}); taken > 0 {
			r.turn.choices = []choice{{taken, n}}
		}
		if all = append(all, r.evalArithmetic(in, args)); r.stopped {
			return nil
		}
		for _, c := range r.turn.choices {
			n = c.n
		}
	}
	return all
}

func integerType(bits uint8, signed bool) *ir.Type {
	return &ir.Type{Kind: ir.Int, Bits: bits, Signed: signed}
}

// someOperand returns an integer of type t, and a Value that stands for it.
func someOperand(random *rand.Rand, t *ir.Type) (exact, blurred Value) {
	n := int64(random.Uint64() >> random.IntN(64))
	switch random.IntN(4) {
	case 0:
		n = int64(random.IntN(70))
	case 1:
		n = int64(1)<<random.IntN(64) - int64(random.IntN(2))
	}
	if random.IntN(4) == 0 {
		n = -n
	}
	exact = ir.Integer(t.Wrap(n))
	_, greatest := t.Range()
	switch kind := random.IntN(3); {
	case kind == 0:
		return exact, exact
	case kind == 1 || exact.Bits < 0:
		return exact, ir.Unknown
	}
	return exact, ir.UnknownUpTo(exact.Bits + min(greatest-exact.Bits, int64(random.IntN(3))))
}

func TestUnknownsAllowEveryExactOutcome(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	someType := func() *ir.Type { return integerType(8<<random.IntN(4), random.IntN(2) == 0) }
	compared := 0
	for range 100_000 {
		in := &ir.Instr{Op: ir.Add + ir.Op(random.IntN(int(ir.LessEqual-ir.Add)+1)), Type: someType(), From: someType()}
		x, blurredX := someOperand(random, in.Type)
		y, blurredY := someOperand(random, in.Type)
		if in.Op == ir.Convert {
			x, blurredX = someOperand(random, in.From)
			y, blurredY = x, blurredX
		}
		want, got := everyOutcome(in, x, y), everyOutcome(in, blurredX, blurredY)
		if got == nil {
			continue
		}
		if compared++; want == nil || !slices.ContainsFunc(got, func(v Value) bool {
			return v == want[0] || v == ir.Unknown || v.IsUnknown() && 0 <= want[0].Bits && want[0].Bits <= v.Bits
		}) {
			t.Fatalf("op %d on %+v: %v and %v give %v, but %v and %v give %v", in.Op, in.Type, x, y, want, blurredX, blurredY, got)
		}
	}
	if compared < 80_000 {
		t.Errorf("only %d cases were not refused", compared)
	}
}

func TestUnknownsAllowNoOtherOutcome(t *testing.T) {
	t.Parallel()
	natural := ir.UnknownUpTo(math.MaxInt64)
	for _, c := range []struct {
		op     ir.Op
		signed bool
		x      Value
		y      int64
		want   []int64
	}{
		{ir.Rem, false, ir.Unknown, 3, []int64{0, 1, 2}},
		{ir.Rem, true, natural, 3, []int64{0, 1, 2}},
		{ir.Rem, true, ir.Unknown, 3, []int64{0, 1, 2, -1, -2}},
		{ir.And, true, ir.Unknown, 0x104, []int64{0, 4, 0x100, 0x104}},
		{ir.Shr, false, ir.Unknown, 63, []int64{0, 1}},
		{ir.Less, true, natural, 0, []int64{0}},
		{ir.Less, true, ir.Unknown, 0, []int64{0, 1}},
		{ir.Rem, true, ir.Unknown, 0, nil},
	} {
		var got []int64
		for _, v := range everyOutcome(&ir.Instr{Op: c.op, Type: integerType(64, c.signed)}, c.x, ir.Integer(c.y)) {
			got = append(got, v.Bits)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
