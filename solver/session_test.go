package solver

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

func expect(t testing.TB, s *Session, want Status, assume ...Term) Answer {
	t.Helper()
	answer, err := s.Check(t.Context(), assume...)
	if err != nil || answer.Status != want {
		t.Fatalf("got %v (%s), %v; want %v", answer.Status, answer.Reason, err, want)
	}
	return answer
}

// pigeons asserts that holes+1 pigeons fit, one to a hole. With 15 holes no
// solver refutes that in a test's lifetime.
func pigeons(f *Formula, holes int) *Formula {
	in := make([][]Term, holes)
	for range holes + 1 {
		var somewhere []Term
		for h := range in {
			v := f.Bool("")
			somewhere, in[h] = append(somewhere, v), append(in[h], v)
		}
		f.Clause(somewhere...)
	}
	for _, hole := range in {
		f.AtMostOne(hole...)
	}
	return f
}

func (p *Pool) running() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return len(p.live)
}

func TestVersion(t *testing.T) {
	for path, want := range map[string]string{"": "Z3 ", "cvc5": "cvc5 "} {
		got, err := newPool(t, Config{Path: path}).Version(t.Context())
		if err != nil || !strings.HasPrefix(got, want) || !strings.Contains(got, ".") {
			t.Errorf("%q: got %q, %v", path, got, err)
		}
	}
}

func TestMissingSolver(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for _, path := range []string{"", "no/such/solver", t.TempDir()} {
		_, err := newPool(t, Config{Path: path}).Solve(t.Context(), NewFormula(Boolean))
		if !errors.Is(err, ErrNotFound) || !strings.Contains(err.Error(), "install z3") {
			t.Errorf("%q: got %v", path, err)
		}
	}
}

func TestProcessesAreReused(t *testing.T) {
	pool := newPool(t, Config{})
	first := open(t, pool, pigeons(NewFormula(Boolean), 2))
	first.Push()
	expect(t, first, Unsat)
	proc := first.proc
	first.Close()
	second := open(t, pool, NewFormula(Linear))
	expect(t, second, Sat)
	if second.proc != proc {
		t.Error("the idle process was not reused")
	}
	if _, err := first.Check(t.Context()); !errors.Is(err, errSessionClosed) {
		t.Errorf("a closed session answered: %v", err)
	}
}

func TestConcurrentSolving(t *testing.T) {
	const workers = 4
	pool, f := newPool(t, Config{}), pigeons(NewFormula(Boolean), 3)
	var wg sync.WaitGroup
	for range workers {
		wg.Go(func() {
			for range 5 {
				if answer, err := pool.Solve(t.Context(), f); err != nil || answer.Status != Unsat {
					t.Errorf("got %v, %v", answer.Status, err)
				}
			}
		})
	}
	wg.Wait()
	if n := pool.running(); n > workers {
		t.Errorf("%d processes for %d workers", n, workers)
	}
}

func TestSessionSurvivesTimeout(t *testing.T) {
	for _, path := range solvers {
		pool, f := newPool(t, Config{Path: path}), NewFormula(Boolean)
		a := f.Bool("a")
		s := open(t, pool, f)
		s.Push()
		f.Assert(a)
		s.Push()
		pigeons(f, 15)
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		answer, err := s.Check(ctx)
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) || answer.Status != Unknown || pool.running() != 0 {
			t.Fatalf("%s: got %v, %v, with %d running", path, answer.Status, err, pool.running())
		}
		s.Pop()
		expect(t, s, Unsat, a.Not())
		s.Pop()
		expect(t, s, Sat, a.Not())
	}
}

func TestClosingThePoolEndsQueries(t *testing.T) {
	pool := newPool(t, Config{})
	s := open(t, pool, pigeons(NewFormula(Boolean), 15))
	time.AfterFunc(50*time.Millisecond, pool.Close)
	for range 2 {
		if _, err := s.Check(t.Context()); !errors.Is(err, errPoolClosed) {
			t.Errorf("got %v", err)
		}
	}
}

