package modular

import (
	"context"
	"math/rand/v2"
	"slices"
)

// A simulator makes random runs of a System. Every variable has a number, which is
// its place in values.
type simulator struct {
	*System
	random  *rand.Rand
	numbers map[string]int
	values  []int64
	coins   []int
	moves   map[stage][]move
	views   map[*predicate][]int // the numbers of the parameters
	fields  []*cell

	elements [][]int64 // by field, then by index from lowestIndex
	highest  int64     // index visited
	runners  []runner

	shown  map[uint64]bool // hashes of states
	faults map[Goal]string
}

// The indices that a run may visit.
const lowestIndex, highestIndex = -1, 12

// A stage is where a thread is; a tracked enqueue has its place in a variable instead.
type stage struct {
	thread
	at *point
}

type runner struct {
	stage
	locals []int64
	wakes  int // the step before which it is stalled
}

// seed shows the predicates the states of random runs, until few are new. That
// proves nothing, but spares the solver from refuting most candidates one at a
// time. It returns the faults that it ran into, which no invariant can rule out.
func (s *System) seed(ctx context.Context) map[Goal]string {
	const batches, rare = 8, 8
	m, runs := newSimulator(s), min(20*len(s.predicates), 150)
	for range batches {
		before := s.statesSeen()
		for range runs {
			m.run()
		}
		if now := s.statesSeen(); (now-before)*rare <= now || len(m.faults) == len(s.Goals) || ctx.Err() != nil {
			break
		}
	}
	return m.faults
}

func (s *System) statesSeen() (n int) {
	for _, p := range s.predicates {
		n += len(p.seen)
	}
	return n
}

func newSimulator(s *System) *simulator {
	m := &simulator{
		System: s, random: rand.New(rand.NewPCG(1, 2)), numbers: map[string]int{}, moves: map[stage][]move{},
		views: map[*predicate][]int{}, shown: map[uint64]bool{}, faults: map[Goal]string{},
		fields: slices.DeleteFunc(slices.Clone(s.cells), func(c *cell) bool { return c.array == nil }),
	}
	for _, p := range s.predicates {
		for _, param := range p.params {
			m.views[p] = append(m.views[p], m.number(param.name))
		}
	}
	for n := range s.transitions {
		t := &s.transitions[n]
		m.moves[stage{t.thread, t.from}] = append(m.moves[stage{t.thread, t.from}], m.compile(t))
	}
	return m
}

func (m *simulator) number(name string) int {
	if _, ok := m.numbers[name]; !ok {
		m.numbers[name], m.values = len(m.values), append(m.values, 0)
		if isCoin(name) {
			m.coins = append(m.coins, m.numbers[name])
		}
	}
	return m.numbers[name]
}

// run makes one run. A thread takes a few steps at a time, and now and then one stalls
// for long, while a new one takes its place and gets far. The other enqueues stop after
// a few values, so that the dequeues can catch up.
func (m *simulator) run() {
	const steps, burst, mostRunners = 100, 3, 8
	for n, p := range m.shared.params {
		if m.values[m.views[m.shared][n]] = p.initial; p.name == capacity {
			small := min(max(m.size.least, -1), mostModest+1) + m.random.Int64N(9)
			m.values[m.views[m.shared][n]] = min(small, max(m.size.greatest, -mostModest-1))
		}
	}
	m.elements, m.highest, m.runners = m.elements[:0], 0, m.runners[:0]
	for _, c := range m.fields {
		m.elements = append(m.elements, slices.Repeat([]int64{c.initial}, highestIndex-lowestIndex+1))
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
		begins := r.code == other && r.at == nil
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

func (m *simulator) observe() {
	m.show(m.shared)
	for n := range m.runners {
		if r := &m.runners[n]; len(r.locals) > 0 {
			m.load(r)
			m.show(m.local[r.at])
		}
	}
}

// show has p admit the present state at every index.
func (m *simulator) show(p *predicate) {
	hash := uint64(slices.Index(m.predicates, p)) << 48
	view, k := m.views[p], len(m.shared.params)-len(m.fields)-1
	mix := func(hash uint64, value int64) uint64 {
		return (hash ^ hash>>29 + uint64(value) + 1) * 0x9e3779b97f4a7c15
	}
	for n, number := range view {
		if len(m.fields) == 0 || n < k || n >= len(m.shared.params) {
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
			s := make(state, len(view))
			for n, number := range view {
				s[n] = m.values[number]
			}
			p.admit(s)
		}
	}
}
