package bounded

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/qproof/qproof/encode/program"
)

// A Mix is a set of operations that run in any order and with any overlap.
type Mix struct {
	Enqueues, Dequeues int

	// Producers and Consumers limit how many enqueues and dequeues overlap, unless 0.
	Producers, Consumers int
}

func (m Mix) size() int { return m.Enqueues + m.Dequeues }

// methods returns the method of each thread.
func (m Mix) methods() []program.Method {
	return slices.Concat(slices.Repeat([]program.Method{program.Enqueue}, m.Enqueues), slices.Repeat([]program.Method{program.Dequeue}, m.Dequeues))
}

// limit returns how many operations of a method may be under way at once.
func (m Mix) limit(method program.Method) int {
	return cmp.Or([...]int{program.Enqueue: m.Producers, program.Dequeue: m.Consumers}[method], m.size())
}

// A Model is the unrolled state graphs of one Mix, and is unrelated to a solver.Model.
// Its methods may be called concurrently, except for Learn and Settle.
type Model struct {
	mix     Mix
	machine *program.Machine
	using   sync.Mutex // guards machine once the graph is built
	random  *rand.Rand

	arguments arguments
	texts     map[program.Value]string

	*graph
	sharing    sharing
	unrollings []*unrolling // by thread
}

// NewModel explores the operations of mix on a new queue of the given capacity.
func NewModel(ctx context.Context, p *program.Program, capacity int, mix Mix) (*Model, error) {
	machine, err := p.Start(capacity)
	if err != nil {
		return nil, err
	}
	m := &Model{mix: mix, machine: machine, random: rand.New(rand.NewPCG(1, 2))}
	m.restart(ctx)
	m.explore(ctx)
	return m, ctx.Err()
}

// restart begins a new graph, after a trial without symmetry breaking has shown
// which writes can order the threads.
func (m *Model) restart(ctx context.Context) {
	retried, silentStores := newGraph(m.machine, m.mix, m.arguments, nil, nil).findRetriedWrites(ctx, m.random)
	m.graph = newGraph(m.machine, m.mix, m.arguments, retried, silentStores)
}

// explore simulates until nothing new turns up, and unrolls the result.
func (m *Model) explore(ctx context.Context) {
	const mostRestarts = 4 // code can make up new constants to compare with for ever
	for restarts := 0; ; restarts++ {
		m.saturate(ctx, m.random)
		wanted := argumentsFor(m.machine, m.mix.Enqueues)
		if restarts == mostRestarts || wanted.equal(m.arguments) {
			break
		}
		m.arguments = wanted
		m.restart(ctx)
	}
	m.unroll()
}

func (m *Model) unroll() {
	m.noteTexts()
	m.unrollings, m.sharing = m.unrollings[:0], m.graph.sharing()
	for _, t := range m.threads {
		m.unrollings = append(m.unrollings, unroll(t, m.sharing))
	}
}

// Rounds returns the most times that a thread goes round its loops in the
// unrolling, not counting rounds that change nothing.
func (m *Model) Rounds() int {
	most := 0
	for _, u := range m.unrollings {
		most = max(most, u.rounds)
	}
	return most
}
