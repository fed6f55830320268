package queuetest_test

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/qproof/qproof/obligations/queuetest"
)

// fakeT stands in for *testing.T, and keeps the failure.
type fakeT struct{ failure string }

func (*fakeT) Helper()                             {}
func (*fakeT) Context() context.Context            { return context.Background() }
func (*fakeT) Logf(string, ...any)                 {}
func (t *fakeT) Fatalf(format string, args ...any) { t.failure = fmt.Sprintf(format, args...) }

func (t *fakeT) saved() string {
	_, path, _ := strings.Cut(t.failure, "The history is saved in ")
	return path
}

func ExampleStress() {
	t := new(fakeT) // in a test, its *testing.T

	ch := make(chan int, 16)
	queuetest.Stress(t, func(v int) { ch <- v }, func() (int, bool) { return <-ch, true })

	fmt.Println("failed:", t.failure != "")
	// Output: failed: false
}

// This queue reads its head and removes it under separate holds of its lock.
func ExampleStress_faulty() {
	t := new(fakeT)

	q := new(locked)
	queuetest.Stress(t, q.push, q.peekThenPop)

	fmt.Println(strings.Contains(t.failure, "NOT linearizable"), os.Remove(t.saved()))
	// Output: true <nil>
}

func ExampleStressWith() {
	t := new(fakeT)

	q := new(locked)
	queuetest.StressWith(t, q.push, q.peekThenPop, queuetest.Options{Consumers: 1})

	fmt.Println("failed:", t.failure != "")
	// Output: failed: false
}
