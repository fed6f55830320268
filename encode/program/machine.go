package program

import (
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program/internal/source"
)

// A Machine runs operations on one constructed queue. It is for one goroutine.
//
// Two Machines started alike have the same initial memory and elements. They
// number published objects as they meet them, so they agree on those only as
// long as they are given the same calls.
type Machine struct {
	code *ir.Program
	heap ir.Heap

	objects   []sharedObject // by Object
	published map[origin]Object
	strings   []string
	stringIDs map[string]int
	tuples    []tuple
	tupleIDs  map[string]int32
	states    map[string]*State
	outlines  map[string]uint64

	scheduled bool // see StartScheduled
	startUp   startUp

	visited flowEdges // if not nil, it gains each step from one instruction to the next

	globalOf  map[Object]string // the global that leads to an initial object
	beforeNew map[Address]Value // the cells as the initialisers left them
	global    string            // the first global whose memory a step shared

	exports    *source.Exports
	obtainable []obtainable // nil until a marker is met
	marker     Position     // of a comparison with a marker that a client might get
	oneType    bool         // whether a step relied on the clients' one comparable dynamic type

	zero        zeroUses
	inspections []Inspection
	constants   []Value // what client values were compared with
	intrusive   bool    // whether a link of a client's node was written
	named       bool    // whether the initial objects have their names
	runner      runner  // reused by every step
}

// A sharedObject describes an initial or published object.
type sharedObject struct {
	origin
	name string
	// poison, if set, says why the object's contents are unknown.
	poison string
	// boxed is what a one-cell object held when it was last published, for Show.
	boxed Value
}

// An origin identifies a published object in every run: the thread, the layout,
// and how many of that layout the thread had published before.
type origin struct {
	thread int
	layout ir.Layout
	serial int
}

// initialised is a Machine that has run the initialisers. They may take long, so they are run
// once for a Program.
type initialised struct {
	once    sync.Once
	machine *Machine
}

// newMachine returns a copy of the initialised Machine.
func (p *Program) newMachine() *Machine {
	p.initialised.once.Do(func() { p.initialised.machine = p.runInitialisers() })
	m := *p.initialised.machine
	m.heap.Cells, m.objects, m.published = maps.Clone(m.heap.Cells), slices.Clone(m.objects), map[origin]Object{}
	m.strings, m.stringIDs = slices.Clone(m.strings), maps.Clone(m.stringIDs)
	m.tuples, m.tupleIDs = slices.Clone(m.tuples), maps.Clone(m.tupleIDs)
	m.states, m.outlines = map[string]*State{}, map[string]uint64{}
	m.startUp = startUp{slices.Clone(m.startUp.goroutines), m.startUp.first, maps.Clone(m.startUp.used), maps.Clone(m.startUp.written)}
	m.inspections, m.constants, m.obtainable = slices.Clone(m.inspections), slices.Clone(m.constants), slices.Clone(m.obtainable)
	m.runner = runner{Machine: &m}
	return &m
}

func (p *Program) runInitialisers() *Machine {
	code := p.code
	m := &Machine{
		code:      code,
		exports:   p.exports,
		heap:      ir.Heap{Cells: map[Address]Value{}},
		stringIDs: map[string]int{},
		tuples:    []tuple{{}},
		tupleIDs:  map[string]int32{"": 0},
	}
	m.runner.Machine = m
	for _, s := range code.Strings {
		m.newString(s)
	}
	for k := 1; (code.Element.Kind == ir.String || m.isCompound()) && k <= 26*27; k++ {
		m.Element(k) // numbers the usual elements alike in every Machine
	}
	nothing := origin{layout: ir.Layout{Type: code.Element}}
	m.objects = []sharedObject{{origin: nothing}, ir.Empty: {origin: nothing, name: "{}"}}
	m.initialise()
	return m
}

// Start runs the package initialisers and the constructor. It is an error if
// the constructor panics, blocks, fails, or runs unsupported code.
func (p *Program) Start(capacity int) (*Machine, error) {
	m := p.newMachine()
	if err := m.runConstructor(capacity, maxSetUpSteps); err != nil {
		return nil, err
	}
	return m, nil
}

