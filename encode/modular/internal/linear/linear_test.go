package linear

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/qproof/qproof/solver"
)

var names = []string{"x", "y", "z"}

// everyPoint gives x, y and z each value from -2 to 2.
var everyPoint = func() (all [][]int64) {
	for n := range int64(125) {
		all = append(all, []int64{n%5 - 2, n/5%5 - 2, n/25 - 2})
	}
	return all
}()

func number(name string) int { return slices.Index(names, name) }

// An oracle is an Expr or a Literal beside its meaning, worked out without the package.
type oracle[T, V any] struct {
	built T
	at    func(point []int64) V
}

func randomExpr(r *rand.Rand, depth int) oracle[Expr, int64] {
	type o = oracle[Expr, int64]
	k, n := r.Int64N(5)-2, r.IntN(len(names))
	if depth == 0 && r.IntN(3) == 0 {
		return o{Const(k), func([]int64) int64 { return k }}
	} else if depth == 0 {
		return o{Var(names[n]), func(p []int64) int64 { return p[n] }}
	}
	a, b := randomExpr(r, depth-1), randomExpr(r, r.IntN(depth))
	return []o{
		{a.built.Plus(b.built), func(p []int64) int64 { return a.at(p) + b.at(p) }},
		{a.built.Minus(b.built), func(p []int64) int64 { return a.at(p) - b.at(p) }},
		{a.built.Times(k), func(p []int64) int64 { return k * a.at(p) }},
		{a.built.With(Substitution{names[n]: b.built}), func(p []int64) int64 {
			moved := slices.Clone(p)
			moved[n] = b.at(p)
			return a.at(moved)
		}},
	}[r.IntN(4)]
}

func randomLiteral(r *rand.Rand, depth int) oracle[Literal, bool] {
	a, b := randomExpr(r, depth), randomExpr(r, depth)
	return []oracle[Literal, bool]{
		{Le(a.built, b.built), func(p []int64) bool { return a.at(p) <= b.at(p) }},
		{Lt(a.built, b.built), func(p []int64) bool { return a.at(p) < b.at(p) }},
		{Eq(a.built, b.built), func(p []int64) bool { return a.at(p) == b.at(p) }},
		{Ne(a.built, b.built), func(p []int64) bool { return a.at(p) != b.at(p) }},
	}[r.IntN(4)]
}

func value(a Expr, p []int64) int64   { return a.Numbered(number).Eval(p) }
func holds(l Literal, p []int64) bool { return l.Numbered(number).Holds(p) }

func TestExprsAgreeWithBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		a, b := randomExpr(r, 3), randomExpr(r, 1)
		left, right := a.built.Sides()
		same, depends := true, false
		for _, p := range everyPoint {
			if value(a.built, p) != a.at(p) || value(left, p)-value(right, p) != a.at(p) {
				t.Fatalf("%v, with the sides %v and %v, is not %d at %v", a.built, left, right, a.at(p), p)
			}
			same, depends = same && a.at(p) == b.at(p), depends || a.at(p) != a.at([]int64{0, p[1], p[2]})
		}
		if a.built.Same(b.built) != same || a.built.Mentions("x") != depends {
			t.Fatalf("%v or %v is not in normal form", a.built, b.built)
		}
	}
}

func TestGuardsAgreeWithBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	refuted := 0
	for range 1000 {
		a, b, c := randomLiteral(r, 0), randomLiteral(r, 0), randomLiteral(r, 1)
		g, possible := Guard(nil).And(a.built, b.built.Not(), c.built)
		swapped, _ := g.With(Substitution{"x": Var("y"), "y": Var("x")})
		if !possible {
			refuted++
		}
		for _, p := range everyPoint {
			all := func(g Guard, p []int64) bool {
				return possible && !slices.ContainsFunc(g, func(l Literal) bool { return !holds(l, p) })
			}
			if want := a.at(p) && !b.at(p) && c.at(p); all(g, p) != want || all(swapped, []int64{p[1], p[0], p[2]}) != want {
				t.Fatalf("%v and not %v and %v became %v, which is wrong at %v", a.built, b.built, c.built, g, p)
			}
		}
	}
	if refuted < 50 || refuted > 950 {
		t.Errorf("%d of 1000 guards were refuted", refuted)
	}
}

func TestGuardSeesOppositeLiterals(t *testing.T) {
	x, y := Var("x"), Var("y")
	for _, pair := range [][2]Literal{{Lt(x, y), Le(y, x)}, {Eq(x, y), Ne(y, x)}, {Is("x", 1), Ne(x.Plus(y), y.Plus(Const(1)))}} {
		if _, possible := Guard(nil).And(pair[:]...); possible {
			t.Errorf("%v passes for possible", pair)
		}
	}
}

func TestSafeRanges(t *testing.T) {
	for _, c := range []struct {
		a          Expr
		in64, in32 bool
	}{
		{Const(-1 << 24), true, true}, {Const(1<<24 + 1), true, false}, {Const(1 << 31), true, false},
		{Const(1<<31 + 1), false, false}, {Const(math.MinInt64), false, false},
		{Var("x").Times(-1 << 16), true, true}, {Var("x").Times(1<<16 + 1), false, false},
	} {
		if c.a.SafeIn64Bits() != c.in64 || c.a.SafeIn32Bits() != c.in32 {
			t.Errorf("%v: want %v and %v", c.a, c.in64, c.in32)
		}
	}
}

func TestTermsAgreeWithBruteForce(t *testing.T) {
	pool, r := solver.NewPool(solver.Config{}), rand.New(rand.NewPCG(1, 3))
	defer pool.Close()
	for range 10 {
		f, p := solver.NewFormula(solver.Linear), everyPoint[r.IntN(len(everyPoint))]
		terms := NewTranslator(f)
		for n, name := range names {
			f.Assert(terms.Literal(Is(name, p[n])))
		}
		answer, err := pool.Solve(t.Context(), f)
		if err != nil || answer.Status != solver.Sat {
			t.Fatal(answer.Status, err)
		}
		for range 100 {
			a, l := randomExpr(r, 3), randomLiteral(r, 2)
			if answer.Model.Int(terms.Expr(a.built)) != a.at(p) || answer.Model.Bool(terms.Literal(l.built)) != l.at(p) {
				t.Fatalf("the term for %v or for %v is wrong at %v", a.built, l.built, p)
			}
		}
	}
}
