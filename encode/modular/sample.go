package modular

import (
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program"
)

// Above this capacity, an array may be too large for the interpreter.
const vast = 1 << 24

// The greatest capacities that are tried, and that if the constructor loops.
const greatest, greatestLooping = 1 << 30, 1 << 16

// capacities returns those at which to run the constructor: a few small ones, the
// greatest, and those round each constant that it or a global's initialiser has.
func capacities(p *program.Program) ([]int64, error) {
	if !p.Choice().TakesCapacity {
		return []int64{1}, nil
	}
	all, most := []int64{64, 1, 2, 3, 8, 101, 1024, greatestLooping + 1}, int64(greatest)
	functions := withCallees(p.IR().New)
	if in := obscureTest(functions); in != nil {
		return nil, &FragmentError{in.Origin, "a constructor that tests something computed from the capacity"}
	}
	for _, f := range functions {
		for pc, in := range f.Code {
			if in.Op.Calls() || slices.ContainsFunc(in.Successors(), func(next int32) bool { return int(next) <= pc }) {
				most = greatestLooping // it may visit every element
			}
		}
	}
	if most == greatest {
		all = append(all, vast, greatest)
	}
	for _, unit := range p.IR().Initialisers {
		functions = append(functions, unit.Code)
	}
	for _, f := range functions {
		for _, in := range f.Code {
			if most < greatest && in.Position == in.Origin && isOutOfReach(in) && !rejects(f, in, f == p.IR().New) {
				return nil, &FragmentError{in.Origin, "a constructor that loops, with a number above 65536 that may be a threshold"}
			}
			for _, a := range in.Args {
				for n := range int64(3) {
					if n += a.Constant.Bits - 1; a.Constant.Form == ir.FormInt && 0 < n && n <= most+1 && !slices.Contains(all, n) {
						all = append(all, n)
					}
				}
			}
		}
	}
	return all, nil
}

// isOutOfReach reports whether in has a constant that may first matter at a capacity
// too great to try in a constructor that loops.
func isOutOfReach(in ir.Instr) bool {
	for n, a := range in.Args {
		size := max(a.Constant.Bits, -a.Constant.Bits)
		if n == 1 && (in.Op == ir.Shr || in.Op == ir.Shl) && size < 62 {
			size = 1 << size
		}
		if a.Constant.Form == ir.FormInt && greatestLooping < size && size <= greatest {
			return true
		}
	}
	return false
}

// rejects reports whether test only decides a branch, one side of which goes straight
// to a panic or, in the constructor itself, to a failure.
func rejects(f *ir.Function, test ir.Instr, isConstructor bool) bool {
	if test.Op < ir.Equal || test.Op > ir.LessEqual {
		return false
	}
	branch := f.Code[test.Next]
	if branch.Op != ir.Branch || branch.Args[0].Register != test.Dst[0] {
		return false
	}
	return slices.ContainsFunc(branch.Successors(), func(pc int32) bool {
		for f.Code[pc].Next > pc && len(f.Code[pc].Successors()) == 1 {
			pc = f.Code[pc].Next
		}
		end := f.Code[pc]
		return end.Op == ir.Panic || isConstructor && end.Op == ir.Return && end.Args[len(end.Args)-1] == ir.Constant(ir.Value{})
	})
}

// withCallees returns f and the functions that it calls by name or makes closures of.
func withCallees(f *ir.Function) []*ir.Function {
	all := []*ir.Function{f}
	for n := 0; n < len(all); n++ {
		for _, in := range all[n].Code {
			if in.Callee != nil && !slices.Contains(all, in.Callee) {
				all = append(all, in.Callee)
			}
		}
	}
	return all
}

// How a number may come from the capacity.
const direct, obscure = 1, 2

// obscureTest returns a comparison whose outcome may change at capacities that are
// not next to a constant, such as n%100 == 7, or nil. Those inside the standard
// library, which rounds by them, are let through.
func obscureTest(functions []*ir.Function) *ir.Instr {
	for passed, before := direct, 0; passed > before; {
		before = passed
		for n, f := range functions {
			if in := obscureTestIn(f, n > 0, &passed); in != nil {
				return in
			}
		}
	}
	return nil
}

// obscureTestIn searches one function. It raises passed, which is how the integers
// that go through memory, calls and interfaces may come from the capacity.
func obscureTestIn(f *ir.Function, isCallee bool, passed *int) *ir.Instr {
	derived := make([]int, len(f.Registers))
	received := func(r ir.Register) int {
		if t := f.Registers[r].Type; t != nil && t.Kind == ir.Int {
			return *passed
		}
		return direct
	}
	for r := range f.Params {
		if derived[r] = direct; isCallee {
			derived[r] = received(ir.Register(r))
		}
	}
	of := func(args ...ir.Operand) (how int) {
		for _, a := range args {
			if !a.IsConstant() {
				how = max(how, derived[a.Register])
			}
		}
		return how
	}
	isFar := func(a ir.Operand) bool { return a.IsConstant() && max(a.Constant.Bits, -a.Constant.Bits) > 1 }
	for changed := true; changed; {
		changed = false
		for pc, in := range f.Code {
			how, indirect := of(in.Args...), false
			switch {
			case ir.Equal <= in.Op && in.Op <= ir.LessEqual:
				if how == obscure && in.Position == in.Origin {
					return &f.Code[pc]
				}
				continue
			case in.Op == ir.Move || in.Op == ir.Convert && in.Type.Bits >= 32:
			case (in.Op == ir.Add || in.Op == ir.Sub) && !slices.ContainsFunc(in.Args, isFar):
			case ir.Add <= in.Op && in.Op <= ir.Convert:
				how = min(2*how, obscure)
			case in.Op.Accesses() || in.Op.Calls() || in.Op == ir.Return || in.Op == ir.Box || in.Op == ir.Assert:
				*passed, indirect = max(*passed, how), true
			default:
				how = direct
			}
			for n, r := range in.Dst {
				if in.Op == ir.Move {
					how = of(in.Args[n])
				} else if indirect {
					how = received(r)
				}
				if how > derived[r] {
					derived[r], changed = how, true
				}
			}
		}
	}
	return nil
}
