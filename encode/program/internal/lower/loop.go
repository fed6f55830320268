package lower

import (
	"go/constant"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// counted reports whether a loop must end: some i goes up or down by one in every round,
// and each round needs i < x, or each needs i > x. Wrapping round, i reaches the greatest or
// least integer, where that fails whatever x is. Only such a loop may be removed if empty.
func counted(head *ssa.BasicBlock, latches []*ssa.BasicBlock) bool {
	for _, in := range head.Instrs {
		phi, ok := in.(*ssa.Phi)
		if !ok {
			break
		}
		next := phi.Edges[slices.Index(head.Preds, latches[0])]
		if !stepsByOne(next, phi) || slices.ContainsFunc(latches, func(latch *ssa.BasicBlock) bool {
			return !head.Dominates(latch) || phi.Edges[slices.Index(head.Preds, latch)] != next
		}) {
			continue
		}
		for _, use := range slices.Concat(*phi.Referrers(), *next.Referrers()) {
			if guards(use, head, latches) {
				return true
			}
		}
	}
	return false
}

func stepsByOne(next ssa.Value, phi *ssa.Phi) bool {
	step, ok := next.(*ssa.BinOp)
	if !ok || step.X != phi || step.Op != token.ADD && step.Op != token.SUB {
		return false
	}
	c, ok := step.Y.(*ssa.Const)
	return ok && c.Value.Kind() == constant.Int && c.Value.ExactString() == "1"
}

// guards reports whether in is a strict comparison that must hold for the loop
// to go round.
func guards(in ssa.Instruction, head *ssa.BasicBlock, latches []*ssa.BasicBlock) bool {
	test, ok := in.(*ssa.BinOp)
	if !ok || test.Op != token.LSS && test.Op != token.GTR {
		return false
	}
	block := test.Block()
	if branch, ok := terminator(block).(*ssa.If); !ok || branch.Cond != test {
		return false
	}
	exit := block.Succs[1]
	return exit != head && !slices.ContainsFunc(latches, func(latch *ssa.BasicBlock) bool {
		return !block.Dominates(latch) || exit == latch || reaches(exit, latch, head)
	})
}

// selfTailCall reports whether in calls its own function, which then only
// returns the results.
func selfTailCall(in ssa.Instruction) bool {
	call, ok := in.(*ssa.Call)
	if !ok || call.Call.Value != in.Parent() || callsRecover(in.Parent()) { // only the outermost call may recover
		return false
	}
	block := call.Block()
	rest := block.Instrs[slices.Index(block.Instrs, in)+1:]
	for hops := 0; hops < len(in.Parent().Blocks); rest = rest[1:] {
		switch next := rest[0].(type) {
		case *ssa.Extract, *ssa.DebugRef:
		case *ssa.Jump:
			hops++
			rest = append(rest[:1:1], next.Block().Succs[0].Instrs...)
		case *ssa.Return:
			return returnsResults(next, call)
		default:
			return false
		}
	}
	return false
}

func returnsResults(ret *ssa.Return, call *ssa.Call) bool {
	for i, r := range ret.Results {
		if e, ok := r.(*ssa.Extract); r != call && (!ok || e.Tuple != call || e.Index != i) {
			return false
		}
	}
	return true
}
