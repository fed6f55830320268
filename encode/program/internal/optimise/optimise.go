// Package optimise shrinks freshly lowered functions. Its aim is few distinct
// local states rather than speed: whatever cannot affect an access or a result
// must not tell two states apart.
package optimise

import "github.com/qproof/qproof/encode/internal/ir"

var passes = []func(*ir.Function){
	layOut,     // drops unreachable code
	removeDead, // a dead closure would make its variables escape
	layOut,
	promote,
	removeDead,
	layOut,
	packRegisters,
	computeLiveness,
}

// Function simplifies f, lays it out and fills in its liveness.
func Function(f *ir.Function) {
	for _, pass := range passes {
		pass(f)
	}
}

// predecessors lists the instructions that each instruction may follow.
func predecessors(f *ir.Function) [][]int32 {
	preds := make([][]int32, len(f.Code))
	for i := range f.Code {
		for _, s := range f.Code[i].Successors() {
			preds[s] = append(preds[s], int32(i))
		}
	}
	return preds
}

// packRegisters drops the registers that no instruction mentions.
func packRegisters(f *ir.Function) {
	kept := f.Registers[:f.Params:f.Params]
	numbers := map[ir.Register]ir.Register{}
	renumber := func(r ir.Register) ir.Register {
		if int(r) < f.Params {
			return r
		}
		if _, ok := numbers[r]; !ok {
			numbers[r] = ir.Register(len(kept))
			kept = append(kept, f.Registers[r])
		}
		return numbers[r]
	}
	for i := range f.Code {
		in := &f.Code[i]
		for j, r := range in.Dst {
			in.Dst[j] = renumber(r)
		}
		for j, a := range in.Args {
			in.Args[j].Register = renumber(a.Register)
		}
	}
	f.Registers = kept
}
