package modular

import (
	"errors"

	"github.com/qproof/qproof/encode/internal/ir"
)

// access runs an instruction that touches memory.
func (p *path) access(in *ir.Instr, args []value) (value, error) {
	at, err := p.field(in, args[0], in.Offset)
	if err != nil || p.ended {
		return value{}, err
	}
	if at.kind == private || at.kind == boxed {
		return p.accessObject(in, at, args)
	}
	address := at.fixed.Address()
	if at.kind == element {
		address = ir.Address{Object: at.array.start.Object, Offset: at.array.start.Offset + at.offset}
	}
	held := p.small.Objects[address.Object].Cell(int64(address.Offset))
	if held == nil || !held.SameLayout(in.Type) || at.kind == element && int64(at.offset) >= at.array.stride {
		return value{}, errors.New("a cast that changes what a cell means")
	}
	c, err := p.cellAt(address, at.array, in.Op != ir.Load)
	switch {
	case err != nil:
		return value{}, err
	case c == nil:
		return p.setting(address)
	case p.accessed:
		return value{}, p.cut(in)
	}
	p.cell, p.index = c, at.expr
	return p.accessCell(in, c, args)
}

func (p *path) accessObject(in *ir.Instr, at value, args []value) (value, error) {
	if at.kind == boxed {
		if in.Op != ir.Load || at.offset != p.boxOffset || !in.Type.SameLayout(p.program.IR().Element) {
			return value{}, errors.New("a shared object that is more than a constant copy of a value, as in a linked structure")
		}
		return value{kind: data, expr: at.expr}, nil
	}
	o := p.objects[at.object]
	switch held := o.made.Type.Cell(int64(at.offset)); {
	case held == nil || !held.SameLayout(in.Type):
		return value{}, errors.New("a cast that changes what a cell means")
	case in.Op == ir.Load:
		return o.cells[at.offset], nil
	case in.Op != ir.Store || o.shared:
		return value{}, errors.New("a change to an object that may be shared")
	}
	o.cells[at.offset] = args[1]
	return value{}, nil
}

// accessCell makes the one shared access of a step.
func (p *path) accessCell(in *ir.Instr, c *cell, args []value) (result value, err error) {
	var old value
	if c.kind != fixed {
		old = value{kind: c.kind, expr: variable(c.old())}
	}
	result, writes, fresh := old, in.Op != ir.Load, args[len(args)-1]
	switch in.Op {
	case ir.CompareAndSwap:
		writes, err = p.equal(in, old, args[1])
		result = truth(writes)
	case ir.FetchAdd:
		sum := *in
		sum.Op = ir.Add
		fresh, err = p.arithmetic(&sum, []value{old, fresh})
	}
	if p.accessed = true; err != nil || !writes {
		return result, err
	}
	if fresh, err = p.share(fresh); err != nil {
		return result, err
	}
	if fresh.offset != 0 {
		return result, errors.New("a pointer into the middle of an object")
	}
	written, err := p.admit(c, fresh)
	p.written = &written
	return result, err
}
