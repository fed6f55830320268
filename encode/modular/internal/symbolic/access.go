package symbolic

import (
	"errors"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/modular/internal/linear"
)

var errCast = errors.New("a cast that changes what a cell means")

// A location is a shared cell as one access names it.
type location struct {
	address ir.Address // for a field, in the first element
	array   *Array
	index   linear.Expr
}

// access runs an instruction that touches memory.
func (p *path) access(in *ir.Instr, args []value) (value, error) {
	pointer, err := p.field(in, args[0], in.Offset)
	if err != nil || p.ended {
		return value{}, err
	}
	if pointer.kind == private || pointer.kind == boxed {
		return p.accessObject(in, pointer, args)
	}
	at, err := p.locate(pointer, in.Type)
	switch {
	case err != nil:
		return value{}, err
	case at.address.Object > 0 && p.heap.Unknown[at.address.Object] != "":
		return value{}, errors.New(p.heap.Unknown[at.address.Object])
	case in.Type.Kind == ir.Mutex:
		return value{}, p.mutex(in, at)
	case p.common.Holds(at.address.Object):
		return p.accessCommon(in, at, args)
	}
	c, err := p.cellAt(at.address, at.array, in.Op != ir.Load)
	switch {
	case err != nil:
		return value{}, err
	case c == nil:
		return p.setting(at.address)
	case p.commutes(in, c, at):
		return p.accessCell(in, c, at, args)
	case p.accessed && !p.alone:
		if err := p.foresee(in, c, at); err != nil {
			return value{}, err
		}
		return value{}, p.cut(in)
	}
	v, err := p.accessCell(in, c, at, args)
	if p.accessed = true; p.foreseen != nil {
		for _, code := range []int64{Null, V1} { // v1 stands for every value
			was, is := linear.Eq(p.foreseen.expr, linear.Const(code)), linear.Eq(v.expr, linear.Const(code))
			p.forbid(SoundSteps, c.Label+" changes after a dequeue has claimed it", in, was, is.Not())
		}
		v, p.foreseen = *p.foreseen, nil
	}
	return v, err
}

// foresee lets a dequeue take its value at the write that claims it, as in
// if flag[i].Swap(false) { return items[i] }. It notes what the plain read will find, and
// any other result of that read is a fault of SoundSteps.
func (p *path) foresee(in *ir.Instr, c *Cell, at location) error {
	if p.method != p.Deq || in.Op != ir.Load || in.Atomic || len(p.Writes) == 0 || c.Kind.Plain() != Data || c.in != nil || c.hasSentinels() {
		return nil
	}
	slot, err := p.slot(at)
	v := value{kind: c.Kind, expr: p.current(c, slot)}
	p.decide(v.isNull())
	p.foreseen = &v
	return err
}

// locate returns the cell that a pointer to shared memory names, which must suit t.
func (p *path) locate(pointer value, t *ir.Type) (at location, err error) {
	var held *ir.Type
	switch pointer.kind {
	case Link:
		at = location{p.nodes.field(pointer.offset), &p.nodes.Array, pointer.expr}
		held = p.nodes.layout.Cell(int64(pointer.offset))
	case element:
		if at = (location{pointer.array.field(pointer.offset), pointer.array, pointer.expr}); int64(pointer.offset) < at.array.stride {
			held = p.heap.Objects[at.address.Object].Cell(int64(at.address.Offset))
		}
	default:
		at.address = pointer.fixed.Address()
		if p.nodes != nil && at.address.Object == p.nodes.dummy || slices.ContainsFunc(p.arrays, func(a *Array) bool { return a.contains(at.address) }) {
			return at, errors.New("a stored pointer into an array or a node")
		}
		held = p.heap.Objects[at.address.Object].Cell(int64(at.address.Offset))
	}
	if !suits(held, t) {
		return at, errCast
	}
	return at, nil
}

func suits(held, t *ir.Type) bool {
	return held != nil && held.SameLayout(t) && held.Signed == t.Signed
}

