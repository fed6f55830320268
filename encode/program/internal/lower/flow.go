package lower

import (
	"go/constant"
	"go/token"
	"iter"
	"slices"

	"golang.org/x/tools/go/ssa"
)

func instructions(fn *ssa.Function) iter.Seq[ssa.Instruction] {
	return func(yield func(ssa.Instruction) bool) {
		for _, block := range fn.Blocks {
			for _, in := range block.Instrs {
				if !yield(in) {
					return
				}
			}
		}
	}
}

func terminator(block *ssa.BasicBlock) ssa.Instruction { return block.Instrs[len(block.Instrs)-1] }

// reversePostorder lists the reachable blocks, definitions before uses.
func reversePostorder(fn *ssa.Function) []*ssa.BasicBlock {
	var order []*ssa.BasicBlock
	seen := make([]bool, len(fn.Blocks))
	var visit func(*ssa.BasicBlock)
	visit = func(block *ssa.BasicBlock) {
		seen[block.Index] = true
		for _, s := range block.Succs {
			if !seen[s.Index] {
				visit(s)
			}
		}
		order = append(order, block)
	}
	visit(fn.Blocks[0])
	slices.Reverse(order)
	return order
}

// reaches reports whether a path of at least one edge leads from one block to
// another without entering avoid.
func reaches(from, to, avoid *ssa.BasicBlock) bool {
	seen := map[*ssa.BasicBlock]bool{avoid: true}
	for work := slices.Clone(from.Succs); len(work) > 0; work = work[1:] {
		if block := work[0]; !seen[block] {
			if block == to {
				return true
			}
			seen[block] = true
			work = append(work, block.Succs...)
		}
	}
	return false
}

// dooms gives, for each block that can only end in panic, a panic's message.
func dooms(order []*ssa.BasicBlock) map[*ssa.BasicBlock]string {
	doom := map[*ssa.BasicBlock]string{}
	escapes := func(s *ssa.BasicBlock) bool { return doom[s] == "" }
	for _, block := range slices.Backward(order) {
		if p, ok := terminator(block).(*ssa.Panic); ok {
			doom[block] = panicMessage(p.X)
		} else if len(block.Succs) > 0 && !slices.ContainsFunc(block.Succs, escapes) {
			doom[block] = doom[block.Succs[0]]
		}
	}
	return doom
}

// panicMessage describes the argument of a panic as well as the source allows.
func panicMessage(v ssa.Value) string {
	switch v := v.(type) {
	case *ssa.MakeInterface:
		return panicMessage(v.X)
	case *ssa.ChangeInterface:
		return panicMessage(v.X)
	case *ssa.UnOp:
		if g, ok := v.X.(*ssa.Global); ok {
			return "panic(" + g.Name() + ")"
		}
	case *ssa.Const:
		if v.Value != nil {
			return "panic(" + v.Value.ExactString() + ")"
		}
	}
	return "explicit panic"
}

// counted reports whether the loop that head heads must end: some variable
// moves by one in every round, and every round stops unless the variable is
// strictly below, or strictly above, something. Only such a loop may be
// removed for doing nothing.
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
	if !ok || call.Call.Value != in.Parent() {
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
