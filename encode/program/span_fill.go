package program

import (
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A fillLoop is a loop that counts up by one, does the same to one element of a slice
// in each round, and does nothing else:
//
//	for i := range q.items { q.items[i].Store(entry{}) }
//
// If it visits the whole array at one capacity, and its bound grows as the array does,
// then it does so at the greater ones. So a follower need not cut its range there.
type fillLoop struct{ test, index *ir.Instr }

// filling is the progress of the fill loop that a follower is in.
type filling struct {
	bound   *quantity
	array   Object // if its length varies
	visited int64
}

// stepFill executes the test or the Index of a fill loop, or reports that it has not.
func (f *follower) stepFill(in *ir.Instr, args []Value) bool {
	if in.Op == ir.Index {
		if !f.lengthVaries(args[0]) || args[1].Varies() {
			return false
		}
		f.filling.array, f.filling.visited = args[0].Object, f.filling.visited+1
		f.execute(in)
		return true
	}
	bound := f.quantity(args[1])
	if args[0].Varies() || !args[1].Varies() || !bound.linear || f.formula(bound).Least < 0 {
		f.abandonFill()
		return false
	}
	f.filling.bound = &bound
	goesOn := f.order(in.Type, args[0], ir.Integer(bound.at(f.least))) < 0
	if length := f.lengths[f.filling.array]; !goesOn {
		if length.linear && length.slope == bound.slope && length.at(f.least) == f.filling.visited {
			f.filling = filling{}
		}
		f.abandonFill()
	}
	f.finish(ir.Boolean(goesOn))
	return true
}

// abandonFill cuts the range to the capacities at which the loop goes just as it has.
func (f *follower) abandonFill() {
	if f.filling.bound != nil {
		f.pin(*f.filling.bound)
	}
	if f.filling.array != 0 {
		f.pin(f.lengths[f.filling.array])
	}
	f.filling = filling{}
}

// findFillLoops returns those of a program, by their tests and by their Index instructions.
func findFillLoops(code *ir.Program) map[*ir.Instr]*fillLoop {
	fills := map[*ir.Instr]*fillLoop{}
	for _, fn := range code.Functions {
		for pc := range fn.Code {
			if found := asFillLoop(fn, straightLoop(fn, int32(pc))); found != nil {
				fills[found.test], fills[found.index] = found, found
			}
		}
	}
	return fills
}

// straightLoop returns the instructions that lead from head back to it if every branch
// is taken, or nil if head is not the first of a short loop.
func straightLoop(fn *ir.Function, head int32) (loop []*ir.Instr) {
	const longest = 64
	for pc := head; pc >= head && len(loop) < longest && !fn.Code[pc].Op.Ends(); {
		if loop, pc = append(loop, &fn.Code[pc]), fn.Code[pc].Next; pc == head {
			return loop
		}
	}
	return nil
}

// A registerRole is what a register holds in a round of a fill loop.
type registerRole struct {
	kind   roleKind
	offset int64 // of a counter, from its value when the round began
}

type roleKind uint8

const (
	steady   roleKind = iota // the same in every round
	counter                  // the counter plus a constant
	visiting                 // a pointer into this round's element
	goingOn                  // the outcome of the test
	leftover                 // what the element held, which may not be used
)

// asFillLoop returns the loop as a fillLoop, or nil if it is not one.
func asFillLoop(fn *ir.Function, loop []*ir.Instr) *fillLoop {
	assigned := func(r ir.Register) bool {
		return slices.ContainsFunc(loop, func(in *ir.Instr) bool { return slices.Contains(in.Dst, r) })
	}
	if loop == nil {
		return nil
	}
	carried := slices.DeleteFunc(slices.Clone(loop[0].Live), func(r ir.Register) bool { return !assigned(r) })
	if len(carried) != 1 {
		return nil
	}
	found, roles, exits := &fillLoop{}, map[ir.Register]registerRole{carried[0]: {kind: counter}}, 0
	for _, in := range loop {
		args := make([]registerRole, len(in.Args))
		for n, a := range in.Args {
			args[n] = roles[a.Register]
		}
		results, ok := found.admit(in, args)
		if in.Op == ir.Branch {
			exits, ok = exits+1, args[0].kind == goingOn && !slices.ContainsFunc(fn.Code[in.Else].Live, assigned)
		}
		if !ok {
			return nil
		}
		for n, r := range in.Dst {
			roles[r] = results[n]
		}
	}
	if exits != 1 || found.index == nil || roles[carried[0]] != (registerRole{counter, 1}) {
		return nil
	}
	return found
}

// admit returns the roles of the results of in, or false if a fill loop cannot have it.
func (l *fillLoop) admit(in *ir.Instr, args []registerRole) ([]registerRole, bool) {
	// are reports whether the first operands have the given kinds, and the rest are steady.
	are := func(kinds ...roleKind) bool {
		for n, a := range args {
			if n < len(kinds) && a.kind != kinds[n] || n >= len(kinds) && a.kind != steady {
				return false
			}
		}
		return true
	}
	switch op := in.Op; {
	case op == ir.Move || op == ir.Loop:
		return args, true
	case op == ir.Add && are(counter) && in.Args[1].IsConstant() && in.Type.Bits >= 32:
		return []registerRole{{counter, args[0].offset + in.Args[1].Constant.Bits}}, true
	case op == ir.Less && are(counter) && l.test == nil:
		l.test = in
		return []registerRole{{kind: goingOn}}, true
	case op == ir.Index && are(steady, counter) && l.index == nil:
		l.index = in
		return []registerRole{{kind: visiting}}, true
	case op == ir.FieldOf && are(visiting):
		return args, true
	case (op == ir.Store || op == ir.Swap) && are(visiting):
		return []registerRole{{kind: leftover}}, true
	case op == ir.Load || op == ir.FieldOf || op == ir.Len || op == ir.Cap || op == ir.Box || op == ir.Convert:
		return []registerRole{{}}, are()
	}
	return nil, false
}
