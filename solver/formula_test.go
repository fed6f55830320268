package solver

import (
	"io"
	"math"
	"math/bits"
	"testing"
)

// chain returns a term n levels deep in which every level is used uses times.
func chain(f *Formula, n, uses int) Term {
	term := f.Bool("")
	for range n {
		next := f.Bool("")
		for range uses {
			next = f.And(term.Not(), f.Or(next, f.Bool("")))
		}
		term = next
	}
	return term
}

func TestMisuseIsAnError(t *testing.T) {
	pool := newPool(t, Config{})
	for name, misuse := range map[string]func(f *Formula){
		"integer asserted": func(f *Formula) { f.Assert(f.Int("")) },
		"Boolean compared": func(f *Formula) { f.Assert(f.Le(f.Bool(""), f.Int(""))) },
		"integer negated":  func(f *Formula) { f.Add(f.Int("").Not(), f.Const(1)) },
		"foreign term":     func(f *Formula) { f.Or(1000, -4) },
	} {
		f := NewFormula(Linear)
		misuse(f)
		answer, err := pool.Solve(t.Context(), f)
		if err == nil || answer.Status != Unknown || f.WriteScript(io.Discard) == nil {
			t.Errorf("%s: got %v, %v", name, answer.Status, err)
		}
	}
}

func TestAtMostOne(t *testing.T) {
	pool := newPool(t, Config{})
	for _, n := range []int{0, 1, 3, 7, 8, 10} { // the encoding changes after 7
		f := NewFormula(Boolean)
		lits := make([]Term, n)
		for i := range lits {
			lits[i] = f.Bool("")
		}
		f.AtMostOne(lits...)
		s := open(t, pool, f)
		for set := range uint(1) << n {
			if bits.OnesCount(set) > 2 {
				continue
			}
			assume := make([]Term, n)
			for i, lit := range lits {
				if assume[i] = lit; set>>i&1 == 0 {
					assume[i] = lit.Not()
				}
			}
			want := Unsat
			if bits.OnesCount(set) <= 1 {
				want = Sat
			}
			expect(t, s, want, assume...)
		}
		s.Close()
	}
}

func TestIntegersDoNotWrap(t *testing.T) {
	for _, path := range solvers {
		f := NewFormula(Linear)
		top, bottom := f.Const(math.MaxInt64), f.Const(math.MinInt64)
		x, y := f.Int("x"), f.Int("y")
		f.Assert(f.Eq(x, f.Add(top, f.Const(5))))
		f.Assert(f.Eq(y, f.Scale(2, bottom)))
		s := open(t, newPool(t, Config{Path: path}), f)
		m := expect(t, s, Sat).Model
		gap := f.Add(x, f.Scale(-1, top))
		if m.Int(x) != math.MaxInt64 || m.Int(y) != math.MinInt64 || m.Int(gap) != 5 {
			t.Errorf("%s: x = %d, y = %d, gap = %d", path, m.Int(x), m.Int(y), m.Int(gap))
		}
		expect(t, s, Unsat, f.Le(x, top))
	}
}