func (p *path) accessObject(in *ir.Instr, at value, args []value) (value, error) {
	if at.kind == boxed {
		if in.Op != ir.Load || !suits(p.box.Type.Cell(int64(at.offset)), in.Type) {
			return value{}, errObject
		}
		v := p.contents[at.offset]
		if v.kind == Data {
			v.expr = at.expr
		}
		return v, nil
	}
	o := p.objects[at.object]
	switch {
	case !suits(o.made.Type.Cell(int64(at.offset)), in.Type):
		return value{}, errCast
	case in.Op == ir.Load:
		return o.cells[at.offset], nil
	case in.Op != ir.Store:
		return value{}, errors.New("locking or updating an object that is not yet shared")
	}
	o.cells[at.offset] = args[1]
	return value{}, nil
}

// accessCell reads a cell that is written, or writes it, or both.
func (p *path) accessCell(in *ir.Instr, c *Cell, at location, args []value) (result value, err error) {
	slot, err := p.slot(at)
	if err != nil {
		return result, err
	}
	writes, fresh := in.Op != ir.Load, args[len(args)-1]
	if in.Op != ir.Store {
		result = p.read(c, slot)
	}
	if in.Type.Kind == ir.Interface && in.Op > ir.Store && !p.fitsAtomicValue(fresh, result, args[1]) {
		p.stop(Panic, "nil, or a value of another type, in an atomic.Value", in)
		return result, nil
	}
	switch in.Op {
	case ir.CompareAndSwap:
		writes, err = p.equal(in, result, args[1])
		result = truth(writes)
	case ir.FetchAdd:
		sum := *in
		sum.Op = ir.Add
		fresh, err = p.arithmetic(&sum, []value{result, fresh})
	}
	if err != nil || !writes {
		return result, err
	}
	if at.array != nil && at.array.IndexKind() == Link {
		p.writeNode(in, at.index)
	}
	return result, p.store(c, slot, fresh)
}

var errIndices = errors.New("a critical section that visits many elements")

// slot returns the position of a location's index among those of the step.
func (p *path) slot(at location) (int, error) {
	const most = 5
	if at.array == nil {
		return 0, nil
	}
	if n := slices.IndexFunc(p.Indices, at.index.Same); n >= 0 {
		return n, nil
	}
	for n, index := range p.Indices {
		if p.decide(linear.Eq(index, at.index)) {
			return n, nil
		}
	}
	if len(p.Indices) == most {
		return 0, errIndices
	}
	p.Indices = append(slices.Clip(p.Indices), at.index)
	return len(p.Indices) - 1, nil
}

// current returns what c holds at this stage of the step.
func (p *path) current(c *Cell, slot int) linear.Expr {
	for _, w := range p.Writes {
		if w.Cell == c && w.Slot == slot {
			return w.Value
		}
	}
	return linear.Var(c.Old(slot))
}

func (p *path) read(c *Cell, slot int) value {
	v := value{kind: c.Kind, expr: p.current(c, slot), in: c.in, name: "old(" + strings.Replace(c.Label, "[k]", "[]", 1) + ")"}
	switch {
	case c.Kind == Numeric:
		n := integer(v.expr)
		n.name = v.name
		return n
	case c.Kind != fixed && (c.in == nil && !c.hasSentinels() || len(c.nulls) == 0 || !p.decide(v.isNull())):
		return v
	}
	for n, blank := range c.nulls {
		if n == len(c.nulls)-1 || p.decide(linear.Eq(p.coin("blank"), linear.Const(int64(n)))) {
			return constant(blank)
		}
	}
	return value{}
}

func (p *path) store(c *Cell, slot int, v value) error {
	v, err := p.share(v)
	if err != nil {
		return err
	}
	if v.nullable() && !p.known().Knows(v.isNull().Not()) {
		p.addNull(c, ir.Value{}) // a copy of nil is nil, whatever sentinels c has
	}
	n, err := p.admit(c, v)
	p.set(c, slot, n)
	return err
}

func (p *path) set(c *Cell, slot int, n linear.Expr) {
	p.Writes = slices.DeleteFunc(slices.Clone(p.Writes), func(w Write) bool { return w.Cell == c && w.Slot == slot })
	p.Writes = append(p.Writes, Write{c, slot, n})
}
