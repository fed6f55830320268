package symbolic

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/modular/internal/linear"
)

// A path is a step in the making: the symbolic execution of the code from one
// point to the next.
type path struct {
	*Queue
	method *Method
	Step
	pc        int32
	registers []value
	objects   []object
	held      *hold
	foreseen  *value // what the next shared access will read
	accessed  bool   // whether the step has had its shared access, or may have none
	ended     bool
	clock     int // instructions so far

	// A path that is alone goes on past every point, to see whether the operation
	// ends when no other thread runs.
	alone   bool
	rounds  int // of loops
	learnt  int // the length of the guard when this round began
	visited int // how many elements it had visited by then

	forks *[]*path
}

// resume returns the path that starts at a point.
func (q *Queue) resume(m *Method, at *Point) *path {
	p := &path{Queue: q, method: m, pc: at.pc, registers: slices.Clone(at.registers), objects: cloneObjects(at.objects)}
	p.From, p.Guard, p.foreseen = at, slices.Clone(at.nonNull), at.foreseen
	return p
}

// explore runs p and every path that forks from it, each to the end of its step.
func (p *path) explore() error {
	const patience = 20_000 // instructions, for all the paths together
	waiting := []*path{p}
	p.forks = &waiting
	for fuel := patience; len(waiting) > 0; {
		p, waiting = waiting[0], waiting[1:]
		for ; !p.ended; fuel-- {
			in := p.method.body.instrs[p.pc]
			err := p.execute(in)
			if p.clock++; err == nil && (fuel == 0 || len(p.Guard) > longestGuard) {
				err = errors.New("a loop that touches no shared memory, or runs under a mutex")
			}
			if err != nil {
				return &FragmentError{in.Origin, err.Error()}
			}
		}
	}
	return nil
}

const longestGuard = 64

// decide says whether c holds. If that is open, it assumes so, and leaves a fork
// that assumes otherwise and starts the instruction again. So an instruction must
// decide everything before it changes anything.
func (p *path) decide(c linear.Literal) bool {
	if known := p.known(); known.Knows(c) || known.Knows(c.Not()) {
		return known.Knows(c)
	}
	fork := *p
	fork.registers, fork.objects = slices.Clone(p.registers), cloneObjects(p.objects)
	fork.Guard, p.Guard = append(slices.Clip(p.Guard), c.Not()), append(slices.Clip(p.Guard), c)
	*p.forks = append(*p.forks, &fork)
	return true
}

// known returns what holds on the path.
func (p *path) known() linear.Guard {
	return append(slices.Clip(p.Guard), linear.Ne(linear.Var(ArgumentVar), linear.Const(Null)))
}

// coin returns a variable that nothing but this instruction constrains.
func (p *path) coin(purpose string) linear.Expr {
	return linear.Var(fmt.Sprint("coin_", purpose, p.clock))
}

// IsCoin reports whether nothing constrains a variable.
func IsCoin(name string) bool { return strings.HasPrefix(name, "coin_") }

// forbid adds a step that is at fault if the conditions hold here.
func (p *path) forbid(goal Goal, cause string, in *ir.Instr, conditions ...linear.Literal) {
	if goal == Panic && p.method.body.hasHandlers() {
		// No path goes on to a handler, so the steps are faithful only if nothing panics.
		p.forbid(SoundSteps, "a panic ("+cause+") that recover may stop, which the prover does not follow", in, conditions...)
	}
	if g, ok := p.Guard.And(conditions...); ok && p.alone == (goal == PurelyBlocking) {
		p.method.Steps = append(p.method.Steps, &Step{
			From: p.From, Guard: g, Indices: p.Indices, Fault: goal, Cause: cause, Position: in.Origin,
		})
	}
}

// require makes it a panic if c does not hold here.
func (p *path) require(c linear.Literal, cause string, in *ir.Instr) {
	p.forbid(Panic, cause, in, c.Not())
}

// stop ends the path at a fault. What it has written stays, for the other goals.
func (p *path) stop(goal Goal, cause string, in *ir.Instr) {
	p.forbid(goal, cause, in)
	if goal == Panic && in.Op != ir.Panic && !p.method.survived[in] {
		p.method.survived[in] = false
	}
	if p.Halts, p.ended = true, true; len(p.Writes) > 0 {
		p.finish(in)
	}
}

// finish ends the path as a step of the method.
func (p *path) finish(in *ir.Instr) {
	s := p.Step
	if s.Position, p.ended = in.Origin, true; !p.alone {
		p.method.Steps = append(p.method.Steps, &s)
	}
}

func (p *path) returns(in *ir.Instr, args []value) error {
	success, isBool := args[len(args)-1].integer()
	if !isBool || p.held != nil {
		return errors.New("an operation that returns with a mutex locked")
	}
	ok := p.decide(linear.Ne(success, linear.Const(0)))
	if p.method == p.Deq && ok {
		if args[0].kind != Data || args[0].in != nil {
			const cause = "a dequeue returns something other than an enqueued value"
			if !args[0].isZero() { // it may equal one, which then comes out again or early
				p.forbid(VRepet, cause, in)
				p.forbid(VOrd, cause, in)
			}
			p.stop(VFresh, cause, in)
			return nil
		}
		p.result = args[0].expr
	}
	p.OK = ok
	p.finish(in)
	return nil
}

// loop counts a round of a loop. Run alone, an operation is allowed two retries: one for
// a stale read from before, and one after helping another operation along.
func (p *path) loop(in *ir.Instr) {
	const most = 2
	if p.alone && (p.rounds > 0 && len(p.Guard) == p.learnt || p.rounds == most && len(p.Indices) == p.visited) {
		p.method.waits = true
	}
	p.learnt, p.visited = len(p.Guard), len(p.Indices)
	if p.rounds++; p.alone && p.rounds > most {
		p.stop(PurelyBlocking, "an operation that has changed the queue may loop although it runs alone", in)
	}
}
