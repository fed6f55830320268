package symbolic

import (
	"errors"
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/modular/internal/linear"
)

// A Point is a place just before an access to a cell that is written, with one
// shape for the live registers and the private objects.
type Point struct {
	Index     int // in its method
	pc        int32
	key       string
	registers []value // in terms of the locals
	objects   []object
	foreseen  *value
	Locals    []Local
	nonNull   linear.Guard // which locals are known not to be null

	Position ir.Position
	loops    bool // whether a cycle can be reached from here
	promise  int  // the local that a dequeue is sure to return from here, or -1
}

// A Local is a variable of a point.
type Local struct {
	Name, Label string
	Kind        Kind // Numeric, Data or Link
}

// A pointBuilder makes the point at which a path ends.
type pointBuilder struct {
	*path
	at      *Point
	anchors int         // how many locals, from the first, are indices
	renamed map[int]int // private objects
}

// cut ends the path before a shared access, at the point for its registers. What
// may differ between visits becomes a local.
func (p *path) cut(in *ir.Instr) error {
	if p.held != nil {
		return errors.New("a critical section with two accesses to cells that its mutex does not always guard")
	}
	at := &Point{pc: p.pc, registers: make([]value, len(p.registers)), Position: in.Origin, promise: -1}
	c := pointBuilder{path: p, at: at, renamed: map[int]int{}}
	// Indices go first, so that they become the locals, and counters that differ
	// from one by a constant follow it.
	for _, indices := range []bool{true, false} {
		for _, r := range in.Live {
			if v := p.registers[r]; (v.kind == element) == indices {
				at.registers[r] = c.abstract(v, p.method.body.registers[r].Type, p.method.body.reassigns(r))
				at.key += fmt.Sprint(r, ":", at.registers[r].key())
			}
			if indices {
				c.anchors = len(at.Locals)
			}
		}
	}
	if p.foreseen != nil {
		v := c.abstract(*p.foreseen, nil, false)
		at.foreseen, at.key = &v, at.key+v.key()
	}
	at.key += fmt.Sprint(at.nonNull)
	n := slices.IndexFunc(p.method.Points, func(old *Point) bool { return old.pc == at.pc && old.key == at.key })
	if n < 0 {
		n, at.Index = len(p.method.Points), len(p.method.Points)
		p.method.Points = append(p.method.Points, at)
	}
	p.To = p.method.Points[n]
	p.finish(in)
	return nil
}

// abstract returns v, of type t, in terms of the point's locals and objects. varies says
// that v is in a variable that is assigned more than once.
func (c *pointBuilder) abstract(v value, t *ir.Type, varies bool) value {
	if n, ok := v.integer(); ok && t != nil && t.Kind == ir.Int && n.SafeIn32Bits() && (!v.isZero() || c.near(n) >= 0) {
		v = value{kind: Numeric, expr: n, name: v.name}
	}
	if v.kind == sliced && (varies || !v.start.IsConstant()) {
		v.start = c.localFor(value{kind: Numeric, expr: v.start})
	}
	switch {
	case v.nullable() && c.Guard.Knows(v.isNull()):
		return value{}
	case v.kind == private:
		v.object = c.keep(v.object)
	case v.kind == fixed || v.kind == sliced && v.expr.Same(v.limit) || v.expr.Same(linear.Var(ArgumentVar)):
	case !varies && (v.kind == Numeric || v.kind == sliced) && !v.expr.IsConstant() && c.near(v.expr) < 0:
		// A bound such as back+1 is kept as back, which the templates can compare.
		more := linear.Const(v.expr.Constant)
		if more.Constant != 0 && v.name != "" {
			v.name = fmt.Sprintf("(%s%+d)", v.name, -more.Constant)
		}
		v.expr = v.expr.Minus(more)
		v.expr = c.localFor(v).Plus(more)
	default:
		v.expr = c.localFor(v)
	}
	return v
}

// keep returns the point's number for a private object.
func (c *pointBuilder) keep(old int) int {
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

// near returns a local l with |n - l| <= 1, or -1. Constants that happen to be
// close count only if the local is an index.
func (c *pointBuilder) near(n linear.Expr) int {
	for k, l := range c.Locals {
		d := n.Minus(l)
		if d.IsConstant() && -1 <= d.Constant && d.Constant <= 1 && (k < c.anchors || !l.IsConstant()) {
			return k
		}
	}
	return -1
}

// localFor returns v's expression in terms of the point's locals, adding one if need be.
func (c *pointBuilder) localFor(v value) linear.Expr {
	at, n := c.at, slices.IndexFunc(c.Locals, v.expr.Same)
	if v.expr.IsConstant() && v.kind != element {
		n = -1
	}
	if n < 0 && v.kind == Numeric {
		n = c.near(v.expr)
	}
	if n >= 0 && at.Locals[n].Kind == v.kind.Plain() {
		return linear.Var(at.Locals[n].Name).Plus(v.expr.Minus(c.Locals[n]))
	}
	label := v.name
	if label == "" {
		label = [...]string{Numeric: "number", Data: "value", boxed: "value", Link: "node", element: "index", sliced: "end"}[v.kind]
	}
	for label == ArgumentVar || label == IndexVar || slices.ContainsFunc(at.Locals, func(l Local) bool { return l.Label == label }) {
		label += "'"
	}
	// The name must not depend on the label, which may differ between paths to here.
	l := Local{fmt.Sprint("l", len(at.Locals)), label, v.kind.Plain()}
	at.Locals, c.Locals = append(at.Locals, l), append(c.Locals, v.expr)
	if l.Kind != Numeric && c.Guard.Knows(v.isNull().Not()) {
		at.nonNull = append(at.nonNull, linear.Ne(linear.Var(l.Name), linear.Const(Null)))
	}
	return linear.Var(l.Name)
}
