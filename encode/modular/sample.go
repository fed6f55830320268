package modular

import (
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program"
)

// Above this capacity, an array may be too large for the interpreter.
const vast = 1 << 24

// capacities returns those at which to run the constructor: a few, one that 16 bits
// do not hold, and those round each constant that it or a global's initialiser has.
func capacities(p *program.Program) ([]int64, error) {
	if !p.Choice().TakesCapacity {
		return []int64{1}, nil
	}
	all, most := []int64{64, 1, 2, 3, 8, 101, 1024, 1<<16 + 1}, int64(1<<30)
	functions := withCallees(p.IR().New)
	for _, f := range functions {
		if in := obscureTest(f); in != nil {
			return nil, &FragmentError{in.Origin, "a constructor that tests something computed from the capacity"}
		}
		for pc, in := range f.Code {
			if in.Op.Calls() || slices.ContainsFunc(in.Successors(), func(next int32) bool { return int(next) <= pc }) {
				most = 1 << 16 // it may visit every element
			}
		}
	}
	for _, unit := range p.IR().Initialisers {
		functions = append(functions, unit.Code)
	}
	for _, f := range functions {
		for _, in := range f.Code {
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

// obscureTest returns a comparison whose outcome may change at capacities that are
// not next to a constant, such as n%100 == 7, or nil. Those inside the standard
// library, which rounds by them, are let through.
func obscureTest(f *ir.Function) *ir.Instr {
	const direct, obscure = 1, 2
	derived := make([]int, len(f.Registers)) // how each may come from the capacity
	for r := range f.Params {
		derived[r] = direct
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
			how := of(in.Args...)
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
			default: // it may have come through memory
				how = direct
			}
			for n, r := range in.Dst {
				if in.Op == ir.Move {
					how = of(in.Args[n])
				}
				if how > derived[r] {
					derived[r], changed = how, true
				}
			}
		}
	}
	return nil
}
