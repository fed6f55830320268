package optimise

import "github.com/qproof/qproof/encode/internal/ir"

// removeDead keeps only the instructions with effects, those that compute
// their operands, and the branches that choose between any of these.
func removeDead(f *ir.Function) {
	m := marker{
		code:   f.Code,
		preds:  predecessors(f),
		needed: make([]bool, len(f.Code)),
		used:   make([]bool, len(f.Registers)),
		defs:   definitions(f),
	}
	for i := range f.Code {
		if hasEffect(&f.Code[i]) {
			m.need(int32(i))
		}
	}
	first := m.firstNeeded()
	for m.needBranches(first) {
		first = m.firstNeeded()
	}
	for i := range f.Code {
		in := &f.Code[i]
		in.Next, in.Else = first[in.Next], first[in.Else]
		if in.Op == ir.Move {
			m.trim(in)
		}
	}
	// Nothing refers to a dead entry any more, so the first live instruction
	// can trade places with it.
	if entry := first[0]; entry != 0 {
		f.Code[0] = f.Code[entry]
		for i := range f.Code {
			redirect(&f.Code[i], entry, 0)
		}
	}
}

func redirect(in *ir.Instr, from, to int32) {
	if in.Next == from {
		in.Next = to
	}
	if in.Else == from {
		in.Else = to
	}
}

// hasEffect reports whether in matters even if its results do not. A panic is
// an effect, and so is failing to terminate.
func hasEffect(in *ir.Instr) bool {
	switch in.Op {
	case ir.Nop, ir.Branch, ir.Move, ir.Add, ir.Sub, ir.Mul, ir.And, ir.Or, ir.Xor, ir.AndNot,
		ir.Shl, ir.Shr, ir.Convert, ir.Less, ir.LessEqual,
		ir.Alloc, ir.Advance, ir.Distance, ir.Len, ir.Cap, ir.Box, ir.Assert, ir.Closure:
		return false
	case ir.Div, ir.Rem:
		return !in.Args[1].IsConstant() || in.Args[1].Constant.Bits == 0
	case ir.Equal, ir.NotEqual:
		return in.Type.Kind == ir.Interface && !in.Args[0].IsConstant() && !in.Args[1].IsConstant()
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

type marker struct {
	code   []ir.Instr
	preds  [][]int32
	defs   [][]definition
	needed []bool // by instruction
	used   []bool // by register
}

func (m *marker) need(i int32) {
	if m.needed[i] {
		return
	}
	m.needed[i] = true
	for _, a := range m.code[i].Args {
		m.use(a)
	}
}

func (m *marker) use(a ir.Operand) {
	if a.IsConstant() || m.used[a.Register] {
		return
	}
	m.used[a.Register] = true
	for _, d := range m.defs[a.Register] {
		if in := &m.code[d.instr]; in.Op == ir.Move {
			m.needed[d.instr] = true
			m.use(in.Args[d.slot])
		} else {
			m.need(d.instr)
		}
	}
}

// firstNeeded finds for each instruction a nearest needed one. There always is
// one, since a loop either ends or has a Loop at its head.
func (m *marker) firstNeeded() []int32 {
	first := make([]int32, len(m.code))
	var queue []int32
	for i, needed := range m.needed {
		first[i] = -1
		if needed {
			first[i] = int32(i)
			queue = append(queue, int32(i))
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, p := range m.preds[queue[0]] {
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
func (m *marker) needBranches(first []int32) bool {
	found := false
	for i := range m.code {
		if in := &m.code[i]; in.Op == ir.Branch && !m.needed[i] && first[in.Next] != first[in.Else] {
			m.need(int32(i))
			found = true
		}
	}
	return found
}

// trim drops the parts of a Move that nothing uses.
func (m *marker) trim(in *ir.Instr) {
	n := 0
	for i, r := range in.Dst {
		if m.used[r] {
			in.Dst[n], in.Args[n] = r, in.Args[i]
			n++
		}
	}
	in.Dst, in.Args = in.Dst[:n], in.Args[:n]
}
