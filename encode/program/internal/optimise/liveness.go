package optimise

import (
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// computeLiveness walks back from the uses of each register in turn to its
// definitions, which leaves every list in order.
func computeLiveness(f *ir.Function) {
	preds := predecessors(f)
	uses := make([][]int32, len(f.Registers))
	for i := range f.Code {
		for _, a := range f.Code[i].Args {
			if !a.IsConstant() {
				uses[a.Register] = append(uses[a.Register], int32(i))
			}
		}
	}
	for r, work := range uses {
		markLive(f, preds, ir.Register(r), work)
	}
	for i := range f.Code {
		if in := &f.Code[i]; in.Op.Calls() {
			var after []ir.Register
			for _, s := range in.Successors() {
				after = append(after, f.Code[s].Live...)
			}
			slices.Sort(after)
			in.Saved = slices.DeleteFunc(slices.Compact(after), func(r ir.Register) bool {
				return slices.Contains(in.Dst, r)
			})
		}
	}
}

func markLive(f *ir.Function, preds [][]int32, r ir.Register, work []int32) {
	for len(work) > 0 {
		i := work[len(work)-1]
		work = work[:len(work)-1]
		in := &f.Code[i]
		if n := len(in.Live); n > 0 && in.Live[n-1] == r {
			continue
		}
		in.Live = append(in.Live, r)
		for _, p := range preds[i] {
			if !slices.Contains(f.Code[p].Dst, r) {
				work = append(work, p)
			}
		}
	}
}
