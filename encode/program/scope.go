package program

import (
	"cmp"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A Scope says what a verdict on a Program is about, and what it leaves out. Every
// verdict is about one queue, used only through the two methods of the Choice.
type Scope struct {
	Element string // the type of the values
	Generic bool   // whether that type is only one choice for a type parameter

	// Zero is the zero value of Element as Go spells it: 0, "", nil or Job{}. It is never
	// enqueued, nor is a struct or array with a zero in it, and ZeroStatus says whether that matters.
	Zero       string
	ZeroStatus ZeroStatus
	// ZeroTest is where the queue tells a reserved zero from other values. It is the
	// zero Position if the dequeue returns zero to say that the queue is empty.
	ZeroTest Position

	// OtherOperations are the methods left out that, going by their names and
	// signatures, may put values in or take them out. OtherMethods are the rest.
	OtherOperations, OtherMethods []string

	// Settings are the queue's exported fields. No client that is covered writes them.
	Settings []string

	// Batches are the operations that can move several values at once. Every call that is
	// covered moves at most one.
	Batches []string

	// Inverted are the operations whose bool is read as true for a failure, going by its
	// name or the documentation.
	Inverted []string

	// Supplied says that Load chose arguments for the constructor, which the Choice shows.
	// Others are not covered.
	Supplied bool
	// Guessed says that some of those are not optional, so the choice may be a wrong one.
	Guessed bool

	// OtherQueues has a flag, such as "--type Stack", for each other type of the package
	// that might have been meant.
	OtherQueues []string

	// Global, unless empty, names a package-level variable that leads to memory
	// which the queue changes. A second queue would share that memory.
	Global string

	// Marker, unless it is the zero Position, is where the queue compares its clients'
	// values with one of its own that was not enqueued, though a client might get it.
	Marker Position

	// OneType says that the interface values covered all have one comparable dynamic
	// type, and that the queue compares them or stores them in an atomic.Value.
	OneType bool

	// Intrusive says that the queue links its clients' objects, so each is enqueued
	// only once.
	Intrusive bool
}

// A ZeroStatus says whether a verdict also holds for a client that enqueues zero.
type ZeroStatus uint8

// The statuses of zero.
const (
	ZeroUntried  ZeroStatus = iota // it is not covered, though no run has treated it specially
	ZeroReserved                   // it is not covered, and some run treats it specially
	ZeroCovered                    // no run can tell it from other values
)

// Scope returns what the declarations and a few sequential runs show. That is never
// enough for ZeroCovered, which only a caller that has seen every run can conclude.
func (p *Program) Scope() Scope {
	s := p.declared
	for _, list := range []*[]string{&s.OtherOperations, &s.OtherMethods, &s.Settings, &s.Batches, &s.Inverted, &s.OtherQueues} {
		*list = slices.Clone(*list)
	}
	c := p.usualClient()
	if c == nil {
		return s
	}
	for k, method := range []Method{Enqueue, Enqueue, Dequeue, Enqueue, Dequeue, Dequeue, Dequeue} {
		if c.runAlone(method, c.Element(k+1)).access.Op != Return {
			break
		}
	}
	return c.Narrow(s)
}

// Narrow returns s without what the steps of m so far have shown not to be covered.
func (m *Machine) Narrow(s Scope) Scope {
	switch seen := m.zero; {
	case seen.tested && (s.ZeroStatus != ZeroReserved || seen.at.String() < s.ZeroTest.String()):
		s.ZeroStatus, s.ZeroTest = ZeroReserved, seen.at
	case s.ZeroStatus == ZeroCovered && (seen.doubted || m.inspected(Ordering) || m.inspected(Computation)):
		s.ZeroStatus = ZeroUntried
	}
	s.Marker, s.OneType = cmp.Or(s.Marker, m.marker), s.OneType || m.oneType
	s.Global, s.Intrusive = cmp.Or(s.Global, m.global), s.Intrusive || m.intrusive
	return s
}

func zeroOf(t *ir.Type) string {
	switch t.Kind {
	case ir.Int, ir.Float:
		return "0"
	case ir.Struct, ir.Array:
		return t.Name + "{}"
	case ir.String:
		return `""`
	}
	return "nil"
}

// zeroUses records the steps that could have gone otherwise if a client's value had
// been zero. Without any, a run with zero is like the run with another value.
type zeroUses struct {
	tested  bool // a step would have gone otherwise
	at      Position
	doubted bool // a step might have
}

// testsZero records that the current instruction tells a client's value from zero.
func (r *runner) testsZero() {
	if !r.zero.tested {
		r.zero.tested, r.zero.at = true, r.position(true)
	}
}

// isZeroTest reports whether x is a client's value, and would equal y if it were zero.
func (m *Machine) isZeroTest(x, y Value) bool {
	if m.code.Element.Kind == ir.Interface || m.isClientType(m.code.Types[x.Dynamic]) {
		return x.Data && y == Value{}
	}
	return x.Data && y == Value{Dynamic: x.Dynamic}
}
