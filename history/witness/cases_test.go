package witness_test

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/qproof/qproof/history"
	"github.com/qproof/qproof/history/generate"
	"github.com/qproof/qproof/history/witness"
)

// histories yields n seeded histories of up to size operations.
func histories(n, size int, alphabets ...int) iter.Seq2[*rand.Rand, *history.History] {
	return func(yield func(*rand.Rand, *history.History) bool) {
		r := rand.New(rand.NewPCG(uint64(n), uint64(size)))
		for range n {
			h := generate.Small(r, generate.SmallConfig{
				Operations: size, Values: alphabets[r.IntN(len(alphabets))],
				Pending: r.IntN(2) == 0, EqualTimes: true, Empties: true,
			})
			if r.IntN(3) == 0 {
				scatter(r, h)
			}
			if r.IntN(3) == 0 {
				stretch(h)
			}
			if !yield(r, h) {
				return
			}
		}
	}
}

// scatter draws the times afresh from a few, so that many are equal.
func scatter(r *rand.Rand, h *history.History) {
	for i := range h.Ops {
		op := &h.Ops[i]
		if op.Call = r.Int64N(6); !op.Pending {
			op.Return = op.Call + r.Int64N(3)
		}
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

// safeMatches returns every safe mapping of every completion of h.
func safeMatches(h *history.History) []witness.Match {
	matches := []witness.Match{witness.NewMatch(h)}
	for d, op := range h.Ops {
		if op.Kind == history.Enq || op.Empty() {
			continue
		}
		var longer []witness.Match
		for _, m := range matches {
			for e := witness.Unused; int(e) < len(m); e++ {
				if e < 0 && op.Pending || e >= 0 && h.Ops[e].Kind == history.Enq &&
					!slices.Contains(m, e) && (op.Pending || op.Value == h.Ops[e].Value) {
					m[d] = e
					longer = append(longer, slices.Clone(m))
				}
			}
		}
		matches = longer
	}
	return matches
}

// someMatches returns a few safe mappings, and a few that are most likely not.
func someMatches(r *rand.Rand, h *history.History) []witness.Match {
	matches := safeMatches(h)
	r.Shuffle(len(matches), func(i, j int) { matches[i], matches[j] = matches[j], matches[i] })
	matches = append(matches[:min(len(matches), 6)], witness.Forced(h))
	for range 3 {
		m := slices.Clone(matches[r.IntN(len(matches))])
		m[r.IntN(len(m))] = index(r.IntN(len(m)+4) - 3)
		matches = append(matches, m)
	}
	return matches
}

func subsets(set []index) [][]index {
	all := [][]index{nil}
	for _, i := range set {
		for _, s := range all {
			all = append(all, append(slices.Clip(s), i))
		}
	}
	return all
}

func show(h *history.History) string {
	var b strings.Builder
	for i, op := range h.Ops {
		fmt.Fprintf(&b, "\n  %d: %s [%d, %d] pending=%t", i, h.Describe(index(i)), op.Call, op.Return, op.Pending)
	}
	return b.String()
}

// A tally guards against a property that holds only because its cases are dull.
type tally map[string]int

func (c tally) require(t *testing.T, least int, names ...string) {
	t.Helper()
	for _, name := range names {
		if c[name] < least {
			t.Errorf("only %d cases of %q, want %d: %v", c[name], name, least, c)
		}
	}
}
