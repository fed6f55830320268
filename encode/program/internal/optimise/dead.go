package optimise

import "github.com/qproof/qproof/encode/internal/ir"

// removeDead keeps only the instructions with effects, those that compute
// their operands, and the branches that choose between any of these.
func removeDead(f *ir.Function) {
	d := dependence{
		code:   f.Code,
		preds:  predecessors(f),
		needed: make([]bool, len(f.Code)),
		used:   make([]bool, len(f.Registers)),
		defs:   definitions(f),
	}
	for i := range f.Code {
		if hasEffect(&f.Code[i]) {
			d.need(int32(i))
		}
	}
	first := d.firstNeeded()
	for d.needBranches(first) {
		first = d.firstNeeded()
	}
	for i := range f.Code {
		in := &f.Code[i]
		in.Next, in.Else = first[in.Next], first[in.Else]
		if in.Op == ir.Move {
			d.trim(in)
		}
	}
	// Nothing refers to a dead entry any more, so the first needed instruction can take its place.
	if entry := first[0]; entry != 0 {
		f.Code[0] = f.Code[entry]
		for i := range f.Code {
			for _, edge := range []*int32{&f.Code[i].Next, &f.Code[i].Else} {
				if *edge == entry {
					*edge = 0
				}
			}
		}
	}
}

// hasEffect reports whether in matters even if its results do not. A panic is
// an effect, and so is failing to terminate.
func hasEffect(in *ir.Instr) bool {
	switch in.Op {
	case ir.Nop, ir.Branch, ir.Move, ir.Add, ir.Sub, ir.Mul, ir.And, ir.Or, ir.Xor, ir.AndNot,
		ir.Shl, ir.Shr, ir.Convert, ir.Less, ir.LessEqual, ir.Math, ir.Reinterpret,
		ir.Alloc, ir.Advance, ir.Distance, ir.Len, ir.Cap, ir.Box, ir.Assert, ir.Closure, ir.Choose, ir.Caught, ir.Recovery:
		return false
	case ir.Div, ir.Rem, ir.Equal, ir.NotEqual:
		return in.MayPanic()
	}
	return true
}

// A definition is result number slot of an instruction.
type definition struct {
	instr int32
	slot  int
}

func definitions(f *ir.Function) [][]definition {
	defs := make([][]definition, len(f.Registers))
	for i := range f.Code {
		for slot, r := range f.Code[i].Dst {
			defs[r] = append(defs[r], definition{int32(i), slot})
		}
	}
	return defs
}

// A dependence finds the instructions and registers on which some effect depends.
type dependence struct {
	code   []ir.Instr
	preds  [][]int32
	defs   [][]definition
	needed []bool // by instruction
	used   []bool // by register
}

func (d *dependence) need(i int32) {
	if d.needed[i] {
		return
	}
	d.needed[i] = true
	for _, a := range d.code[i].Args {
		d.use(a)
	}
}

func (d *dependence) use(a ir.Operand) {
	if a.IsConstant() || d.used[a.Register] {
		return
	}
	d.used[a.Register] = true
	for _, def := range d.defs[a.Register] {
		if in := &d.code[def.instr]; in.Op == ir.Move {
			d.needed[def.instr] = true
			d.use(in.Args[def.slot])
		} else {
			d.need(def.instr)
		}
	}
}

// firstNeeded finds for each instruction a nearest needed one. There always is
// one, since a loop either ends or has a Loop at its head.
func (d *dependence) firstNeeded() []int32 {
	first := make([]int32, len(d.code))
	var queue []int32
	for i, needed := range d.needed {
		first[i] = -1
		if needed {
			first[i] = int32(i)
			queue = append(queue, int32(i))
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, p := range d.preds[queue[0]] {
			if first[p] < 0 {
				first[p] = first[queue[0]]
				queue = append(queue, p)
			}
		}
	}
	return first
}

// needBranches marks the branches whose arms lead to different needed
// instructions, and reports whether there were any.
func (d *dependence) needBranches(first []int32) bool {
	found := false
	for i := range d.code {
		if in := &d.code[i]; in.Op == ir.Branch && !d.needed[i] && first[in.Next] != first[in.Else] {
			d.need(int32(i))
			found = true
		}
	}
	return found
}

// trim drops the parts of a Move that nothing uses.
func (d *dependence) trim(in *ir.Instr) {
	n := 0
	for i, r := range in.Dst {
		if d.used[r] {
			in.Dst[n], in.Args[n] = r, in.Args[i]
			n++
		}
	}
	in.Dst, in.Args = in.Dst[:n], in.Args[:n]
}
