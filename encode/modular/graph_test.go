package modular

import (
	"fmt"
	"maps"
	"slices"
	"strings"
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
	cell  *cell
	index int64
}

// progress is where a thread is in its graph.
type progress struct {
	at     *point
	locals []int64

	returned, ok bool
	result       int64
}

func (w world) holds(s spot) int64 {
	if n, written := w.cells[s]; written {
		return n
	}
	return s.cell.initial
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
func tosses(s *step) []substitution {
	all := slices.Concat(s.locals, s.indices)
	for _, l := range s.guard {
		all = append(all, l.linear)
	}
	for _, w := range s.writes {
		all = append(all, w.value)
	}
	ways := []substitution{{}}
	for _, n := range all {
		for _, t := range n.terms {
			if _, tossed := ways[0][t.name]; tossed || !isCoin(t.name) {
				continue
			}
			var more []substitution
			for _, way := range ways {
				for _, value := range coinValues(t.name) {
					more = append(more, merge(way, substitution{t.name: number(value)}))
				}
			}
			ways = more
		}
	}
	return ways
}

// take returns the world after a thread takes s, or false if it cannot.
func (w world) take(q *Queue, thread int, s *step, given substitution) (world, bool) {
	names := merge(given, substitution{capacity: number(w.capacity)})
	eval := func(n linear) int64 {
		if n = n.with(names); !n.isConstant() {
			panic(fmt.Sprint("a step has a free variable: ", n))
		}
		return n.constant
	}
	for n, value := range w.threads[thread].locals {
		names[s.from.locals[n].name] = number(value)
	}
	for _, c := range q.cells {
		if c.array == nil {
			names[c.name] = number(w.holds(spot{c, 0}))
		}
	}
	for slot, index := range s.indices {
		for _, c := range q.cells {
			if c.array != nil {
				names[c.old(slot)] = number(w.holds(spot{c, eval(index)}))
			}
		}
	}
	if slices.ContainsFunc(s.guard, func(l literal) bool { return !l.accepts(eval(l.linear)) }) {
		return w, false
	}
	next := world{w.capacity, maps.Clone(w.cells), maps.Clone(w.threads)}
	for _, write := range s.writes {
		at := spot{cell: write.cell}
		if write.cell.array != nil {
			at.index = eval(s.indices[write.slot])
		}
		next.cells[at] = eval(write.value)
	}
	now := progress{at: s.to, returned: s.to == nil, ok: s.ok, result: eval(s.result)}
	for _, l := range s.locals {
		now.locals = append(now.locals, eval(l))
	}
	next.threads[thread] = now
	return next, true
}

// advance has a thread of m take its next step in every world. It returns the worlds that
// follow, and the faults that were possible.
func advance(q *Queue, worlds []world, thread int, m *method, code int64) (next []world, faults map[Goal]bool) {
	faults = map[Goal]bool{}
	for _, w := range worlds {
		for _, s := range m.steps {
			if now := w.threads[thread]; s.from != now.at || now.returned || s.halts {
				continue
			}
			for _, coins := range tosses(s) {
				after, can := w.take(q, thread, s, merge(coins, substitution{argument: number(code)}))
				if can && s.fault != "" {
					faults[s.fault] = true
				} else if can && !slices.ContainsFunc(next, func(old world) bool { return old.same(after) }) {
					next = append(next, after)
				}
			}
		}
	}
	return next, faults
}
