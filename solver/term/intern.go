package term

import "slices"

// maxDepth bounds the nesting of printed terms. A deeper node gets a name, so
// neither the printer nor a solver's parser recurses far.
const maxDepth = 32

// intern returns the one term with this operator and these operands.
func (f *Formula) intern(o op, args ...Term) Term {
	slot := f.find(o, args)
	if id := f.table[slot]; id != 0 {
		return termOf(int(id))
	}
	t := f.add(f.compound(o, args))
	f.table[slot] = int32(t.id())
	if f.compounds++; 2*f.compounds > len(f.table) {
		f.rehash()
	}
	return t
}

func (f *Formula) compound(o op, args []Term) node {
	n := node{op: o, at: int32(len(f.args)), arity: int32(len(args))}
	n.integer = n.arithmetic()
	f.args = append(reserve(f.args, len(args)), args...)
	for _, a := range args {
		f.use(a)
		n.depth = max(n.depth, f.node(a).depth+1)
	}
	if n.depth > maxDepth {
		n.depth = 0
	}
	return n
}

// find returns the slot that holds the node, or the free slot where it belongs.
func (f *Formula) find(o op, args []Term) int {
	mask := len(f.table) - 1
	for slot := hash(o, args) & mask; ; slot = (slot + 1) & mask {
		id := f.table[slot]
		if id == 0 {
			return slot
		}
		if n := f.nodes[id]; n.op == o && slices.Equal(f.operands(n), args) {
			return slot
		}
	}
}

func (f *Formula) rehash() {
	f.table = make([]int32, 4*len(f.table))
	for id, n := range f.nodes {
		if n.arity > 0 {
			f.table[f.find(n.op, f.operands(n))] = int32(id)
		}
	}
}

func hash(o op, args []Term) int {
	const golden = 0x9e3779b97f4a7c15
	h := uint64(o) << 32
	for _, a := range args {
		h = (h ^ uint64(a)) * golden
		h ^= h >> 32
	}
	return int(h * golden >> 33)
}
