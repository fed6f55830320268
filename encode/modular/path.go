package modular

import (
	"errors"
	"fmt"
	"maps"
	"slices"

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
	accessed  bool // whether the step has had its shared access, or may have none
	ended     bool

	forks *[]*path
}

// An object is private memory. It can no longer be changed once it is shared.
type object struct {
	made   *ir.Instr
	cells  map[int32]value
	shared bool
}

// explore runs p and every path that forks from it, each to the end of its step.
func (p *path) explore() error {
	const patience = 20_000 // instructions, for all the paths together
	waiting := []*path{p}
	p.forks = &waiting
	for fuel := patience; len(waiting) > 0; {
		p, waiting = waiting[0], waiting[1:]
		for ; !p.ended; fuel-- {
			in := &p.method.code.Code[p.pc]
			err := p.execute(in)
			if err == nil && fuel == 0 {
				err = errors.New("a loop that touches no shared memory")
			}
			if err != nil {
				return &FragmentError{in.Origin, err.Error()}
			}
		}
	}
	return nil
}

// decide says whether c holds. If that is open, it assumes so, and leaves a fork
// that assumes otherwise and starts the instruction again. So an instruction must
// decide everything before it changes anything.
func (p *path) decide(c literal) bool {
	known := append(slices.Clip(p.guard), ne(variable(argument), number(null)))
	if known.knows(c) || known.knows(c.not()) {
		return known.knows(c)
	}
	fork := *p
	fork.registers, fork.objects = slices.Clone(p.registers), slices.Clone(p.objects)
	for n := range fork.objects {
		fork.objects[n].cells = maps.Clone(fork.objects[n].cells)
	}
	fork.guard, p.guard = append(slices.Clip(p.guard), c.not()), append(slices.Clip(p.guard), c)
	*p.forks = append(*p.forks, &fork)
	return true
}

// forbid adds a step that is at fault if the conditions hold here.
func (p *path) forbid(goal Goal, cause string, in *ir.Instr, conditions ...literal) {
	if g, ok := p.guard.and(conditions...); ok {
		p.method.steps = append(p.method.steps, &step{
			from: p.from, guard: g, cell: p.cell, index: p.index, fault: goal, cause: cause, position: in.Origin,
		})
	}
}

// require makes it a panic if c does not hold here.
func (p *path) require(c literal, cause string, in *ir.Instr) {
	p.forbid(Panic, cause, in, c.not())
}

// stop ends the path at a fault.
func (p *path) stop(goal Goal, cause string, in *ir.Instr) {
	p.forbid(goal, cause, in)
	p.ended = true
}

// finish ends the path as a step of the method.
func (p *path) finish(in *ir.Instr) {
	s := p.step
	s.position, p.ended = in.Origin, true
	p.method.steps = append(p.method.steps, &s)
}

func (p *path) returns(in *ir.Instr, args []value) error {
	success, isBool := args[len(args)-1].integer()
	if !isBool {
		return errors.New("this result")
	}
	p.ok = p.decide(ne(success, number(0)))
	if p.method == p.deq && p.ok {
		if args[0].kind != data {
			p.stop(VFresh, "a dequeue returns something other than an enqueued value", in)
			return nil
		}
		p.result = args[0].expr
	}
	p.finish(in)
	return nil
}

