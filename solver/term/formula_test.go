package term

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/big"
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

func TestMalformedReplies(t *testing.T) {
	f := NewFormula(Linear)
	vars := []Term{f.Bool(""), f.Int("")}
	const good = "((t1 true)\n (t2 (- 3)))"
	s := NewStream(f)
	if m, ok := s.ReadModel([]byte(good), vars); !ok || !m.Bool(vars[0]) || m.Int(vars[1]) != -3 {
		t.Error("a good model was misread")
	}
	bad := []string{good + " sat", "((t1 true))", "((t2 3) (t1 true))", "((t1 1) (t2 3))", strings.Replace(good, "3", "0.5", 1)}
	for n := range len(good) {
		bad = append(bad, good[:n])
	}
	for _, text := range bad {
		if _, ok := s.ReadModel([]byte(text), vars); ok {
			t.Errorf("accepted the model %q", text)
		}
	}
	for _, text := range []string{"", "(t1", "(t9)", "((not t1))", "(t1) t1", "((and t1))"} {
		if _, ok := s.ReadCore([]byte(text), vars[:1]); ok {
			t.Errorf("accepted the core %q", text)
		}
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
