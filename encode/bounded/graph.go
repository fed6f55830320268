package bounded

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/program"
)

// A cellID stands for an address, and a valueID for a value. Each graph has its own.
type (
	cellID  int32
	valueID int32 // 0 is the zero value
)

// A graph holds the local states of each thread that some run has reached.
type graph struct {
	machine *program.Machine
	mix     Mix
	threads []*thread // the enqueues, then the dequeues
	size    int       // their states, in all

	cells   numbering[program.Address, cellID]
	values  numbering[program.Value, valueID]
	initial []valueID // by cell, for memory that exists from the start

	// depthLimit bounds how often a thread may loop on its way to a new state.
	depthLimit int

	// retried holds the sites of writes after which a thread was seen to try again, as
	// after helping to swing a tail. Such a write does not commit the thread. It is nil in
	// the trial graph that finds them, where threads commit in any order.
	retried map[string]bool

	// "for !done { x = 0 }" writes in every round, so no bound exhausts it, yet it only
	// spins while x is 0. So at the retried sites where a store was seen to leave its cell
	// unchanged, it has a transition for each old value, and an equal one is no write.
	silentStores map[string]bool

	corpus      []Schedule // runs that made a discovery
	discoveries int        // new transitions and raised bounds, so far
}

// A thread is one operation.
type thread struct {
	index   int
	method  program.Method
	starts  []start
	states  []*localState
	byState map[*program.State]*localState
	retries int // the bound on writes made within one loop of the graph
}

// A start is the first state of a thread for one argument.
type start struct {
	arg program.Value
	at  *localState
}

// A localState is a vertex of a thread's graph: a shared access to come, or an end.
type localState struct {
	index       int
	state       *program.State
	access      program.Access
	site        string // access.Site as a key
	cell        cellID
	reads       bool // whether its transition depends on what the cell holds
	transitions []*transition
	depth       int // the fewest loops on a known path to here

	holds []cellID // locks
	loop  int      // the strongly connected component; 0 until it is known
	head  bool     // whether a path that comes back here, having modified nothing, is a spin
}

// A transition is an edge of the graph: the access of a state, for one value read.
type transition struct {
	program.Step
	from, to          *localState
	readID, writtenID valueID
	commits           bool
	role              lockRole
}

func newGraph(machine *program.Machine, mix Mix, arguments arguments, retried, silentStores map[string]bool) *graph {
	g := &graph{machine: machine, mix: mix, depthLimit: firstDepth(mix), retried: retried, silentStores: silentStores}
	g.values.of(program.Value{})
	for n, method := range mix.methods() {
		t, args := &thread{index: n, method: method, byState: map[*program.State]*localState{}}, []program.Value{{}}
		if method == program.Enqueue {
			args = arguments.of(machine, n)
		}
		for _, arg := range args {
			t.starts = append(t.starts, start{arg, g.stateOf(t, machine.Begin(n, t.method, arg), 0)})
		}
		g.threads = append(g.threads, t)
	}
	return g
}

func (g *graph) stateOf(t *thread, s *program.State, depth int) *localState {
	if ls := t.byState[s]; ls != nil {
		ls.depth = min(ls.depth, depth)
		return ls
	}
	a := s.Access()
	ls := &localState{index: len(t.states), state: s, access: a, site: fmt.Sprint(t.method, a.Site), depth: depth}
	if !a.Op.Final() {
		ls.cell, ls.reads = g.cell(a.Address), a.Op.Reads() || g.silentStores[ls.site]
	}
	t.states, t.byState[s], g.size = append(t.states, ls), ls, g.size+1
	return ls
}

func (g *graph) cell(a program.Address) cellID {
	c := g.cells.of(a)
	if int(c) == len(g.initial) {
		g.initial = append(g.initial, g.values.of(g.machine.Initial(a)))
	}
	return c
}

// knownTransition returns the transition of ls for a cell that holds operand, or nil.
func (g *graph) knownTransition(ls *localState, operand program.Value) *transition {
	for _, tr := range ls.transitions {
		if !ls.reads || g.values.keys[tr.readID] == operand {
			return tr
		}
	}
	return nil
}

// addTransition has the interpreter find a new transition of ls.
func (g *graph) addTransition(t *thread, ls *localState, operand program.Value) *transition {
	step, read := g.machine.Step(ls.state, operand), g.values.of(operand)
	if ls.reads && step.Written == operand && len(step.Published) == 0 {
		step.Writes = false
	}
	depth := ls.depth
	if loopsBack(ls.access, step.Next.Access()) {
		depth++
	}
	tr := &transition{
		Step: step, from: ls, to: g.stateOf(t, step.Next, depth),
		readID: read, writtenID: g.values.of(step.Written), commits: step.Writes && !g.retried[ls.site],
	}
	tr.role = mutexRole(tr) // until findLocks knows better
	// Formulas will speak of the published cells and their values, so number them now.
	for _, p := range step.Published {
		for _, c := range p.Cells {
			g.cell(program.Address{Object: p.Object, Offset: c.Offset})
			g.values.of(c.Value)
		}
	}
	ls.transitions = append(ls.transitions, tr)
	g.discoveries++
	return tr
}

// loopsBack reports whether going from one access to the next rounds a loop.
func loopsBack(from, to program.Access) bool {
	return !to.Op.Final() && slices.Compare(to.Site, from.Site) <= 0
}

// A numbering gives keys dense numbers, in the order it meets them.
type numbering[K comparable, N ~int32] struct {
	ids  map[K]N
	keys []K
}

func (n *numbering[K, N]) of(key K) N {
	id, ok := n.ids[key]
	if !ok {
		if n.ids == nil {
			n.ids = map[K]N{}
		}
		id = N(len(n.keys))
		n.ids[key], n.keys = id, append(n.keys, key)
	}
	return id
}
