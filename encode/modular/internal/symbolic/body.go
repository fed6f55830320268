package symbolic

import (
	"errors"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A body is a method's instructions. It grows as the calls that lowering could not
// resolve are met and inlined.
type body struct {
	instrs    []*ir.Instr
	registers []ir.Variable
	inlined   []inlining
}

// An inlining is a copy of a function, made for one call.
type inlining struct {
	call   *ir.Instr
	callee *ir.Function
	entry  int32
	base   ir.Register
}

func newBody(f *ir.Function) *body {
	c := &body{registers: slices.Clone(f.Registers)}
	for n := range f.Code {
		c.instrs = append(c.instrs, &f.Code[n])
	}
	return c
}

// inline returns the copy of callee for a call.
func (c *body) inline(call *ir.Instr, callee *ir.Function) (inlining, error) {
	const most = 32
	if n := slices.IndexFunc(c.inlined, func(i inlining) bool { return i.call == call && i.callee == callee }); n >= 0 {
		return c.inlined[n], nil
	}
	if len(c.inlined) == most {
		return inlining{}, errors.New("recursion")
	}
	i := inlining{call, callee, int32(len(c.instrs)), ir.Register(len(c.registers))}
	moved := func(registers []ir.Register) (all []ir.Register) {
		for _, r := range registers {
			all = append(all, r+i.base)
		}
		return all
	}
	for _, in := range callee.Code {
		in.Dst, in.Args, in.Next, in.Else = moved(in.Dst), slices.Clone(in.Args), in.Next+i.entry, in.Else+i.entry
		in.Live, in.Saved = slices.Concat(call.Saved, moved(in.Live)), slices.Concat(call.Saved, moved(in.Saved))
		for n, a := range in.Args {
			if !a.IsConstant() {
				in.Args[n].Register += i.base
			}
		}
		if in.Op == ir.Return {
			in.Op, in.Dst, in.Next = ir.Move, call.Dst, call.Next
		}
		if in.Origin.File == "" {
			in.Origin = call.Origin
		}
		c.instrs = append(c.instrs, &in)
	}
	c.registers, c.inlined = append(c.registers, callee.Registers...), append(c.inlined, i)
	return i, nil
}

// reassigns reports whether more than one instruction sets r.
func (c *body) reassigns(r ir.Register) bool {
	sets := func(in *ir.Instr) bool { return slices.Contains(in.Dst, r) }
	return slices.ContainsFunc(c.instrs[slices.IndexFunc(c.instrs, sets)+1:], sets)
}

// hasHandlers reports whether a panic in the code so far may be recovered.
func (c *body) hasHandlers() bool {
	return slices.ContainsFunc(c.instrs, func(in *ir.Instr) bool { return in.Guarded })
}

// repeats reports whether one operation can execute in twice.
func (c *body) repeats(in *ir.Instr) bool {
	seen := map[int32]bool{}
	for waiting := in.Successors(); len(waiting) > 0; waiting = waiting[1:] {
		pc := waiting[0]
		if c.instrs[pc] == in {
			return true
		} else if seen[pc] {
			continue
		}
		seen[pc], waiting = true, append(waiting, c.instrs[pc].Successors()...)
		for _, i := range c.inlined {
			if i.call == c.instrs[pc] {
				waiting = append(waiting, i.entry)
			}
		}
	}
	return false
}

// call enters a function, or the method of an interface that the queue has filled.
func (p *path) call(in *ir.Instr, args []value) error {
	callee, args := in.Callee, ir.Arguments(in, args)
	if in.Op == ir.Invoke && args[0].wrapped() {
		callee, args = p.dynamic(args[0]).Methods[in.Text], append(p.unwrap(args[0]), args[1:]...)
	}
	if callee == nil {
		return errors.New("a call of a func value, or of a client's value")
	}
	i, err := p.method.body.inline(in, callee)
	if err != nil {
		return err
	}
	p.registers = append(p.registers, make([]value, len(p.method.body.registers)-len(p.registers))...)
	clear(p.registers[i.base:][:len(callee.Registers)])
	copy(p.registers[i.base:], args)
	p.pc = i.entry
	return nil
}
