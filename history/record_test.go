package history_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/obligations"
)

func ExampleRecorder() {
	ch := make(chan string, 1)
	var r history.Recorder[string]
	c := r.Client() // one for each goroutine

	for _, v := range []string{"a", "b"} {
		call := c.StartEnqueue(v)
		select {
		case ch <- v:
			call.Done()
		default:
			call.Discard() // full: it certainly did not happen
		}
	}
	c.Dequeue(func() (string, bool) { return <-ch, true })

	h, err := r.History()
	if err != nil {
		fmt.Println(err)
		return
	}
	for i := range h.Ops {
		fmt.Println(h.Describe(history.Index(i)))
	}
	// Output:
	// enq "a"
	// deq -> "a"
}

func TestRecorderOutcomes(t *testing.T) {
	var r history.Recorder[int]
	c := r.Client()
	late := c.StartDequeue()
	func() {
		defer func() { _ = recover() }()
		c.Enqueue(1, func(int) { panic("broken") })
	}()
	c.StartDequeue().Discard()
	c.Dequeue(func() (int, bool) { return 7, false })
	expect := func(want ...string) {
		t.Helper()
		h, err := r.History()
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, op := range h.Ops {
			got = append(got, fmt.Sprintf("%s %s %t", op.Kind, h.Values.Text(op.Value), op.Pending))
		}
		if !slices.Equal(got, want) || h.Validate() != nil {
			t.Errorf("got %q (%v), want %q", got, h.Validate(), want)
		}
	}
	expect("deq null true", "enq 1 true", "deq null false")
	late.Took(0)
	late.Discard()
	expect("deq 0 false", "enq 1 true", "deq null false")
}

func TestCutsOfARunningChannelAreLinearizable(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for range 20 {
		var r history.Recorder[int]
		var wg sync.WaitGroup
		ch := make(chan int, 2)
		for client := range 8 {
			wg.Go(func() {
				c := r.Client()
				for i := range 300 {
					if client%2 == 0 {
						c.Enqueue(i*8+client, func(v int) { ch <- v })
					} else {
						c.Dequeue(func() (int, bool) { return <-ch, true })
					}
				}
			})
		}
		for size := 0; size < 8*300; runtime.Gosched() {
			h, err := r.History()
			if err != nil {
				t.Fatal(err)
			}
			if result, err := obligations.Check(t.Context(), h, obligations.Options{}); err != nil || !result.Accepted {
				t.Fatalf("a cut of %d operations: %v, %v", len(h.Ops), result.Violation, err)
			}
			size = len(h.Ops)
		}
		wg.Wait()
	}
}

func TestGoValuesStayApart(t *testing.T) {
	type hidden struct{ a, _, b int }
	namesake := func() any {
		type hidden struct{ a, b int }
		return hidden{1, 2}
	}
	p, q := new(int), new(int)
	all := func() []any {
		return []any{
			nil, "nil", "null", (*int)(nil), p, q, 1, int64(1), 1.0, float32(1), "1", true, 1i,
			hidden{a: 1, b: 2}, hidden{a: 1, b: 3}, namesake(), struct{}{}, struct{ b []byte }{[]byte("x")},
			math.NaN(), math.Inf(1), math.Inf(-1), 0.0, math.Copysign(0, -1), 1e300, "\xff", "\xfe", "\ufffd",
			[]string{"\xff"}, []string{"\xfe"}, uint64(math.MaxUint64), uint64(math.MaxUint64 - 1),
			[]byte(nil), []byte{}, []byte{0xff}, []any{nil}, []any{}, [1]int{1},
			map[int]int(nil), map[int]int{}, map[any]int{1: 1, "1": 2, 3: 3}, map[any]int{1: 2, "1": 1, 3: 3},
		}
	}
	var values history.Values
	for range 2 {
		for i, v := range all() {
			if got, err := history.ValueOf(&values, v); err != nil || int(got) != i+1 {
				t.Fatalf("%#v is value %d (%v), want %d", v, got, err, i+1)
			}
		}
	}
}

func TestRecorderRefusesWhatCannotBeCompared(t *testing.T) {
	cycle := []any{nil, nil}
	cycle[0], cycle[1] = cycle, cycle
	for i, v := range []any{cycle, func() {}} {
		var r history.Recorder[any]
		r.Client().StartEnqueue(v)
		if _, err := r.History(); err == nil {
			t.Errorf("value %d was accepted", i)
		}
	}
}

func BenchmarkRecorder(b *testing.B) {
	for b.Loop() {
		c := new(history.Recorder[int]).Client()
		for i := range 1000 {
			c.StartEnqueue(i).Done()
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/1000, "ns/operation")
}
