package modular

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A path is a step in the making: the symbolic execution of the code from one
// point to the next.
type path struct {
	*Queue
	method *method
	step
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
func (q *Queue) resume(m *method, at *point) *path {
	p := &path{Queue: q, method: m, pc: at.pc, registers: slices.Clone(at.registers), objects: cloneObjects(at.objects)}
	p.from, p.guard, p.foreseen = at, slices.Clone(at.facts), at.foreseen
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
			in := p.method.code.instrs[p.pc]
			err := p.execute(in)
			if p.clock++; err == nil && (fuel == 0 || len(p.guard) > longestGuard) {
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
func (p *path) decide(c literal) bool {
	if known := p.known(); known.knows(c) || known.knows(c.not()) {
		return known.knows(c)
	}
	fork := *p
	fork.registers, fork.objects = slices.Clone(p.registers), cloneObjects(p.objects)
	fork.guard, p.guard = append(slices.Clip(p.guard), c.not()), append(slices.Clip(p.guard), c)
	*p.forks = append(*p.forks, &fork)
	return true
}

// known returns what holds on the path.
func (p *path) known() guard {
	return append(slices.Clip(p.guard), ne(variable(argument), number(null)))
}

// coin returns a variable that nothing but this instruction constrains.
func (p *path) coin(purpose string) linear { return variable(fmt.Sprint("coin_", purpose, p.clock)) }

func isCoin(name string) bool { return strings.HasPrefix(name, "coin_") }

// forbid adds a step that is at fault if the conditions hold here.
func (p *path) forbid(goal Goal, cause string, in *ir.Instr, conditions ...literal) {
	if g, ok := p.guard.and(conditions...); ok && p.alone == (goal == PurelyBlocking) {
		p.method.steps = append(p.method.steps, &step{
			from: p.from, guard: g, indices: p.indices, fault: goal, cause: cause, position: in.Origin,
		})
	}
}

// require makes it a panic if c does not hold here.
func (p *path) require(c literal, cause string, in *ir.Instr) {
	p.forbid(Panic, cause, in, c.not())
}

// stop ends the path at a fault. What it has written stays, for the other goals.
func (p *path) stop(goal Goal, cause string, in *ir.Instr) {
	p.forbid(goal, cause, in)
	if goal == Panic && in.Op != ir.Panic && !p.method.survived[in] {
		p.method.survived[in] = false
	}
	if p.halts, p.ended = true, true; len(p.writes) > 0 {
		p.finish(in)
	}
}

// finish ends the path as a step of the method.
func (p *path) finish(in *ir.Instr) {
	s := p.step
	if s.position, p.ended = in.Origin, true; !p.alone {
		p.method.steps = append(p.method.steps, &s)
	}
}

func (p *path) returns(in *ir.Instr, args []value) error {
	success, isBool := args[len(args)-1].integer()
	if !isBool || p.held != nil {
		return errors.New("an operation that returns with a mutex locked")
	}
	ok := p.decide(ne(success, number(0)))
	if p.method == p.deq && ok {
		if args[0].kind != data || args[0].in != nil {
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
	p.ok = ok
	p.finish(in)
	return nil
}

// loop counts a round of a loop. Alone, an operation may fail once for what it read
// earlier, and help once.
func (p *path) loop(in *ir.Instr) {
	const most = 2
	if p.alone && (p.rounds > 0 && len(p.guard) == p.learnt || p.rounds == most && len(p.indices) == p.visited) {
		p.method.waits = true
	}
	p.learnt, p.visited = len(p.guard), len(p.indices)
	if p.rounds++; p.alone && p.rounds > most {
		p.stop(PurelyBlocking, "an operation that has changed the queue may loop although it runs alone", in)
	}
}
