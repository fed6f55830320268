package bounded

import (
	"slices"

	"github.com/qproof/qproof/encode/program"
)

// arguments says which values the enqueues are tried with. The zero arguments is
// for code that has not been seen to inspect them: each then has one of its own.
type arguments struct {
	samples []program.Value

	// The first few samples are alike if the code can tell only whether two are
	// equal. They can then be named in the order in which the threads use them.
	alike int

	// nodes is how many of the samples each enqueue has to itself, if the queue is
	// intrusive and so no two may have the same.
	nodes int
}

// argumentsFor returns the arguments that suit the inspections seen so far.
func argumentsFor(machine *program.Machine, enqueues int) arguments {
	inspections := machine.Inspections()
	if len(inspections) == 0 {
		return arguments{}
	}
	if machine.Intrusive() {
		return nodesFor(machine, enqueues)
	}
	a := arguments{samples: machine.Samples(enqueues)}
	if !slices.ContainsFunc(inspections, func(i program.Inspection) bool { return i.Kind == program.Ordering || i.Kind == program.Computation }) {
		a.alike = min(enqueues, len(a.samples))
	}
	return a
}

func nodesFor(machine *program.Machine, enqueues int) (a arguments) {
	if a.nodes = len(machine.Node(1)); a.nodes == 1 {
		return arguments{}
	}
	for k := range enqueues {
		a.samples = append(a.samples, machine.Node(k+1)...)
	}
	return a
}

func (a arguments) distinct() bool { return a.samples == nil }

func (a arguments) equal(b arguments) bool {
	return a.alike == b.alike && a.nodes == b.nodes && slices.Equal(a.samples, b.samples)
}

// of returns the values for the k-th enqueue, from 0.
func (a arguments) of(machine *program.Machine, k int) []program.Value {
	if a.distinct() {
		return []program.Value{machine.Element(k + 1)}
	}
	if a.nodes > 0 {
		return a.samples[k*a.nodes:][:a.nodes]
	}
	return slices.Concat(a.samples[:min(k+1, a.alike)], a.samples[a.alike:])
}

// Arguments returns the values to try for each of so many enqueues, in the order of their
// calls, going by the inspections that machine has seen so far.
func Arguments(machine *program.Machine, enqueues int) (values [][]program.Value) {
	a := argumentsFor(machine, enqueues)
	for k := range enqueues {
		values = append(values, a.of(machine, k))
	}
	return values
}

// Inspections lists where the code looks at the values it is given.
func (m *Model) Inspections() []program.Inspection {
	m.using.Lock()
	defer m.using.Unlock()
	return m.machine.Inspections()
}

// Intrusive reports whether the queue links its clients' nodes, in which case
// each enqueue is given a node of its own.
func (m *Model) Intrusive() bool {
	m.using.Lock()
	defer m.using.Unlock()
	return m.machine.Intrusive()
}

// Narrow returns s without what the known runs have shown not to be covered.
func (m *Model) Narrow(s program.Scope) program.Scope {
	m.using.Lock()
	defer m.using.Unlock()
	return m.machine.Narrow(s)
}

// CoversAllValues reports whether the values tried stand for all that a client
// could enqueue. They do unless the code computes with them.
func (m *Model) CoversAllValues() bool {
	m.using.Lock()
	defer m.using.Unlock()
	return m.arguments.equal(argumentsFor(m.machine, m.mix.Enqueues)) &&
		!slices.ContainsFunc(m.machine.Inspections(), func(i program.Inspection) bool { return i.Kind == program.Computation })
}

// spell notes the text of each argument and result. That is what a history
// records, so it decides whether a result is the value of an enqueue.
func (m *Model) noteTexts() {
	m.texts = map[program.Value]string{}
	for _, t := range m.threads {
		for _, s := range t.starts {
			m.texts[s.arg] = m.machine.Text(s.arg)
		}
		for _, ls := range t.states {
			if ls.access.Op == program.Return {
				m.texts[ls.access.Result] = m.machine.Text(ls.access.Result)
			}
		}
	}
}
