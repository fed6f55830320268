package lower

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A summary is what some instructions mention: the globals through which they
// may change memory, and the functions that may run because of them.
type summary struct {
	globals   []*ssa.Global
	functions []*ssa.Function
}

// A writeFinder remembers the summary of each function.
type writeFinder map[*ssa.Function]summary

// writes returns the globals that code may write, erring towards more.
func (w writeFinder) writes(code []ssa.Instruction) (all []*ssa.Global) {
	seen := map[*ssa.Function]bool{}
	for work := []summary{summarise(code)}; len(work) > 0; work = work[1:] {
		for _, g := range work[0].globals {
			all = include(all, g)
		}
		for _, fn := range work[0].functions {
			if seen[fn] || fn.Synthetic == "package initializer" {
				continue
			}
			seen[fn] = true
			if _, ok := w[fn]; !ok {
				w[fn] = summarise(slices.Collect(instructions(fn)))
			}
			work = append(work, w[fn])
		}
	}
	return all
}

func summarise(code []ssa.Instruction) (s summary) {
	for _, in := range code {
		for _, operand := range in.Operands(nil) {
			switch v := (*operand).(type) {
			case *ssa.Global:
				if !onlyReads(in) {
					s.globals = append(s.globals, v)
				}
			case *ssa.Function:
				s.functions = append(s.functions, v)
			}
		}
		if box, ok := in.(*ssa.MakeInterface); ok {
			prog := box.Parent().Prog
			for m := range prog.MethodSets.MethodSet(box.X.Type()).Methods() {
				if fn := prog.MethodValue(m); fn != nil {
					s.functions = append(s.functions, fn)
				}
			}
		}
	}
	return s
}

// onlyReads reports whether in, given an address, can change nothing through it.
func onlyReads(in ssa.Instruction) bool {
	switch in := in.(type) {
	case *ssa.DebugRef:
		return true
	case *ssa.UnOp:
		b, basic := in.Type().Underlying().(*types.Basic)
		return in.Op == token.MUL && (basic && b.Kind() != types.UnsafePointer || types.Identical(in.Type(), errorInterface))
	case *ssa.FieldAddr, *ssa.IndexAddr:
		return !slices.ContainsFunc(*in.(ssa.Value).Referrers(), func(use ssa.Instruction) bool { return !onlyReads(use) })
	}
	return false
}
