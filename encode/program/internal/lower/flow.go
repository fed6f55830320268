package lower

import (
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

// certainPanics gives, for each block that can only end in a panic, that panic's message.
func certainPanics(order []*ssa.BasicBlock) map[*ssa.BasicBlock]string {
	panics := map[*ssa.BasicBlock]string{}
	mayReturn := func(s *ssa.BasicBlock) bool { return panics[s] == "" }
	for _, block := range slices.Backward(order) {
		if p, ok := terminator(block).(*ssa.Panic); ok {
			panics[block] = panicMessage(p.X)
		} else if len(block.Succs) > 0 && !slices.ContainsFunc(block.Succs, mayReturn) {
			panics[block] = panics[block.Succs[0]]
		}
	}
	return panics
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
