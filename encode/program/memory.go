package program

import (
	"cmp"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

const reinterpretation = "an unsafe cast that reinterprets memory"

func (m *Machine) sharedLayout(o Object) ir.Layout {
	if o > clientObjects {
		return ir.Layout{Type: m.code.Client, Count: 1}
	}
	return m.objects[o].layout
}

// cellType returns the type of a shared cell, or nil if its object has no such cell.
func (m *Machine) cellType(a Address) *ir.Type { return m.sharedLayout(a.Object).Cell(int64(a.Offset)) }

// IsMutex reports whether a shared cell is a sync.Mutex or a sync.RWMutex.
func (m *Machine) IsMutex(a Address) bool {
	t := m.cellType(a)
	return t != nil && t.Kind == ir.Mutex
}

func (r *runner) layout(o Object) ir.Layout {
	if o < 0 {
		return r.private[^o].layout
	}
	return r.sharedLayout(o)
}

func (r *runner) allocate(layout ir.Layout) Value {
	switch {
	case layout.Count == 0 || layout.Type.Bytes == 0:
		return ir.PointerTo(ir.Empty)
	case r.settingUp:
		return ir.PointerTo(r.newObject(origin{layout: layout}))
	}
	r.private = append(r.private, privateObject{layout: layout, owned: true})
	return ir.PointerTo(^Object(len(r.private) - 1))
}

// pointer returns p moved by some cells. It panics if p is nil.
func (r *runner) pointer(p Value, offset int32) Value {
	if p = r.use(p); p.Object == 0 {
		return r.panicf(nilDereference)
	} else if p.Data && r.isCompound() {
		return r.refuse(clientsMemory)
	} else if p.Data {
		r.testsZero() // a client's nil would panic here
	}
	return moved(p, int64(offset))
}

// moved returns a pointer some cells after where the pointer or slice p points.
func moved(p Value, cells int64) Value {
	if p.Object == 0 {
		return Value{}
	}
	return Value{Form: ir.FormPointer, Data: p.Data, Object: p.Object, Offset: p.Offset + int32(cells)}
}

// checkKnown refuses an object whose initialiser could not be run.
func (r *runner) checkKnown(o Object) {
	if o > 0 && o < clientObjects && r.objects[o].poison != "" {
		r.refuse(r.objects[o].poison)
	}
}

// access performs in if no other thread could tell, and otherwise stops the runner.
func (r *runner) access(in *ir.Instr, base Value) {
	a := r.pointer(base, in.Offset).Address()
	if t := r.layout(a.Object).Cell(int64(a.Offset)); t == nil || in.Type != nil && !t.SameLayout(in.Type) {
		r.refuse(reinterpretation)
	}
	switch r.checkKnown(a.Object); {
	case r.stopped:
	case a.Object > 0 && r.turn != nil:
		r.accessInSection(Access{Op: classify(in.Op), Address: a, Atomic: true})
	case a.Object > 0 && !r.settingUp:
		r.stop(Access{Op: classify(in.Op), Address: a, Atomic: in.Atomic})
	default:
		if v, writes := r.perform(r.get(a)); writes {
			r.set(a, v)
		} else if r.blocked {
			r.blocked = false
			r.refuse("a lock that blocks for ever, since no other thread can reach it")
		}
	}
}

func classify(op ir.Op) Op {
	switch op {
	case ir.Load:
		return Read
	case ir.Store:
		return Store
	case ir.Lock, ir.RLock:
		return Lock
	case ir.TryLock, ir.TryRLock:
		return TryLock
	case ir.Unlock, ir.RUnlock:
		return Unlock
	}
	return Update
}

// get reads a private cell or, while setting up, an initial one.
func (r *runner) get(a Address) Value {
	if a.Object < 0 {
		return r.private[^a.Object].get(a.Offset)
	}
	r.startUp.note(a, false)
	return r.heap.Cells[a]
}

func (r *runner) set(a Address, v Value) {
	if a.Object > 0 {
		r.startUp.note(a, true)
	}
	switch {
	case a.Object < 0:
		r.private[^a.Object].set(a.Offset, v)
	case v == Value{}:
		delete(r.heap.Cells, a)
	default:
		r.heap.Cells[a] = v
	}
}

// tryCopy copies n cells at once if no other thread could tell. The time that
// it takes depends on the cells that are not zero rather than on n.
func (r *runner) tryCopy(dst, src Value, n int32) bool {
	if n == 0 {
		return true
	}
	if dst.Object == 0 || !r.settingUp && (dst.Object > 0 || src.Object > 0) {
		return false
	}
	r.checkKnown(dst.Object)
	r.checkKnown(src.Object)
	cells := r.nonZero(src.Address(), n)
	for i := range cells {
		cells[i].Offset += dst.Offset - src.Offset
	}
	if !r.settingUp {
		r.private[^dst.Object].replace(dst.Offset, n, cells)
		return true
	}
	for _, c := range r.nonZero(dst.Address(), n) {
		r.set(Address{Object: dst.Object, Offset: c.Offset}, Value{})
	}
	for _, c := range cells {
		r.set(Address{Object: dst.Object, Offset: c.Offset}, c.Value)
	}
	return true
}

// nonZero returns a copy of the cells that are not zero among the n from start on.
func (r *runner) nonZero(start Address, n int32) []Cell {
	var cells []Cell
	switch end := start.Offset + n; {
	case start.Object < 0:
		o := &r.private[^start.Object]
		from, _ := o.find(start.Offset)
		to, _ := o.find(end)
		return slices.Clone(o.cells[from:to])
	case start.Object == 0:
	case int(n) < len(r.heap.Cells):
		for a := start; a.Offset < end; a.Offset++ {
			if v, ok := r.heap.Cells[a]; ok {
				cells = append(cells, Cell{a.Offset, v})
			}
		}
	default:
		for a, v := range r.heap.Cells {
			if a.Object == start.Object && start.Offset <= a.Offset && a.Offset < end {
				cells = append(cells, Cell{a.Offset, v})
			}
		}
	}
	return cells
}

// initialCells returns the initial cells that are not zero, by object and offset.
func (m *Machine) initialCells() map[Object][]Cell {
	cells := map[Object][]Cell{}
	for a, v := range m.heap.Cells {
		cells[a.Object] = append(cells[a.Object], Cell{a.Offset, v})
	}
	for _, list := range cells {
		slices.SortFunc(list, func(a, b Cell) int { return cmp.Compare(a.Offset, b.Offset) })
	}
	return cells
}