// StartScheduled is like Start for a Machine whose threads only a [World] moves. It
// runs goroutines, channels and free choices, which other Machines refuse. And as in Go,
// a writer that waits for a sync.RWMutex holds back new readers.
func (p *Program) StartScheduled(capacity int) (*Machine, error) {
	m := p.newMachine()
	m.scheduled = true
	if err := m.runConstructor(capacity, maxSetUpSteps); err != nil {
		return nil, err
	}
	return m, nil
}

func (m *Machine) runConstructor(capacity, steps int) error {
	m.beforeNew = maps.Clone(m.heap.Cells)
	results, end := m.runner.setUp(steps, m.code.New, ir.Integer(int64(capacity)))
	switch last := len(results) - 1; {
	case end.Op == Refused:
		return m.refusal(end)
	case end.Op == Panic:
		return fmt.Errorf("%s: the constructor panics with capacity %d: %s", end.Position, capacity, end.Message)
	case len(m.startUp.goroutines) > 0 && !m.scheduled:
		return &UnsupportedError{Construct: needsScheduler, Position: m.startUp.first}
	case results[last] == Value{}:
		return fmt.Errorf("%s: the constructor fails with capacity %d", end.Position, capacity)
	default:
		m.keepHeap(results[:last])
	}
	m.findGlobalMemory()
	return nil
}

// keepHeap completes the heap once the constructor has returned the queue.
func (m *Machine) keepHeap(queue []Value) {
	m.heap.Queue = queue
	for _, o := range m.objects {
		m.heap.Objects, m.heap.Unknown = append(m.heap.Objects, o.layout), append(m.heap.Unknown, o.poison)
	}
	for _, t := range m.tuples {
		m.heap.Tuples = append(m.heap.Tuples, t.cells)
	}
}

// Initial returns what a cell holds after the constructor. That is the zero
// Value for objects that operations publish later.
func (m *Machine) Initial(a Address) Value {
	if a.Object > clientObjects {
		return m.foreign(a)
	}
	return m.heap.Cells[a]
}

// Heap returns all initial memory, for the other packages under encode. It
// must not be modified, and its form may change in any release.
//
// Deprecated: This is for qproof's own packages. It keeps working, but clients need not call it.
func (m *Machine) Heap() *ir.Heap { return &m.heap }

// Begin starts an operation and runs it up to its first shared access. Dequeue
// ignores arg. Every operation of a run needs a thread number of its own.
func (m *Machine) Begin(thread int, method Method, arg Value) *State {
	r := &m.runner
	switch r.reset(thread); method {
	case Enqueue:
		r.enter(m.code.Enqueue, append(slices.Clip(m.heap.Queue), arg))
	case Dequeue:
		r.enter(m.code.Dequeue, m.heap.Queue)
	default:
		panic(fmt.Sprint("program: there is no method ", method))
	}
	r.advance(maxLocalSteps)
	return r.freeze()
}

// Step performs the access of s, given what its cell holds, and runs on up to
// the next one. A Store ignores read. Next is s itself, with no write, for a
// Lock that must wait and for a final state.
func (m *Machine) Step(s *State, read Value) Step {
	if s.access.Op.Final() {
		return Step{Next: s}
	}
	r := &m.runner
	r.thaw(s)
	step := r.performShared(s.access, read)
	if r.blocked {
		return Step{Next: s}
	}
	if m.visited != nil && !r.stopped {
		m.visited[[2]*ir.Instr{s.instr(), r.top().instr()}] = true
	}
	r.advance(maxLocalSteps)
	step.Next = r.freeze()
	return step
}

func (m *Machine) newObject(o origin) Object {
	m.objects = append(m.objects, sharedObject{origin: o})
	return Object(len(m.objects) - 1)
}

func (m *Machine) newString(s string) Value {
	id, ok := m.stringIDs[s]
	if !ok {
		id = len(m.strings)
		m.stringIDs[s], m.strings = id, append(m.strings, s)
	}
	return ir.StringAt(id)
}

// stringOf returns the string in v, or "" if v is anything else.
func (m *Machine) stringOf(v Value) string {
	if v.Form != ir.FormString {
		return ""
	}
	return m.strings[v.Bits]
}
