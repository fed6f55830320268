package symbolic

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/modular/internal/linear"
)

// A world is one state of the step graphs. A run may be in several at once, since a step
// with a coin has several outcomes.
type world struct {
	capacity int64
	cells    map[spot]int64 // those that have been written
	threads  map[int]progress
}

// A spot is a variable, or a field of the element at an index.
type spot struct {
	cell  *Cell
	index int64
}

// progress is where a thread is in its graph.
type progress struct {
	at     *Point
	locals []int64

	returned, ok bool
	result       int64
}

func (w world) holds(s spot) int64 {
	if n, written := w.cells[s]; written {
		return n
	}
	return s.cell.Initial
}

func (w world) same(v world) bool {
	return w.capacity == v.capacity && maps.Equal(w.cells, v.cells) && maps.EqualFunc(w.threads, v.threads, func(a, b progress) bool {
		return a.at == b.at && slices.Equal(a.locals, b.locals) && a.returned == b.returned && a.ok == b.ok && a.result == b.result
	})
}

// coinValues returns those to try for a coin.
func coinValues(name string) (values []int64) {
	least, greatest := int64(0), int64(3)
	if strings.HasPrefix(name, "coin_wrapped") {
		greatest = 0 // no run here gets near the edge of a type
	} else if strings.HasPrefix(name, "coin_common") {
		least, greatest = -2, 2*mostCalls
	}
	for n := least; n <= greatest; n++ {
		values = append(values, n)
	}
	return values
}

// tosses returns every way in which the coins of s can fall.
func tosses(s *Step) []linear.Substitution {
	all := slices.Concat(s.Locals, s.Indices)
	for _, l := range s.Guard {
		all = append(all, l.Expr)
	}
	for _, w := range s.Writes {
		all = append(all, w.Value)
	}
	ways := []linear.Substitution{{}}
	for _, n := range all {
		for _, t := range n.Addends {
			if _, tossed := ways[0][t.Name]; tossed || !IsCoin(t.Name) {
				continue
			}
			var more []linear.Substitution
			for _, way := range ways {
				for _, value := range coinValues(t.Name) {
					more = append(more, linear.Merge(way, linear.Substitution{t.Name: linear.Const(value)}))
				}
			}
			ways = more
		}
	}
	return ways
}

// take returns the world after a thread takes s, or false if it cannot.
func (w world) take(q *Queue, thread int, s *Step, given linear.Substitution) (world, bool) {
	names := linear.Merge(given, linear.Substitution{CapacityVar: linear.Const(w.capacity)})
	eval := func(n linear.Expr) int64 {
		if n = n.With(names); !n.IsConstant() {
			panic(fmt.Sprint("a step has a free variable: ", n))
		}
		return n.Constant
	}
	for n, value := range w.threads[thread].locals {
		names[s.From.Locals[n].Name] = linear.Const(value)
	}
	for _, c := range q.Cells {
		if c.Array == nil {
			names[c.Name] = linear.Const(w.holds(spot{c, 0}))
		}
	}
	for slot, index := range s.Indices {
		for _, c := range q.Cells {
			if c.Array != nil {
				names[c.Old(slot)] = linear.Const(w.holds(spot{c, eval(index)}))
			}
		}
	}
	if slices.ContainsFunc(s.Guard, func(l linear.Literal) bool { return !l.Accepts(eval(l.Expr)) }) {
		return w, false
	}
	next := world{w.capacity, maps.Clone(w.cells), maps.Clone(w.threads)}
	for _, write := range s.Writes {
		at := spot{cell: write.Cell}
		if write.Cell.Array != nil {
			at.index = eval(s.Indices[write.Slot])
		}
		next.cells[at] = eval(write.Value)
	}
	now := progress{at: s.To, returned: s.To == nil, ok: s.OK, result: eval(s.result)}
	for _, l := range s.Locals {
		now.locals = append(now.locals, eval(l))
	}
	next.threads[thread] = now
	return next, true
}

// advance has a thread of m take its next step in every world. It returns the worlds that
// follow, and the faults that were possible.
func advance(q *Queue, worlds []world, thread int, m *Method, code int64) (next []world, faults map[Goal]bool) {
	faults = map[Goal]bool{}
	for _, w := range worlds {
		for _, s := range m.Steps {
			if now := w.threads[thread]; s.From != now.at || now.returned || s.Halts {
				continue
			}
			for _, coins := range tosses(s) {
				after, can := w.take(q, thread, s, linear.Merge(coins, linear.Substitution{ArgumentVar: linear.Const(code)}))
				if can && s.Fault != "" {
					faults[s.Fault] = true
				} else if can && !slices.ContainsFunc(next, func(old world) bool { return old.same(after) }) {
					next = append(next, after)
				}
			}
		}
	}
	return next, faults
}
