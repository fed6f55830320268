package symbolic

import (
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/modular/internal/linear"
	"github.com/qproof/qproof/history/witness"
)

// A Goal is something to prove of every run.
type Goal string

// The goals.
const (
	VFresh                = Goal(witness.VFresh)
	VRepet                = Goal(witness.VRepet)
	VOrd                  = Goal(witness.VOrd)
	VWit                  = Goal(witness.VWit)
	Panic            Goal = "Panic"
	PurelyBlocking   Goal = "PurelyBlocking"
	DataIndependence Goal = "DataIndependence"
	SoundSteps       Goal = "Fidelity" // that the steps cover every run; see modular.Fidelity
)

// A Method is the graph of one operation.
type Method struct {
	Name      string
	body      *body
	Points    []*Point
	Steps     []*Step
	overflows []overflowSite
	waits     bool // whether, run alone, it goes round a loop without a new test or a new element

	// survived has the instructions that some path got past, and with false those at which
	// every path ended in a run-time panic.
	survived map[*ir.Instr]bool
}

func newMethod(name string, b *body) *Method {
	return &Method{Name: name, body: b, survived: map[*ir.Instr]bool{}}
}

// A Step is one shared access, or one critical section, and the local code after
// it, along one path.
type Step struct {
	From, To *Point // nil for the call, and for the end
	Guard    linear.Guard
	Locals   []linear.Expr // of To

	Indices []linear.Expr // of the elements that it visits; the guard keeps them apart
	Writes  []Write

	// A step that ends the operation returns, or halts after a fault.
	OK, Halts bool
	result    linear.Expr // of a dequeue that is ok

	Fault    Goal // if set, the step must never be possible
	Cause    string
	Position ir.Position
}

// Fails reports whether s ends an enqueue that is refused, or a dequeue that reports empty.
func (s *Step) Fails() bool { return s.To == nil && !s.OK && !s.Halts && s.Fault == "" }

// A Write is what a step leaves in a cell.
type Write struct {
	Cell  *Cell
	Slot  int // for a field, a position in the step's indices
	Value linear.Expr
}

func (w Write) old() linear.Expr { return linear.Var(w.Cell.Old(w.Slot)) }

// After returns the points that can follow a step for which is holds.
func (m *Method) After(is func(*Step) bool) map[*Point]bool {
	found := map[*Point]bool{}
	for range m.Points {
		for _, s := range m.Steps {
			if s.To != nil && (found[s.From] || is(s)) {
				found[s.To] = true
			}
		}
	}
	return found
}

// findLoops marks the points from which the method may go on for ever.
func (m *Method) findLoops() {
	for _, p := range m.Points {
		p.loops = true
	}
	for range m.Points {
		for _, p := range m.Points {
			p.loops = slices.ContainsFunc(m.Steps, func(s *Step) bool { return s.From == p && s.To != nil && s.To.loops })
		}
	}
}

// findPromises marks each point from which every path returns the same local. A dequeue
// there has taken that value already.
func (m *Method) findPromises() {
	for range m.Points {
		for _, p := range m.Points {
			p.promise = slices.IndexFunc(p.Locals, func(l Local) bool {
				return l.Kind == Data && !slices.ContainsFunc(m.Steps, func(s *Step) bool {
					result, ok := s.promised()
					return s.From == p && (s.Fault == "" || s.Fault == VFresh) && (!ok || !result.Same(linear.Var(l.Name)))
				})
			})
		}
	}
}

// promised returns the value that a dequeue is bound to return after s, if any.
func (s *Step) promised() (linear.Expr, bool) {
	if s.To != nil && s.To.promise >= 0 {
		return s.Locals[s.To.promise], true
	}
	return s.result, s.To == nil && s.OK
}

// Takes returns the value that a dequeue becomes bound to return by s, if any.
func (s *Step) Takes() (linear.Expr, bool) {
	result, ok := s.promised()
	return result, ok && (s.From == nil || s.From.promise < 0)
}
