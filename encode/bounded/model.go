// Package bounded unrolls a few concurrent operations of a Go queue into SMT.
//
// Each operation is a thread. Its local states form a graph, whose edges are
// found by running the interpreter: an edge is one shared access, for one value
// read. So the interpreter is the only semantics, and formulas need only
// Booleans and a clock for each access. The solver chooses a path for each
// thread, and the write that each read sees.
//
// Simulation finds most edges, and proves nothing. The [Escape] query asks
// whether any run can leave the graph or outlast its loop bounds, and
// [Model.Learn] adds the run that does. Once there is none, the other queries
// speak of every interleaving.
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

// A Model is what is known of the runs of one Mix. Its methods may be called
// concurrently, except for Learn and Settle.
type Model struct {
	mix     Mix
	machine *program.Machine
	using   sync.Mutex // guards machine once the graph is built
	random  *rand.Rand

	arguments arguments
	texts     map[program.Value]string

	*graph
	sharing  sharing
	unrolled []*unrolling // by thread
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
	trial := newGraph(m.machine, m.mix, m.arguments, nil)
	helping, silent := trial.survey(ctx, m.random)
	m.graph = newGraph(m.machine, m.mix, m.arguments, silent)
	m.symmetric, m.helping = true, helping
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
	m.spell()
	m.unrolled, m.sharing = m.unrolled[:0], m.graph.sharing()
	for _, t := range m.threads {
		m.unrolled = append(m.unrolled, unroll(t, m.sharing))
	}
}

// Rounds returns the most times that a thread goes round its loops in the
// unrolling, not counting rounds that change nothing.
func (m *Model) Rounds() int {
	most := 0
	for _, u := range m.unrolled {
		most = max(most, u.rounds)
	}
	return most
}
