package bounded

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/program"
)

// A cell and a value are dense numbers for an address and for its contents.
type (
	cell  int32
	value int32 // 0 is the zero value
)

// A graph holds the local states of each thread that some run has reached.
type graph struct {
	machine *program.Machine
	mix     Mix
	threads []*thread // the enqueues, then the dequeues

	cells   numbering[program.Address, cell]
	values  numbering[program.Value, value]
	initial []value // by cell, for memory that exists from the start

	// depthLimit bounds how often a thread may loop on its way to a new state.
	depthLimit int

	// Threads of one method are interchangeable, so if symmetric is set they must
	// commit in order. A thread commits at its first write outside the helping
	// sites, or else when it returns.
	symmetric bool
	helping   map[string]bool

	// A store that leaves its cell as it was changes nothing, so a loop may make it
	// for ever. At the sites where both were seen, a store reads its cell first.
	silent map[string]bool

	corpus []Schedule // runs that found something new
	news   int        // counts the findings
}

// A thread is one operation.
type thread struct {
	index    int
	method   program.Method
	starts   []start
	vertices []*vertex
	byState  map[*program.State]*vertex
	retries  int // the bound on writes made within one loop of the graph
}

// A start is the first state of a thread for one argument.
type start struct {
	arg program.Value
	at  *vertex
}

// A vertex is a local state, about to make one shared access or at its end.
type vertex struct {
	index  int
	state  *program.State
	access program.Access
	site   string // access.Site as a key
	cell   cell
	reads  bool // whether its edge depends on what the cell holds
	edges  []*edge
	depth  int // the fewest loops on a known path to here

	holds []cell // locks
	loop  int    // the strongly connected component; 0 until it is known
	head  bool   // whether paths that change nothing are watched for coming back here
}

// An edge is the access of a vertex when it reads one value.
type edge struct {
	program.Step
	from, to      *vertex
	read, written value
	commits       bool
	role          role
}

func newGraph(machine *program.Machine, mix Mix, arguments arguments, silent map[string]bool) *graph {
	g := &graph{machine: machine, mix: mix, depthLimit: firstDepth(mix), silent: silent}
	g.values.of(program.Value{})
	for n, method := range mix.methods() {
		t, args := &thread{index: n, method: method, byState: map[*program.State]*vertex{}}, []program.Value{{}}
		if method == program.Enqueue {
			args = arguments.of(machine, n)
		}
		for _, arg := range args {
			t.starts = append(t.starts, start{arg, g.vertex(t, machine.Begin(n, t.method, arg), 0)})
		}
		g.threads = append(g.threads, t)
	}
	return g
}

func (g *graph) vertex(t *thread, s *program.State, depth int) *vertex {
	if v := t.byState[s]; v != nil {
		v.depth = min(v.depth, depth)
		return v
	}
	a := s.Access()
	v := &vertex{index: len(t.vertices), state: s, access: a, site: fmt.Sprint(t.method, a.Site), depth: depth}
	if !a.Op.Final() {
		v.cell, v.reads = g.cell(a.Address), a.Op.Reads() || g.silent[v.site]
	}
	t.vertices, t.byState[s] = append(t.vertices, v), v
	return v
}

func (g *graph) cell(a program.Address) cell {
	c := g.cells.of(a)
	if int(c) == len(g.initial) {
		g.initial = append(g.initial, g.values.of(g.machine.Initial(a)))
	}
	return c
}

// edge returns the known edge of v for a cell that holds operand, or nil.
func (g *graph) edge(v *vertex, operand program.Value) *edge {
	for _, e := range v.edges {
		if !v.reads || g.values.keys[e.read] == operand {
			return e
		}
	}
	return nil
}

// extend has the interpreter find a new edge of v.
func (g *graph) extend(t *thread, v *vertex, operand program.Value) *edge {
	step, read := g.machine.Step(v.state, operand), g.values.of(operand)
	if v.reads && step.Written == operand && len(step.Published) == 0 {
		step.Writes = false
	}
	depth := v.depth
	if loopsBack(v.access, step.Next.Access()) {
		depth++
	}
	e := &edge{
		Step: step, from: v, to: g.vertex(t, step.Next, depth),
		read: read, written: g.values.of(step.Written), commits: step.Writes && !g.helping[v.site],
	}
	e.role = mutexRole(e)              // until findLocks knows better
	for _, p := range step.Published { // so that formulas can speak of their cells and values
		for _, c := range p.Cells {
			g.cell(program.Address{Object: p.Object, Offset: c.Offset})
			g.values.of(c.Value)
		}
	}
	v.edges = append(v.edges, e)
	g.news++
	return e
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
