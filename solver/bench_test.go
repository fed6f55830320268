package solver

import (
	"io"
	"math/rand/v2"
	"testing"
)

// easyClauses returns n satisfiable clauses over n/2 variables.
func easyClauses(n int) *Formula {
	f, rng := NewFormula(Boolean), rand.New(rand.NewPCG(1, 1))
	randomClauses(f, rng, randomAtoms(f, Boolean, rng, n/2), n)
	return f
}

func solve(b *testing.B, pool *Pool, f *Formula) {
	if answer, err := pool.Solve(b.Context(), f); err != nil || answer.Status != Sat {
		b.Fatalf("got %v, %v", answer.Status, err)
	}
}

func BenchmarkBuildMillionClauses(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		easyClauses(1_000_000)
	}
}

func BenchmarkBuildMillionTerms(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		chain(NewFormula(Boolean), 250_000, 1)
	}
}

func BenchmarkPrintMillionClauses(b *testing.B) {
	f := easyClauses(1_000_000)
	b.ReportAllocs()
	for b.Loop() {
		if err := f.WriteScript(io.Discard); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkSolve100kClauses(b *testing.B) {
	pool, f := newPool(b, Config{}), easyClauses(100_000)
	for b.Loop() {
		solve(b, pool, f)
	}
}

func BenchmarkFirstQuery(b *testing.B) {
	f := easyClauses(10)
	for b.Loop() {
		pool := NewPool(Config{})
		solve(b, pool, f)
		pool.Close()
	}
}

func BenchmarkLaterQuery(b *testing.B) {
	pool, f := newPool(b, Config{}), easyClauses(10)
	solve(b, pool, f)
	for b.Loop() {
		solve(b, pool, f)
	}
}

func BenchmarkIncrementalQuery(b *testing.B) {
	s := open(b, newPool(b, Config{}), easyClauses(10))
	for b.Loop() {
		expect(b, s, Sat)
	}
}
