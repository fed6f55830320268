package horn

import (
	"math/rand/v2"
	"slices"

	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/encode/modular/internal/symbolic"
)

// A Simulator makes random runs of a System. Every variable has a number, which is
// its place in values.
type Simulator struct {
	*System
	Faults map[symbolic.Goal]string // those that a run has reached, each with a description

	observer func(*Predicate, State)
	random   *rand.Rand
	numbers  map[string]int
	values   []int64
	coins    []int
	moves    map[stage][]move
	views    map[*Predicate][]int // the numbers of the parameters
	fields   []*symbolic.Cell

	elements [][]int64 // by field, then by index from lowestIndex
	highest  int64     // index visited
	runners  []runner

	shown map[uint64]bool // hashes of states
}

// The indices that a run may visit.
const lowestIndex, highestIndex = -1, 12

// A stage is where a thread is; a tracked enqueue has a program counter instead.
type stage struct {
	thread
	at *symbolic.Point
}

type runner struct {
	stage
	locals []int64
	wakes  int // the step before which it is stalled
}

// NewSimulator returns one that shows the observer each state of a predicate that it reaches, once.
func NewSimulator(s *System, observer func(*Predicate, State)) *Simulator {
	m := &Simulator{
		System: s, observer: observer, random: rand.New(rand.NewPCG(1, 2)), numbers: map[string]int{}, moves: map[stage][]move{},
		views: map[*Predicate][]int{}, shown: map[uint64]bool{}, Faults: map[symbolic.Goal]string{},
		fields: slices.DeleteFunc(slices.Clone(s.Cells), func(c *symbolic.Cell) bool { return c.Array == nil }),
	}
	for _, p := range s.Predicates {
		for _, param := range p.Params {
			m.views[p] = append(m.views[p], m.number(param.Name))
		}
	}
	for n := range s.transitions {
		t := &s.transitions[n]
		m.moves[stage{t.thread, t.From}] = append(m.moves[stage{t.thread, t.From}], m.compile(t))
	}
	return m
}

func (m *Simulator) number(name string) int {
	if _, ok := m.numbers[name]; !ok {
		m.numbers[name], m.values = len(m.values), append(m.values, 0)
		if symbolic.IsCoin(name) {
			m.coins = append(m.coins, m.numbers[name])
		}
	}
	return m.numbers[name]
}

// Run makes one run. A thread takes a few steps at a time, and now and then one stalls
// for long, while a new one takes its place and gets far. The other enqueues stop after
// a few values, so that the dequeues can catch up.
func (m *Simulator) Run() {
	const steps, burst, mostRunners = 100, 3, 8
	for n, p := range m.shared.Params {
		if m.values[m.views[m.shared][n]] = p.initial; p.Name == symbolic.CapacityVar {
			least, greatest := m.CapacityRange()
			low := min(max(least, -1), linear.MaxSafeIn32Bits+1) + m.random.Int64N(9)
			m.values[m.views[m.shared][n]] = min(low, max(greatest, -linear.MaxSafeIn32Bits-1))
		}
	}
	m.elements, m.highest, m.runners = m.elements[:0], 0, m.runners[:0]
	for _, c := range m.fields {
		m.elements = append(m.elements, slices.Repeat([]int64{c.Initial}, highestIndex-lowestIndex+1))
	}
	for _, t := range m.threads() {
		m.runners = append(m.runners, runner{stage: stage{thread: t}})
		if t.tracked() {
			m.runners[len(m.runners)-1].wakes = m.random.IntN(2) * m.random.IntN(steps/2)
		}
	}
	m.observe()
	values, calm, current := 1+m.random.IntN(6), 2<<m.random.IntN(4), 0
	for step, idle := 0, 0; step < steps && m.highest < highestIndex-3; {
		r := &m.runners[current]
		begins := r.value == symbolic.Other && r.at == nil
		moved := r.wakes <= step && (!begins || values > 0) && m.move(r)
		if idle++; moved || idle > mostRunners {
			step, idle = step+1, 0
		}
		if moved && begins {
			values--
		}
		if moved && (r.tracked() || r.at != nil) && m.random.IntN(calm) == 0 && len(m.runners) < mostRunners {
			if r.wakes = step + m.random.IntN(steps); !r.tracked() {
				m.runners = append(m.runners, runner{stage: stage{thread: r.thread}})
			}
		}
		if moved {
			m.observe()
		}
		if !moved || m.random.IntN(burst) == 0 {
			current = m.random.IntN(len(m.runners))
		}
	}
}