// cut ends the path before a shared access, at the point for its registers. What
// may differ between visits becomes a local.
func (p *path) cut(in *ir.Instr) error {
	at := &point{pc: p.pc, registers: make([]value, len(p.registers)), position: in.Origin, promise: -1}
	// Indices go first, so that they become the locals, and counters that differ
	// from one by a constant follow it.
	live := slices.Clone(in.Live)
	slices.SortStableFunc(live, func(a, b ir.Register) int { return order(p.registers[a]) - order(p.registers[b]) })
	indices := 0
	for _, r := range live {
		v, err := p.share(p.registers[r])
		if err != nil {
			return err
		}
		register := p.method.code.Registers[r]
		if n, ok := v.integer(); ok && register.Type != nil && register.Type.Kind == ir.Int && (!v.isZero() || p.near(n, indices) >= 0) {
			v = value{kind: numeric, expr: n, name: v.name}
		}
		if v.holdsData() && p.guard.knows(eq(v.expr, number(null))) {
			v = value{}
		}
		if v.kind != fixed && !v.whole && !v.expr.same(variable(argument)) {
			v.expr = p.localFor(at, v, indices)
		}
		if v.kind == element {
			indices = len(at.locals)
		}
		at.registers[r], at.key = v, at.key+fmt.Sprint(r, ":", v.key())
	}
	at.key += fmt.Sprint(at.facts)
	n := slices.IndexFunc(p.method.points, func(old *point) bool { return old.pc == at.pc && old.key == at.key })
	if n < 0 {
		n, at.index = len(p.method.points), len(p.method.points)
		p.method.points = append(p.method.points, at)
	}
	p.to = p.method.points[n]
	p.finish(in)
	return nil
}

func order(v value) int {
	if v.kind == element {
		return 0
	}
	return 1
}

// near returns which of the first few locals is within one of n, or -1.
func (p *path) near(n linear, few int) int {
	return slices.IndexFunc(p.locals[:few], func(index linear) bool {
		d := n.minus(index)
		return d.isConstant() && -1 <= d.constant && d.constant <= 1
	})
}

// localFor returns v's expression in terms of the locals of at, adding one if need be.
func (p *path) localFor(at *point, v value, indices int) linear {
	n := slices.IndexFunc(p.locals, v.expr.same)
	if v.expr.isConstant() && v.kind != element {
		n = -1
	}
	if n < 0 && !v.holdsData() {
		n = p.near(v.expr, indices)
	}
	if n >= 0 && at.locals[n].data == v.holdsData() {
		return variable(at.locals[n].name).plus(v.expr.minus(p.locals[n]))
	}
	label := v.name
	if label == "" {
		label = [...]string{numeric: "number", data: "value", boxed: "value", element: "index", prefix: "length"}[v.kind]
	}
	for slices.ContainsFunc(at.locals, func(l local) bool { return l.label == label }) {
		label += "'"
	}
	// The name must not depend on the label, which may differ between paths to here.
	l := local{fmt.Sprint("l", len(at.locals)), label, v.holdsData()}
	at.locals, p.locals = append(at.locals, l), append(p.locals, v.expr)
	if l.data && p.guard.knows(ne(v.expr, number(null))) {
		at.facts = append(at.facts, ne(variable(l.name), number(null)))
	}
	return variable(l.name)
}

// share returns v as it is once other threads, or a later step, can see it. A
// private object must then be a box: one enqueued value and nothing else.
func (p *path) share(v value) (value, error) {
	if v.kind != private {
		return v, nil
	}
	o := &p.objects[v.object]
	maps.DeleteFunc(o.cells, func(_ int32, v value) bool { return v.isZero() })
	for offset, held := range o.cells {
		if len(o.cells) > 1 || held.kind != data || !held.expr.same(variable(argument)) {
			break
		}
		// With one box for each value, pointers are equal when their values are.
		if p.box != nil && p.box != o.made || p.repeats(o.made) {
			return v, errors.New("more than one shared copy of a value")
		}
		p.box, p.boxOffset, o.shared = o.made, offset, true
		return value{kind: boxed, expr: held.expr, offset: v.offset, name: v.name}, nil
	}
	return v, errors.New("an object that holds anything but the enqueued value, as in a linked structure")
}

// repeats reports whether one call of the method can execute in twice.
func (p *path) repeats(in *ir.Instr) bool {
	code, seen := p.method.code.Code, map[int32]bool{}
	for waiting := in.Successors(); len(waiting) > 0; waiting = waiting[1:] {
		if pc := waiting[0]; &code[pc] == in {
			return true
		} else if !seen[pc] {
			seen[pc], waiting = true, append(waiting, code[pc].Successors()...)
		}
	}
	return false
}
