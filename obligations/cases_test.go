package obligations_test

import (
	"flag"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/obligations"
	"github.com/qproof/qproof/solver"
)

// These turn the seeded tests into a longer hunt.
var (
	seed  = flag.Uint64("seed", 1, "seed of the random histories")
	extra = flag.Int("extra", 0, "operations to add to the size of each random history")
	scale = flag.Int("scale", 1, "factor on the number of random histories")
)

var engines = []obligations.Engine{obligations.Auto, obligations.SMT}

// cases returns how many random cases to try, given the number for a full run.
func cases(n int) int {
	if testing.Short() {
		n /= 8
	}
	return n * *scale
}

// histories yields seeded histories, with values from one of the alphabets.
// Alphabet 0 stands for distinct values.
func histories(n, size int, alphabets ...int) iter.Seq[*history.History] {
	return func(yield func(*history.History) bool) {
		r := rand.New(rand.NewPCG(*seed, uint64(n)))
		for range cases(n) {
			h := generate.Small(r, generate.SmallConfig{
				Operations: size + *extra, Values: alphabets[r.IntN(len(alphabets))],
				Pending: r.IntN(4) > 0, EqualTimes: true, Empties: r.IntN(8) > 0,
			})
			if r.IntN(3) == 0 {
				blur(r, h)
			}
			if r.IntN(4) == 0 {
				stretch(h)
			}
			if !yield(h) {
				return
			}
		}
	}
}

// blur makes a few operations long, so that others nest within them.
func blur(r *rand.Rand, h *history.History) {
	for range 3 {
		op, other := &h.Ops[r.IntN(len(h.Ops))], h.Ops[r.IntN(len(h.Ops))]
		op.Call, op.Return = min(op.Call, other.Call), max(op.Return, other.Call)
	}
}

// stretch moves the first and the last time to the ends of their range.
func stretch(h *history.History) {
	first, last := int64(math.MaxInt64), int64(math.MinInt64)
	for _, op := range h.Ops {
		if first, last = min(first, op.Call), max(last, op.Call); !op.Pending {
			last = max(last, op.Return)
		}
	}
	for i := range h.Ops {
		for _, t := range []*int64{&h.Ops[i].Call, &h.Ops[i].Return} {
			switch *t {
			case first:
				*t = math.MinInt64
			case last:
				*t = math.MaxInt64
			}
		}
	}
}

// sequential reads operations that run one after another: "+a" enqueues a, "-a"
// dequeues it, "-" finds the queue empty, "?" is a pending dequeue and "+a?" a pending enqueue.
func sequential(text string) *history.History {
	h := new(history.History)
	for n, word := range strings.Fields(text) {
		word, pending := strings.CutSuffix(word, "?")
		op := history.Op{Kind: history.Deq, Call: int64(n), Return: int64(n), Pending: pending}
		if strings.HasPrefix(word, "+") {
			op.Kind = history.Enq
		}
		if len(word) > 1 {
			op.Value = h.Values.String(word[1:])
		}
		h.Add(op)
	}
	return h
}

func show(h *history.History) string {
	var b strings.Builder
	for i, op := range h.Ops {
		fmt.Fprintf(&b, "\n  %d: %s [%d, %d] pending=%t", i, h.Describe(history.Index(i)), op.Call, op.Return, op.Pending)
	}
	return b.String()
}

func newPool(t *testing.T, path string) *solver.Pool {
	pool := solver.NewPool(solver.Config{Path: path})
	t.Cleanup(pool.Close)
	return pool
}

func check(t *testing.T, h *history.History, o obligations.Options) obligations.Result {
	t.Helper()
	r, err := obligations.Check(t.Context(), h, o)
	if err != nil {
		t.Fatalf("engine %s, allowing %v: %v%s", o.Engine, o.Allow, err, show(h))
	}
	return r
}

// A tally guards against a property that holds only because its cases are dull.
type tally map[string]int

func (c tally) require(t *testing.T, least int, names ...string) {
	t.Helper()
	t.Log(c)
	for _, name := range names {
		if c[name] < least {
			t.Errorf("only %d cases of %q, want %d", c[name], name, least)
		}
	}
}
