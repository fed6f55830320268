package ir

import (
	"fmt"
	"go/types"
	"slices"
)

// CheckProgram checks that each function of p is [Finished], that all to which they
// refer is in p, and that each call fits every function that it may enter.
func CheckProgram(p *Program) error {
	for id, t := range p.Types {
		if (t == nil) != (id == 0) || t != nil && int(t.ID) != id {
			return fmt.Errorf("type %s is wrongly listed at %d", typeName(t), id)
		}
	}
	entries := []*Function{p.New, p.Enqueue, p.Dequeue}
	for _, init := range p.Initialisers {
		entries = append(entries, init.Code)
	}
	for _, f := range entries {
		if !listed(p, f) {
			return fmt.Errorf("entry point %s is not in the program", functionName(f))
		}
	}
	c := programChecker{p, map[*Type][]target{}}
	for id, f := range p.Functions {
		if f.ID != id {
			return fmt.Errorf("function %s is wrongly listed at %d", functionName(f), id)
		}
		if err := Check(f, Finished); err != nil {
			return err
		}
		for i := range f.Code {
			if in := &f.Code[i]; in.Op == Closure {
				if made := (target{in.Callee, 0, len(in.Args)}); !slices.Contains(c.closures[in.Type], made) {
					c.closures[in.Type] = append(c.closures[in.Type], made)
				}
			}
		}
	}
	for _, f := range p.Functions {
		for i := range f.Code {
			if err := c.instruction(f, &f.Code[i]); err != nil {
				return fault(f, int32(i), "%v", err)
			}
		}
	}
	return nil
}

func listed(p *Program, f *Function) bool {
	return f != nil && inRange(f.ID, p.Functions) && p.Functions[f.ID] == f
}

type programChecker struct {
	*Program
	closures map[*Type][]target // by the type of the func value
}

// A target is a function that a call may enter. Its parameters are the cells of a
// receiver, then the call's arguments, then what a closure captured.
type target struct {
	fn                 *Function
	receiver, captured int
}

func (c programChecker) instruction(f *Function, in *Instr) error {
	if t := in.Type; t != nil && (!inRange(t.ID, c.Types) || c.Types[t.ID] != t) {
		return fmt.Errorf("type %s is not in the program", typeName(t))
	}
	if (in.Op == Call || in.Op == Closure) && !listed(c.Program, in.Callee) {
		return fmt.Errorf("callee %s is not in the program", functionName(in.Callee))
	}
	for n, a := range in.Args {
		if v := a.Constant; v.Form == FormString && !inRange(v.Bits, c.Strings) ||
			v.Form == FormPointer && !inRange(v.Object-GlobalObject(0), c.Globals) {
			return fmt.Errorf("operand %d is a string or a global that is not in the program", n)
		}
	}
	targets, args := c.targets(in)
	for _, t := range targets {
		if err := t.fits(f, Arguments(in, args), in.Dst); err != nil {
			return err
		}
	}
	return nil
}

// targets returns what in may enter, if it is a call, and the arguments that it passes.
func (c programChecker) targets(in *Instr) (all []target, args []Operand) {
	switch in.Op {
	case Call:
		return []target{{fn: in.Callee}}, in.Args
	case CallFunc:
		return c.closures[in.Type], in.Args[1:]
	case Invoke:
		for _, t := range c.Types[1:] {
			if method := t.Methods[in.Text]; method != nil && types.AssignableTo(t.Go, in.Type.Go) {
				all = append(all, target{fn: method, receiver: int(t.Cells)})
			}
		}
		return all, in.Args[1:]
	}
	return nil, nil
}

// fits checks a call of t from caller.
func (t target) fits(caller *Function, args []Operand, dst []Register) error {
	if given := t.receiver + len(args) + t.captured; given != t.fn.Params {
		return fmt.Errorf("passes %d values to %s, which takes %d", given, t.fn.Name, t.fn.Params)
	}
	for n, a := range args {
		if !slotFor(t.fn.Registers[t.receiver+n].Type).accepts(caller, a) {
			return fmt.Errorf("argument %d has the wrong type for %s", n, t.fn.Name)
		}
	}
	for i := range t.fn.Code {
		end := &t.fn.Code[i]
		if end.Op == Return && !slices.EqualFunc(registerSlots(caller, dst), end.Args, func(s slot, o Operand) bool { return s.accepts(t.fn, o) }) {
			return fmt.Errorf("its results are not those that %s returns", t.fn.Name)
		}
	}
	return nil
}