func TestCoreOfOppositeAssumptions(t *testing.T) {
	f := NewFormula(Boolean)
	a, b := f.Bool("a"), f.Bool("b")
	both := f.And(a, b)
	f.Assert(both)
	answer, err := open(t, newPool(t, Config{}), f).Core(t.Context(), a, a.Not(), both)
	if err != nil || answer.Status != Unsat || !slices.Contains(answer.Core, a.Not()) {
		t.Errorf("got %+v, %v", answer, err)
	}
}

func TestMisplacedPop(t *testing.T) {
	pool, f := newPool(t, Config{}), NewFormula(Boolean)
	s, other := open(t, pool, f), open(t, pool, f)
	s.Push()
	f.Assert(False)
	expect(t, other, Unsat)
	s.Pop()
	if _, err := other.Check(t.Context()); err == nil || !strings.Contains(err.Error(), "another session") {
		t.Errorf("a session answered from dropped assertions: %v", err)
	}
	s.Pop()
	if _, err := s.Check(t.Context()); err == nil || !strings.Contains(err.Error(), "Pop without Push") {
		t.Errorf("got %v", err)
	}
}

func TestMemoryLimit(t *testing.T) {
	f := NewFormula(Boolean)
	f.Assert(chain(f, 100_000, 2))
	for _, limit := range []int64{1, 48 << 20} {
		answer, err := newPool(t, Config{Memory: limit}).Solve(t.Context(), f)
		if err != nil || answer.Status != Unknown || !strings.Contains(answer.Reason, "memory") {
			t.Errorf("limit %d: got %v (%s), %v", limit, answer.Status, answer.Reason, err)
		}
	}
}

// randomClauses asserts n clauses of three literals.
func randomClauses(f *Formula, rng *rand.Rand, atoms []Term, n int) {
	literal := func() Term { return atoms[rng.IntN(len(atoms))] ^ Term(rng.IntN(2)) }
	for range n {
		f.Clause(literal(), literal(), literal())
	}
}

// randomAtoms returns variables, or comparisons between unbounded integers.
func randomAtoms(f *Formula, logic Logic, rng *rand.Rand, n int) []Term {
	atoms := make([]Term, n)
	if logic == Boolean {
		for i := range atoms {
			atoms[i] = f.Bool("")
		}
		return atoms
	}
	ints := []Term{f.Const(0)}
	for range n / 4 {
		ints = append(ints, f.Int(""))
	}
	for i := range atoms {
		x, y := ints[rng.IntN(len(ints))], ints[rng.IntN(len(ints))]
		atoms[i] = f.Le(x, f.Add(y, f.Const(rng.Int64N(3)-1)))
	}
	return atoms
}

// verdicts adds batches of clauses until few are satisfiable.
func verdicts(t *testing.T, pool *Pool, logic Logic, seed uint64) string {
	f, rng := NewFormula(logic), rand.New(rand.NewPCG(seed, 2))
	s := open(t, pool, f)
	defer s.Close()
	atoms := randomAtoms(f, logic, rng, 80)
	var all []string
	for range 8 {
		randomClauses(f, rng, atoms, 40)
		s.Push()
		randomClauses(f, rng, atoms, 40)
		answer, err := s.Check(t.Context(), atoms[:rng.IntN(3)]...)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, answer.Status.String())
		s.Pop()
	}
	return strings.Join(all, " ")
}

func TestSolversAgreeBeyondBruteForce(t *testing.T) {
	z3, cvc5 := newPool(t, Config{}), newPool(t, Config{Path: "cvc5"})
	for name, logic := range logics {
		for seed := range 1 + *seeds/12 {
			if a, b := verdicts(t, z3, logic, seed), verdicts(t, cvc5, logic, seed); a != b || strings.Contains(a, "unknown") {
				t.Errorf("%s, seed %d:\nZ3   %s\ncvc5 %s", name, seed, a, b)
			}
		}
	}
}
