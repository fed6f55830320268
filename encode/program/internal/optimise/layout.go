package optimise

import (
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// layOut drops unreachable code and puts the rest in a weak topological order
// (Bourdoncle): a reverse postorder in which each loop is contiguous.
func layOut(f *ir.Function) {
	o := orderer{code: f.Code, number: make([]int, len(f.Code))}
	o.visit(0)
	slices.Reverse(o.reversed)
	index := make([]int32, len(f.Code))
	for to, from := range o.reversed {
		index[from] = int32(to)
	}
	code := make([]ir.Instr, len(o.reversed))
	for to, from := range o.reversed {
		in := f.Code[from]
		in.Next, in.Else = index[in.Next], index[in.Else]
		code[to] = in
	}
	f.Code = code
}

const placed = 1 << 30 // above every depth-first number

// An orderer finds strongly connected components as Tarjan does, and then those within each.
type orderer struct {
	code     []ir.Instr
	number   []int // 0 if unvisited, placed, or else the depth-first number
	count    int
	stack    []int32
	reversed []int32
}

// visit returns the least number of an unplaced instruction that v reaches.
func (o *orderer) visit(v int32) int {
	o.stack = append(o.stack, v)
	o.count++
	o.number[v] = o.count
	head := o.count
	for _, s := range slices.Backward(o.code[v].Successors()) {
		n := o.number[s]
		if n == 0 {
			n = o.visit(s)
		}
		head = min(head, n)
	}
	if head == o.number[v] {
		o.place(v)
	}
	return head
}

// place lays out the component that v heads: v, then the rest without v.
func (o *orderer) place(v int32) {
	o.number[v] = placed
	for {
		top := o.stack[len(o.stack)-1]
		o.stack = o.stack[:len(o.stack)-1]
		if top == v {
			break
		}
		o.number[top] = 0
	}
	for _, s := range slices.Backward(o.code[v].Successors()) {
		if o.number[s] == 0 {
			o.visit(s)
		}
	}
	o.reversed = append(o.reversed, v)
}
