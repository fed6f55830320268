package solver

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/big"
	"math/bits"
	"strings"
	"testing"
)

func script(t *testing.T, f *Formula) string {
	t.Helper()
	var b bytes.Buffer
	if err := f.WriteScript(&b); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestEqualExpressionsAreOneTerm(t *testing.T) {
	f := NewFormula(Linear)
	a, b, x, y := f.Bool("a"), f.Bool("b"), f.Int("x"), f.Int("y")
	early := f.And(a, b)
	for k := range int64(1000) { // the table grows several times
		f.Le(x, f.Const(k))
	}
	for name, pair := range map[string][2]Term{
		"order and repeats": {f.And(b, True, a, b), early},
		"De Morgan":         {f.Or(a.Not(), b.Not()), early.Not()},
		"contradiction":     {f.And(a, b, a.Not()), False},
		"empty":             {f.And(), f.Or().Not()},
		"one atom a pair":   {f.Lt(x, y), f.Le(y, x).Not()},
		"symmetry":          {f.Eq(x, y), f.Eq(y, x)},
		"offsets cancel":    {f.Add(f.Add(x, f.Const(2)), f.Const(-2)), x},
		"offsets compare":   {f.Lt(x, f.Add(f.Const(1), x)), True},
		"constants":         {f.Scale(3, f.Add(f.Const(2), f.Const(-7))), f.Const(-15)},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s: %d != %d", name, pair[0], pair[1])
		}
	}
}

func TestScriptText(t *testing.T) {
	f := NewFormula(Difference)
	a, x, y := f.Bool("is ok"), f.Int("x"), f.Int("x")
	shared := f.Le(x, f.Add(y, f.Const(-1)))
	f.Comment("first\nsecond")
	f.Clause(a, False, shared)
	f.Comment("third")
	f.Assert(f.Implies(shared, a))
	want := `(set-logic QF_LIA)
; first
; second
(declare-const is_ok_1 Bool)
(declare-const x_2 Int)
(declare-const x_3 Int)
(declare-const t6 Bool)
(assert (= t6 (<= x_2 (+ x_3 (- 1)))))
(assert (or is_ok_1 t6))
; third
(assert (or is_ok_1 (not t6)))
(check-sat)
`
	if got := script(t, f); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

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

func TestDeepTermsPrintSmallAndShallow(t *testing.T) {
	const levels = 50_000
	for uses := 1; uses <= 2; uses++ {
		f := NewFormula(Boolean)
		f.Assert(chain(f, levels, uses))
		text := script(t, f)
		depth, deepest := 0, 0
		for _, c := range text {
			switch c {
			case '(':
				depth++
				deepest = max(deepest, depth)
			case ')':
				depth--
			}
		}
		if deepest > 3*maxDepth || len(text) > 300*levels {
			t.Errorf("%d uses: %d bytes, nested %d deep", uses, len(text), deepest)
		}
	}
}

type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestWriteErrorIsReported(t *testing.T) {
	f := NewFormula(Boolean)
	f.Assert(chain(f, 10_000, 2))
	if err := f.WriteScript(brokenWriter{}); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v", err)
	}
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
	for _, n := range []int{0, 1, 3, maxPairwise, maxPairwise + 1, 10} {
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

func TestCheckedArithmetic(t *testing.T) {
	edges := []int64{math.MinInt64, math.MinInt64 + 1, -1 << 32, -2, -1, 0, 1, 2, 1 << 31, math.MaxInt64}
	for _, a := range edges {
		for _, b := range edges {
			check := func(name string, fast func(a, b int64) (int64, bool), exact func(z, a, b *big.Int) *big.Int) {
				want := exact(new(big.Int), big.NewInt(a), big.NewInt(b))
				if got, ok := fast(a, b); ok != want.IsInt64() || ok && got != want.Int64() {
					t.Errorf("%d %s %d = %d, %v; want %v", a, name, b, got, ok, want)
				}
			}
			check("+", checkedAdd, (*big.Int).Add)
			check("*", checkedMul, (*big.Int).Mul)
		}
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

func TestMalformedReplies(t *testing.T) {
	f := NewFormula(Linear)
	vars := []Term{f.Bool(""), f.Int("")}
	const good = "((t1 true)\n (t2 (- 3)))"
	if m := newModel(f); parseValues([]byte(good), vars, m) != nil || !m.Bool(vars[0]) || m.Int(vars[1]) != -3 {
		t.Error("a good model was misread")
	}
	bad := []string{good + " sat", "((t1 true))", "((t2 3) (t1 true))", "((t1 1) (t2 3))", strings.Replace(good, "3", "0.5", 1)}
	for n := range len(good) {
		bad = append(bad, good[:n])
	}
	for _, text := range bad {
		if parseValues([]byte(text), vars, newModel(f)) == nil {
			t.Errorf("accepted the model %q", text)
		}
	}
	for _, text := range []string{"", "(t1", "(t9)", "((not t1))", "(t1) t1", "((and t1))"} {
		if _, err := parseCore([]byte(text), vars[:1]); err == nil {
			t.Errorf("accepted the core %q", text)
		}
	}
}
