package modular

import (
	"encoding/binary"
	"maps"
	"math/rand/v2"
	"slices"
)

// A world is one concrete state of a System.
type world struct {
	*System
	variables map[string]int64
	elements  map[string]map[int64]int64 // by field: those that have been written
	reads     map[string]write           // the field and slot that each such variable stands for
	runners   []*runner
	highest   int64 // index accessed
}

// A runner is an untracked thread.
type runner struct {
	*method
	at     *point
	locals map[string]int64
}

// seed shows the predicates the states of some random runs. That proves nothing,
// but spares the solver from refuting most candidates one at a time.
func (s *System) seed() {
	const runs, steps = 300, 48
	random, seen := rand.New(rand.NewPCG(1, 2)), map[string]bool{}
	reads := map[string]write{}
	for _, c := range s.cells {
		for _, t := range s.transitions {
			for slot := range t.indices {
				if c.array != nil {
					reads[c.name], reads[c.old(slot)] = write{cell: c}, write{cell: c, slot: slot}
				}
			}
		}
	}
	for range runs {
		w := &world{System: s, reads: reads, variables: map[string]int64{}, elements: map[string]map[int64]int64{}}
		for _, p := range s.shared.params {
			w.variables[p.name], w.elements[p.name] = p.initial, map[int64]int64{}
		}
		w.variables[capacity] = 1 + random.Int64N(6)
		for range 1 + random.IntN(3) {
			w.runners = append(w.runners, &runner{method: s.enq}, &runner{method: s.deq})
		}
		for range steps {
			w.observe(seen)
			w.move(random)
		}
	}
}

// view returns the state that r sees, with the elements at k or at the indices of a
// transition.
func (w *world) view(r *runner, indices []int64, coin int64) state {
	return func(name string) int64 {
		if name == anyIndex {
			return indices[0]
		}
		if read, ok := w.reads[name]; ok {
			if v, ok := w.elements[read.cell.name][indices[read.slot]]; ok {
				return v
			}
			return read.cell.initial
		}
		if v, ok := r.locals[name]; ok {
			return v
		}
		if v, ok := w.variables[name]; ok {
			return v
		}
		return coin
	}
}

func (w *world) observe(seen map[string]bool) {
	show := func(p *predicate, s state) {
		key, values := []byte(p.name), make(map[string]int64, len(p.params))
		for _, param := range p.params {
			values[param.name] = s(param.name)
			key = binary.AppendVarint(key, values[param.name])
		}
		if !seen[string(key)] {
			seen[string(key)] = true
			p.admit(func(name string) int64 { return values[name] })
		}
	}
	for k := int64(-1); k <= min(w.highest, 8)+2; k++ {
		show(w.shared, w.view(&runner{}, []int64{k}, 0))
		for _, r := range w.runners {
			if p := w.local[r.at]; p != nil {
				show(p, w.view(r, []int64{k}, 0))
			}
		}
	}
}

// move lets a random thread take a step, if it can.
func (w *world) move(random *rand.Rand) {
	r, code := &runner{}, []int64{first, second}[random.IntN(2)]
	if n := random.IntN(len(w.runners) + 2); n < len(w.runners) {
		r = w.runners[n]
	}
	coin := random.Int64N(2)
	for _, t := range w.transitions {
		if t.fault != "" || t.tracked() != (r.method == nil) || t.tracked() && t.code != code || !t.tracked() && (t.method != r.method || t.from != r.at) {
			continue
		}
		indices := make([]int64, len(t.indices))
		s := w.view(r, indices, coin)
		for n, index := range t.indices {
			indices[n] = index.eval(s)
		}
		if t.guard.holds(s) {
			w.take(r, t, indices, s)
			return
		}
	}
}

func (g guard) holds(s state) bool {
	for _, l := range g {
		if !l.holds(s) {
			return false
		}
	}
	return true
}

func (w *world) take(r *runner, t transition, indices []int64, s state) {
	locals, updated := map[string]int64{}, map[string]int64{}
	for n, l := range t.locals {
		locals[w.locals(t.to)[n].name] = l.eval(s)
	}
	for name, v := range t.updates {
		updated[name] = v.eval(s)
	}
	values := make([]int64, len(t.writes))
	for n, write := range t.writes {
		values[n] = write.value.eval(s)
	}
	for n, write := range t.writes {
		w.elements[write.cell.name][indices[write.slot]] = values[n]
	}
	maps.Copy(w.variables, updated)
	r.at, r.locals, w.highest = t.to, locals, slices.Max(append(indices, w.highest))
}
