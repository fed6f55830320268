package ir

import (
	"errors"
	"fmt"
	"slices"
)

// A Stage is how much a Function promises. Each includes those before it.
type Stage uint8

// The stages, as the package comment defines them.
const (
	Lowered Stage = iota
	LaidOut
	Finished
)

// Check returns the first way in which f breaks the promises of a stage. It is for
// tests, and shares no algorithm with the passes whose work it judges.
func Check(f *Function, stage Stage) error {
	switch {
	case len(f.Code) == 0:
		return fmt.Errorf("%s has no code", f.Name)
	case f.Params < 0 || f.Params > len(f.Registers):
		return fmt.Errorf("%s has %d parameters in %d registers", f.Name, f.Params, len(f.Registers))
	}
	c := &checker{Function: f, stage: stage}
	// Each relies on those before it.
	for _, check := range []func() error{c.graph, c.instructions, c.ends, c.layout, c.liveness} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

type checker struct {
	*Function
	stage     Stage
	reachable []int32   // breadth first
	preds     [][]int32 // the reachable instructions that each one may follow
}

// fault returns an error about instruction i of f.
func fault(f *Function, i int32, format string, args ...any) error {
	return fmt.Errorf("%s: instruction %d (%s): %s", f.Name, i, opName(f.Code[i].Op), fmt.Sprintf(format, args...))
}

func (c *checker) instructions() error {
	var firstReturn *Instr
	for _, i := range c.reachable {
		in := &c.Code[i]
		if err := c.instruction(in); err != nil {
			return fault(c.Function, i, "%v", err)
		}
		if in.Op == Return && firstReturn == nil {
			firstReturn = in
		} else if in.Op == Return && len(in.Args) != len(firstReturn.Args) {
			return fault(c.Function, i, "returns %d values, and another Return %d", len(in.Args), len(firstReturn.Args))
		}
	}
	return nil
}

func (c *checker) instruction(in *Instr) error {
	sig := signatureOf(in.Op)
	switch {
	case sig.name == "":
		return errors.New("no such Op")
	case in.Op == Nop && c.stage >= Finished:
		return errors.New("is left in a finished function")
	case sig.typ != 0 && in.Type == nil && sig.typ&optional == 0:
		return errors.New("has no Type")
	case sig.typ != 0 && in.Type != nil && !sig.typ.has(in.Type.Kind):
		return fmt.Errorf("does not apply to %s", typeName(in.Type))
	case (in.Op == Call || in.Op == Closure) && in.Callee == nil:
		return errors.New("has no Callee")
	case (in.Op == Invoke || in.Op == Panic || in.Op == Fatal || in.Op == Refuse) && in.Text == "":
		return errors.New("has no Text")
	case in.Op == Panic && len(in.Args) > 1:
		return errors.New("has more than one value")
	case in.Op == Math && MathFunctions[in.Text] == nil:
		return errors.New("names no function")
	case in.Op > Store && !in.Atomic:
		return errors.New("is not marked Atomic")
	}
	if err := c.registers(in); err != nil {
		return err
	}
	args, results := c.slots(in, sig)
	if len(in.Args) != len(args) || len(in.Dst) != len(results) {
		return fmt.Errorf("has %d operands and %d results, want %d and %d", len(in.Args), len(in.Dst), len(args), len(results))
	}
	if in.Guarded && !in.MayPanic() {
		return errors.New("has a handler, but cannot panic")
	}
	for n, a := range in.Args {
		if !args[n].accepts(c.Function, a) {
			return fmt.Errorf("operand %d has the wrong type", n)
		}
	}
	for n, r := range in.Dst {
		if !results[n].accepts(c.Function, Operand{Register: r}) {
			return fmt.Errorf("result %d has the wrong type", n)
		}
	}
	return nil
}

func (c *checker) registers(in *Instr) error {
	for _, r := range slices.Concat(uses(in), in.Dst) {
		if !inRange(r, c.Registers) {
			return fmt.Errorf("register %d is out of range", r)
		}
	}
	for n, r := range in.Dst {
		if slices.Contains(in.Dst[:n], r) {
			return fmt.Errorf("sets register %d twice", r)
		}
	}
	return nil
}

// uses returns the registers among in's operands.
func uses(in *Instr) (all []Register) {
	for _, a := range in.Args {
		if !a.IsConstant() {
			all = append(all, a.Register)
		}
	}
	return all
}

// A slot is what one operand or result must be: of a class or, if typ is set, held
// like that type.
type slot struct {
	class class
	typ   *Type
}

// slotFor returns the slot for a value of type t. If t is nil, anything fits.
func slotFor(t *Type) slot {
	if t == nil {
		return slot{class: scalar}
	}
	return slot{1 << t.Kind, t}
}

// slots returns what in's operands and results must be. Those of a call are left to
// [CheckProgram], since the callee may have no code yet.
func (c *checker) slots(in *Instr, sig signature) (args, results []slot) {
	fixed := func(classes []class) (all []slot) {
		for _, class := range classes {
			if class == own {
				all = append(all, slotFor(in.Type))
			} else {
				all = append(all, slot{class: class})
			}
		}
		return all
	}
	args, results = fixed(sig.args), fixed(sig.results)
	switch {
	case in.Op == NotEqual && in.Type.Kind == Pointer && slices.Contains(in.Args, Constant(Value{})):
		// A bulk copy tests its source for nil, and that may be a slice.
		args = fixed(of(pointer|slice, pointer|slice))
	case !sig.open:
	case in.Op == Move:
		args = registerSlots(c.Function, in.Dst)
		results = args
	case in.Op == Box:
		args = cellSlots(in.Type)
	case in.Op == Assert:
		results = append(cellSlots(in.Type), slot{class: boolean})
	default:
		for len(args) < len(in.Args) {
			args = append(args, slotFor(nil))
		}
		if in.Op.Calls() {
			results = registerSlots(c.Function, in.Dst)
		}
	}
	return args, results
}

func registerSlots(f *Function, registers []Register) (all []slot) {
	for _, r := range registers {
		all = append(all, slotFor(f.Registers[r].Type))
	}
	return all
}

// cellSlots returns a slot for each register of a value of type t.
func cellSlots(t *Type) (all []slot) {
	if t.Cells > MaxFlat {
		return []slot{{class: pointer}}
	}
	for i := range t.Cells {
		all = append(all, slotFor(t.Cell(i)))
	}
	return all
}

// accepts reports whether o, an operand in f, fits the slot. Types need not be
// identical: a conversion that changes no bits takes no instruction.
func (s slot) accepts(f *Function, o Operand) bool {
	sized := s.typ != nil && s.typ.Kind == Int
	if !o.IsConstant() {
		t := f.Registers[o.Register].Type
		return t == nil || s.class.has(t.Kind) && (!sized || t.Bits == s.typ.Bits && t.Signed == s.typ.Signed)
	}
	switch v := o.Constant; v {
	case Value{}:
		return true
	case Unknown:
		return s.class.has(Int) || s.class.has(Float)
	case UnknownUpTo(v.Bits), UnknownCount:
		return s.class.has(Int)
	case Floating(v.Float()):
		return s.class.has(Float)
	case Integer(v.Bits):
		return s.class.has(Int) && (!sized || s.typ.Wrap(v.Bits) == v.Bits) || s.class.has(Bool) && v.Bits == 1
	case StringAt(int(v.Bits)):
		return s.class.has(String)
	case PointerTo(v.Object):
		return s.class.has(Pointer)
	}
	return false
}
