package solver

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

var (
	solvers = []string{"z3", "cvc5"}
	logics  = map[string]Logic{"boolean": Boolean, "difference": Difference, "dense": DenseDifference, "linear": Linear}
)

var seeds = flag.Uint64("seeds", 12, "random sessions for each solver and logic")

func newPool(t testing.TB, config Config) *Pool {
	p := NewPool(config)
	t.Cleanup(p.Close)
	return p
}

func open(t testing.TB, p *Pool, f *Formula) *Session {
	t.Helper()
	s, err := p.Open(t.Context(), f)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

// A world has four Boolean variables and three integers from -1 to 2. Its 1024
// assignments are numbered, and each expression carries its value in every one,
// worked out without the package's help.
const assignments = 1 << 10

type expr struct {
	term  Term
	value [assignments]int64
}

type world struct {
	rng                   *rand.Rand
	f                     *Formula
	logic                 Logic
	boolVars, intVars     []*expr
	bools, ints, asserted []*expr
}

func tabulate(t Term, value func(i int) int64) *expr {
	e := &expr{term: t}
	for i := range e.value {
		e.value[i] = value(i)
	}
	return e
}

func predicate(t Term, holds func(i int) bool) *expr {
	return tabulate(t, func(i int) int64 {
		if holds(i) {
			return 1
		}
		return 0
	})
}

func newWorld(logic Logic, seed uint64) *world {
	f := NewFormula(logic)
	w := &world{rng: rand.New(rand.NewPCG(seed, 1)), f: f, logic: logic}
	for v, name := range []string{"", "and", "and", "1 |)\n\xff"} {
		w.boolVars = append(w.boolVars, predicate(f.Bool(name), func(i int) bool { return i>>v&1 == 1 }))
	}
	w.bools = append(slices.Clone(w.boolVars), predicate(False, func(int) bool { return false }))
	for v := 0; v < 3 && logic != Boolean; v++ {
		x := f.Int("x")
		f.Assert(f.And(f.Le(f.Const(-1), x), f.Lt(x, f.Const(3))))
		w.intVars = append(w.intVars, tabulate(x, func(i int) int64 { return int64(i>>(4+2*v)&3) - 1 }))
	}
	w.ints = slices.Clone(w.intVars)
	w.grow(25)
	return w
}

func (w *world) anyBool() *expr {
	e := w.bools[w.rng.IntN(len(w.bools))]
	if w.rng.IntN(2) == 0 {
		return e
	}
	return predicate(e.term.Not(), func(i int) bool { return e.value[i] == 0 })
}

func (w *world) anyInt() *expr { return w.ints[w.rng.IntN(len(w.ints))] }

func (w *world) grow(n int) {
	for range n {
		if w.logic == Boolean || w.rng.IntN(3) == 0 {
			w.bools = append(w.bools, w.connective())
			continue
		}
		w.ints = append(w.ints, w.arithmetic())
		w.bools = append(w.bools, w.comparison())
	}
}

func (w *world) connective() *expr {
	f, a, b, c := w.f, w.anyBool(), w.anyBool(), w.anyBool()
	switch w.rng.IntN(3) {
	case 0:
		return tabulate(f.And(a.term, b.term, c.term), func(i int) int64 { return a.value[i] & b.value[i] & c.value[i] })
	case 1:
		return tabulate(f.Or(a.term, b.term), func(i int) int64 { return a.value[i] | b.value[i] })
	}
	return predicate(f.Implies(a.term, b.term), func(i int) bool { return a.value[i] <= b.value[i] })
}

func (w *world) constant() *expr {
	k := w.rng.Int64N(7) - 3
	return tabulate(w.f.Const(k), func(int) int64 { return k })
}

func (w *world) sub(a, b *expr) *expr {
	return tabulate(w.f.Add(a.term, w.f.Scale(-1, b.term)), func(i int) int64 { return a.value[i] - b.value[i] })
}

func (w *world) arithmetic() *expr {
	a, b, k := w.anyInt(), w.constant(), w.constant()
	if w.logic == Linear {
		b = w.anyInt()
	}
	switch choice := w.rng.IntN(4); {
	case choice == 0:
		return k
	case choice == 1:
		return tabulate(w.f.Add(b.term, a.term), func(i int) int64 { return a.value[i] + b.value[i] })
	case choice == 2:
		return w.sub(a, b)
	case choice == 3 && w.logic == Linear:
		return tabulate(w.f.Scale(k.value[0], a.term), func(i int) int64 { return k.value[0] * a.value[i] })
	}
	return a
}

func (w *world) comparison() *expr {
	a, b := w.anyInt(), w.anyInt()
	if w.rng.IntN(4) == 0 {
		a, b = w.sub(w.intVars[w.rng.IntN(3)], b), w.constant()
	}
	switch w.rng.IntN(3) {
	case 0:
		return predicate(w.f.Le(a.term, b.term), func(i int) bool { return a.value[i] <= b.value[i] })
	case 1:
		return predicate(w.f.Lt(a.term, b.term), func(i int) bool { return a.value[i] < b.value[i] })
	}
	return predicate(w.f.Eq(a.term, b.term), func(i int) bool { return a.value[i] == b.value[i] })
}

func (w *world) some(n int) (exprs []*expr, terms []Term) {
	for range n {
		e := w.anyBool()
		exprs, terms = append(exprs, e), append(terms, e.term)
	}
	return exprs, terms
}

func count(exprs []*expr, i int) (n int64) {
	for _, e := range exprs {
		n += e.value[i]
	}
	return n
}

func (w *world) assertSomething() {
	if w.rng.IntN(8) == 0 {
		exprs, terms := w.some(w.rng.IntN(4))
		w.f.AtMostOne(terms...)
		w.asserted = append(w.asserted, predicate(True, func(i int) bool { return count(exprs, i) <= 1 }))
		return
	}
	exprs, terms := w.some(1 + w.rng.IntN(3))
	w.f.Clause(terms...)
	w.asserted = append(w.asserted, predicate(True, func(i int) bool { return count(exprs, i) > 0 }))
}

func (w *world) bruteForce(assume []*expr) Status {
	all := slices.Concat(w.asserted, assume)
	for i := range assignments {
		if count(all, i) == int64(len(all)) {
			return Sat
		}
	}
	return Unsat
}

// checkModel compares every term, old and new, with its table.
func (w *world) checkModel(t *testing.T, m *Model, assume []*expr) {
	t.Helper()
	i := 0
	for v, e := range w.boolVars {
		if m.Bool(e.term) {
			i |= 1 << v
		}
	}
	for v, e := range w.intVars {
		i |= int(m.Int(e.term)+1) << (4 + 2*v)
	}
	if all := slices.Concat(w.asserted, assume); count(all, i) != int64(len(all)) {
		t.Fatal("the model breaks an assertion or assumption")
	}
	w.grow(2)
	for _, e := range w.bools {
		if m.Bool(e.term) != (e.value[i] == 1) {
			t.Fatalf("Bool(%d) is wrong", e.term)
		}
	}
	for _, e := range w.ints {
		if got := m.Int(e.term); got != e.value[i] {
			t.Fatalf("Int(%d) = %d, want %d", e.term, got, e.value[i])
		}
	}
}

func (w *world) checkCore(t *testing.T, core []Term, assume []*expr) {
	t.Helper()
	var kept []*expr
	for _, term := range core {
		at := slices.IndexFunc(assume, func(e *expr) bool { return e.term == term })
		if at < 0 {
			t.Fatalf("core %v has a term that was not assumed", core)
		}
		kept = append(kept, assume[at])
	}
	if w.bruteForce(kept) != Unsat {
		t.Fatalf("core %v is satisfiable", core)
	}
}

func (w *world) query(t *testing.T, s *Session) Status {
	t.Helper()
	assume, terms := w.some(w.rng.IntN(4))
	ask, wantCore := s.Check, w.rng.IntN(2) == 0
	if wantCore {
		ask = s.Core
	}
	answer, err := ask(t.Context(), terms...)
	if want := w.bruteForce(assume); err != nil || answer.Status != want {
		t.Fatalf("got %v (%s), %v; want %v", answer.Status, answer.Reason, err, want)
	}
	if answer.Status == Sat {
		w.checkModel(t, answer.Model, assume)
	} else if wantCore {
		w.checkCore(t, answer.Core, assume)
	}
	return answer.Status
}

// play makes random moves in a session, and tallies the verdicts.
func (w *world) play(t *testing.T, s *Session, tally map[Status]int) {
	var scopes []int
	for range 30 {
		switch move := w.rng.IntN(7); {
		case move == 0:
			s.Push()
			scopes = append(scopes, len(w.asserted))
		case move == 1 && len(scopes) > 0:
			s.Pop()
			w.asserted, scopes = w.asserted[:scopes[len(scopes)-1]], scopes[:len(scopes)-1]
		case move < 4:
			w.assertSomething()
		default:
			tally[w.query(t, s)]++
		}
	}
}

func TestSessionsAgreeWithBruteForce(t *testing.T) {
	for _, path := range solvers {
		pool := newPool(t, Config{Path: path})
		for name, logic := range logics {
			t.Run(path+"/"+name, func(t *testing.T) {
				tally := map[Status]int{}
				for seed := range *seeds {
					t.Log("seed", seed)
					w := newWorld(logic, seed)
					s := open(t, pool, w.f)
					w.play(t, s, tally)
					s.Close()
				}
				if tally[Sat] < 10 || tally[Unsat] < 10 {
					t.Errorf("one verdict is rare: %v", tally)
				}
			})
		}
	}
}

func runScript(t *testing.T, path string, script []byte) string {
	t.Helper()
	args := map[string][]string{"z3": {"-in"}, "cvc5": {"--lang=smt2", "--strict-parsing"}}[path]
	cmd := exec.CommandContext(t.Context(), path, args...)
	cmd.Stdin = bytes.NewReader(script)
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s\n%s", path, err, out, script)
	}
	return strings.Join(strings.Fields(string(out)), " ")
}

func TestScriptsAgreeWithBruteForce(t *testing.T) {
	var scripts bytes.Buffer
	var verdicts []string
	for seed := range 4 * *seeds {
		w := newWorld(Logic(seed%4), seed)
		for range 5 {
			w.f.Comment("x\n(assert false)\r(assert false)\x00\xff\u2028(exit)")
			w.assertSomething()
		}
		if err := w.f.WriteScript(&scripts); err != nil {
			t.Fatal(err)
		}
		fmt.Fprintln(&scripts, "(reset)")
		verdicts = append(verdicts, w.bruteForce(nil).String())
	}
	if !slices.Contains(verdicts, "sat") || !slices.Contains(verdicts, "unsat") {
		t.Fatalf("one verdict is missing: %v", verdicts)
	}
	for _, path := range solvers {
		if got, want := runScript(t, path, scripts.Bytes()), strings.Join(verdicts, " "); got != want {
			t.Errorf("%s: got %s\nwant %s", path, got, want)
		}
	}
}