func (m *Simulator) observe() {
	m.show(m.shared)
	for n := range m.runners {
		if r := &m.runners[n]; len(r.locals) > 0 {
			m.load(r)
			m.show(m.atPoint[r.at])
		}
	}
}

// show gives the observer the present state of p, at every index.
func (m *Simulator) show(p *Predicate) {
	hash := uint64(slices.Index(m.Predicates, p)) << 48
	view, k := m.views[p], len(m.shared.Params)-len(m.fields)-1
	mix := func(hash uint64, value int64) uint64 {
		return (hash ^ hash>>29 + uint64(value) + 1) * 0x9e3779b97f4a7c15
	}
	for n, number := range view {
		if len(m.fields) == 0 || n < k || n >= len(m.shared.Params) {
			hash = mix(hash, m.values[number])
		}
	}
	for index := int64(lowestIndex); index <= min(m.highest+2, highestIndex); index++ {
		whole := hash
		for field := range m.fields {
			m.values[view[k]], m.values[view[k+1+field]] = index, m.elements[field][index-lowestIndex]
			whole = mix(mix(whole, index), m.values[view[k+1+field]])
		}
		if !m.shown[whole] {
			m.shown[whole] = true
			s := make(State, len(view))
			for n, number := range view {
				s[n] = m.values[number]
			}
			m.observer(p, s)
		}
	}
}

// A move is a transition over numbered variables.
type move struct {
	*transition
	guard                   []linear.NumberedLiteral
	indices, locals, values []linear.NumberedExpr // values are those of the updates, then of the writes
	targets                 []int                 // the variable of each update, then the field of each write
	reads                   [][]int               // by slot, then by field
}

func (m *Simulator) compile(t *transition) move {
	v := move{transition: t, reads: make([][]int, len(t.Indices))}
	for _, l := range t.Guard {
		v.guard = append(v.guard, l.Numbered(m.number))
	}
	for slot, index := range t.Indices {
		v.indices = append(v.indices, index.Numbered(m.number))
		for _, c := range m.fields {
			v.reads[slot] = append(v.reads[slot], m.number(c.Old(slot)))
		}
	}
	for _, l := range t.Locals {
		v.locals = append(v.locals, l.Numbered(m.number))
	}
	for name, value := range t.updates {
		v.targets, v.values = append(v.targets, m.number(name)), append(v.values, value.Numbered(m.number))
	}
	for _, w := range t.Writes {
		v.targets, v.values = append(v.targets, slices.Index(m.fields, w.Cell)), append(v.values, w.Value.Numbered(m.number))
	}
	return v
}

// load gives the variables for locals the values that r has.
func (m *Simulator) load(r *runner) {
	for n, value := range r.locals {
		m.values[m.views[m.atPoint[r.at]][len(m.shared.Params)+n]] = value
	}
}

// move lets r take a step, and reports whether it could.
func (m *Simulator) move(r *runner) bool {
	m.load(r)
	for _, coin := range m.coins {
		m.values[coin] = m.random.Int64N(2)
	}
	var chosen *move
	for n, moves := 0, m.moves[r.stage]; n < len(moves); n++ {
		if v := &moves[n]; !m.enabled(v) {
			continue
		} else if v.Fault == "" {
			chosen = v
		} else if m.Faults[v.Fault] == "" {
			m.Faults[v.Fault] = v.describe()
		}
	}
	if chosen == nil || !m.enabled(chosen) {
		return false
	}
	indices, values := evalAll(chosen.indices, m.values), evalAll(chosen.values, m.values)
	r.at, r.locals = chosen.To, evalAll(chosen.locals, m.values)
	for n, target := range chosen.targets {
		if w := n - len(chosen.updates); w < 0 {
			m.values[target] = values[n]
		} else {
			m.elements[target][indices[chosen.Writes[w].Slot]-lowestIndex] = values[n]
		}
	}
	m.highest = slices.Max(append(indices, m.highest))
	return true
}

// enabled reads the elements that v visits, and tests its guard.
func (m *Simulator) enabled(v *move) bool {
	for slot, reads := range v.reads {
		index := v.indices[slot].Eval(m.values)
		if index < lowestIndex || index > highestIndex {
			return false
		}
		for field, number := range reads {
			m.values[number] = m.elements[field][index-lowestIndex]
		}
	}
	return !slices.ContainsFunc(v.guard, func(t linear.NumberedLiteral) bool { return !t.Holds(m.values) })
}

func evalAll(exprs []linear.NumberedExpr, values []int64) []int64 {
	all := make([]int64, len(exprs))
	for n, f := range exprs {
		all[n] = f.Eval(values)
	}
	return all
}
