package modular

import (
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A point is a place just before an access to a cell that is written, with one
// shape for the live registers and the private objects.
type point struct {
	index     int // in its method
	pc        int32
	key       string
	registers []value // in terms of the locals
	objects   []object
	foreseen  *value
	locals    []local
	facts     guard // which locals are known not to be null

	position ir.Position
	loops    bool // whether a cycle can be reached from here
	promise  int  // the local that a dequeue is sure to return from here, or -1
}

// A local is a variable of a point.
type local struct {
	name, label string
	kind        kind // a plain one
}

// A cutter makes the point at which a path ends.
type cutter struct {
	*path
	at      *point
	anchors int         // how many locals, from the first, are indices
	renamed map[int]int // private objects
}

// cut ends the path before a shared access, at the point for its registers. What
// may differ between visits becomes a local.
func (p *path) cut(in *ir.Instr) error {
	if p.held != nil {
		return errors.New("a critical section with two accesses to cells that its mutex does not always guard")
	}
	at := &point{pc: p.pc, registers: make([]value, len(p.registers)), position: in.Origin, promise: -1}
	c := cutter{path: p, at: at, renamed: map[int]int{}}
	// Indices go first, so that they become the locals, and counters that differ
	// from one by a constant follow it.
	for _, indices := range []bool{true, false} {
		for _, r := range in.Live {
			if v := p.registers[r]; (v.kind == element) == indices {
				at.registers[r] = c.abstract(v, p.method.code.registers[r].Type, p.method.code.reassigns(r))
				at.key += fmt.Sprint(r, ":", at.registers[r].key())
			}
			if indices {
				c.anchors = len(at.locals)
			}
		}
	}
	if p.foreseen != nil {
		v := c.abstract(*p.foreseen, nil, false)
		at.foreseen, at.key = &v, at.key+v.key()
	}
	at.key += fmt.Sprint(at.facts)
	n := slices.IndexFunc(p.method.points, func(old *point) bool { return old.pc == at.pc && old.key == at.key })
	if n < 0 {
		n, at.index = len(p.method.points), len(p.method.points)
		p.method.points = append(p.method.points, at)
	}
	p.to = p.method.points[n]
	p.finish(in)
	return nil
}

// abstract returns v, of type t, in terms of the point's locals and objects. If it
// varies, it is in a variable that is assigned more than once.
func (c *cutter) abstract(v value, t *ir.Type, varies bool) value {
	if n, ok := v.integer(); ok && t != nil && t.Kind == ir.Int && n.modest() && (!v.isZero() || c.near(n) >= 0) {
		v = value{kind: numeric, expr: n, name: v.name}
	}
	if v.kind == window && (varies || !v.start.isConstant()) {
		v.start = c.localFor(value{kind: numeric, expr: v.start})
	}
	switch {
	case v.nullable() && c.guard.knows(v.isNull()):
		return value{}
	case v.kind == private:
		v.object = c.keep(v.object)
	case v.kind == fixed || v.kind == window && v.expr.same(v.limit) || v.expr.same(variable(argument)):
	case !varies && (v.kind == numeric || v.kind == window) && !v.expr.isConstant() && c.near(v.expr) < 0:
		// A bound such as back+1 is kept as back, which the templates can compare.
		more := number(v.expr.constant)
		if more.constant != 0 && v.name != "" {
			v.name = fmt.Sprintf("(%s%+d)", v.name, -more.constant)
		}
		v.expr = v.expr.minus(more)
		v.expr = c.localFor(v).plus(more)
	default:
		v.expr = c.localFor(v)
	}
	return v
}

// keep returns the point's number for a private object.
func (c *cutter) keep(old int) int {
	if n, ok := c.renamed[old]; ok {
		return n
	}
	n, o := len(c.at.objects), c.objects[old]
	cells := map[int32]value{}
	c.renamed[old], c.at.objects = n, append(c.at.objects, object{o.made, cells})
	c.at.key += fmt.Sprintf("%p{", o.made)
	for _, offset := range o.used() {
		cells[offset] = c.abstract(o.cells[offset], o.made.Type.Cell(int64(offset)), true)
		c.at.key += fmt.Sprint(offset, ":", cells[offset].key())
	}
	c.at.key += "}"
	return n
}

// near returns which local is within one of n, or -1. Constants that happen to be
// close count only if the local is an index.
func (c *cutter) near(n linear) int {
	for k, l := range c.locals {
		d := n.minus(l)
		if d.isConstant() && -1 <= d.constant && d.constant <= 1 && (k < c.anchors || !l.isConstant()) {
			return k
		}
	}
	return -1
}

// localFor returns v's expression in terms of the point's locals, adding one if need be.
func (c *cutter) localFor(v value) linear {
	at, n := c.at, slices.IndexFunc(c.locals, v.expr.same)
	if v.expr.isConstant() && v.kind != element {
		n = -1
	}
	if n < 0 && v.kind == numeric {
		n = c.near(v.expr)
	}
	if n >= 0 && at.locals[n].kind == v.kind.plain() {
		return variable(at.locals[n].name).plus(v.expr.minus(c.locals[n]))
	}
	label := v.name
	if label == "" {
		label = [...]string{numeric: "number", data: "value", boxed: "value", link: "node", element: "index", window: "end"}[v.kind]
	}
	for label == argument || label == anyIndex || slices.ContainsFunc(at.locals, func(l local) bool { return l.label == label }) {
		label += "'"
	}
	// The name must not depend on the label, which may differ between paths to here.
	l := local{fmt.Sprint("l", len(at.locals)), label, v.kind.plain()}
	at.locals, c.locals = append(at.locals, l), append(c.locals, v.expr)
	if l.kind != numeric && c.guard.knows(v.isNull().not()) {
		at.facts = append(at.facts, ne(variable(l.name), number(null)))
	}
	return variable(l.name)
}
