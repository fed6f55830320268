package optimise

import "github.com/qproof/qproof/encode/internal/ir"

// A pass changes a function in place, and leaves it at a stage.
type pass struct {
	name   string
	run    func(*ir.Function)
	leaves ir.Stage
}

var passes = []pass{
	{"layOut", layOut, ir.LaidOut},         // drops unreachable code, which may be ill formed
	{"removeDead", removeDead, ir.Lowered}, // a dead closure would make its variables escape
	{"layOut", layOut, ir.LaidOut},
	{"promote", promote, ir.LaidOut},
	{"removeDead", removeDead, ir.Lowered},
	{"layOut", layOut, ir.LaidOut},
	{"packRegisters", packRegisters, ir.LaidOut},
	{"computeLiveness", computeLiveness, ir.Finished},
}

// Function takes f from the stage ir.Lowered to ir.Finished.
func Function(f *ir.Function) {
	for _, p := range passes {
		p.run(f)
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
