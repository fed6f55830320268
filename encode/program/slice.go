package program

import (
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// evalSequence evaluates an instruction on slices or strings.
func (r *runner) evalSequence(in *ir.Instr, args []Value) Value {
	if in.Op == ir.View {
		return ir.SliceAt(r.pointer(args[0], 0), args[1].Bits, args[1].Bits)
	}
	for i, a := range args {
		if a.Form != ir.FormSlice || r.isCompound() { // any other marked slice is only an array behind a client's pointer
			args[i] = r.compute(a)
		}
	}
	switch s := args[0]; in.Op {
	case ir.MakeSlice:
		return r.makeSlice(in.Type, args[0].Bits, args[1].Bits)
	case ir.Grow:
		return r.makeSlice(in.Type, args[1].Bits, r.grownCapacity(in, s, args[1].Bits))
	case ir.Len:
		if s.Form == ir.FormString {
			return ir.Integer(int64(len(r.stringOf(s))))
		}
		return ir.Integer(s.Len())
	case ir.Cap:
		return ir.Integer(s.Cap())
	case ir.Index:
		r.checkIndex(args[1].Bits, s.Len())
		return moved(s, args[1].Bits*in.Type.Cells)
	case ir.Reslice:
		low, high, limit := args[1].Bits, args[2].Bits, args[3].Bits
		if !r.checkBounds(low, high, limit, s.Cap()) || s.Object == 0 {
			return Value{}
		}
		return ir.SliceAt(moved(s, low*in.Type.Cells), high-low, limit-low)
	}
	return r.partOfString(in.Op, args)
}

func (r *runner) partOfString(op ir.Op, args []Value) Value {
	s, i := r.stringOf(args[0]), args[1].Bits
	switch n := int64(len(s)); {
	case op == ir.Byte && r.checkIndex(i, n):
		return marked(ir.Integer(int64(s[i])), args[0].Data)
	case op == ir.Substring && r.checkBounds(i, args[2].Bits, n, n):
		return marked(r.newString(s[i:args[2].Bits]), args[0].Data)
	}
	return Value{}
}

func (r *runner) checkIndex(i, length int64) bool {
	if i < 0 || i >= length {
		r.panicf("index %d out of range [0:%d]", i, length)
	}
	return !r.stopped
}

func (r *runner) checkBounds(low, high, limit, capacity int64) bool {
	if limit != capacity && (limit < high || limit > capacity) {
		r.panicf("slice bounds [%d:%d:%d] out of range with capacity %d", low, high, limit, capacity)
	}
	if low < 0 || high < low || limit < high {
		r.panicf("slice bounds [%d:%d] out of range with capacity %d", low, high, capacity)
	}
	return !r.stopped
}

func (r *runner) makeSlice(elem *ir.Type, length, capacity int64) Value {
	switch {
	case length < 0 || capacity < length:
		return r.panicf("make with length %d and capacity %d out of range", length, capacity)
	case capacity > ir.MaxCells/max(elem.Cells, 1):
		return r.refuse("a slice of 2^31 cells or more")
	}
	return ir.SliceAt(r.allocate(ir.Layout{Type: elem, Count: capacity}), length, capacity)
}

// The Go allocator's constants, on which append's growth depends.
const (
	doublingLimit = 256      // elements; larger slices grow by about a quarter
	headerLimit   = 512      // bytes; larger objects with pointers have a header
	headerSize    = 8        // bytes
	smallLimit    = 32 << 10 // bytes; larger objects take whole pages
	pageSize      = 8 << 10  // bytes
	stackBuffer   = 32       // bytes; the compiler may start a slice in so much of the stack
)

// grownCapacity returns the capacity that an append gives s to hold so many elements.
func (r *runner) grownCapacity(in *ir.Instr, s Value, needed int64) int64 {
	if size := in.Type.Bytes; fitsStack(in) && needed <= stackBuffer/size {
		switch {
		case r.code.Growth == ir.WholeBuffer && s.Len() == 0:
			return stackBuffer / size
		case r.code.Growth == ir.BySizeClass:
			return sizeClass(needed*size) / size
		}
	}
	return heapCapacity(in.Type, s.Cap(), needed)
}

// fitsStack reports whether in is an append whose first few elements may lie on the stack.
func fitsStack(in *ir.Instr) bool {
	return in.Op == ir.Grow && in.Local && 0 < in.Type.Bytes && in.Type.Bytes <= stackBuffer
}

// heapCapacity returns the capacity that append gives a slice on the heap.
func heapCapacity(elem *ir.Type, old, needed int64) int64 {
	if elem.Bytes == 0 {
		return needed
	}
	capacity := max(2*old, needed)
	if old >= doublingLimit && needed <= 2*old {
		for capacity = old; capacity < needed; {
			capacity += (capacity + 3*doublingLimit) / 4
		}
	}
	size := capacity * elem.Bytes
	switch {
	case size > smallLimit-headerSize:
		size = (size + pageSize - 1) / pageSize * pageSize
	case elem.Pointers && size > headerLimit:
		size = sizeClass(size+headerSize) - headerSize
	default:
		size = sizeClass(size)
	}
	return size / elem.Bytes
}

// sizeClass asks this process's allocator what it rounds a small size up to.
func sizeClass(size int64) int64 {
	if size <= stackBuffer { // the compiler might put such a slice on the stack
		return (size + 7) / 8 * 8
	}
	return int64(cap(slices.Grow([]byte(nil), int(size))))
}
