package lower

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

func (b *builder) builtin(name string, c *ssa.CallCommon, args []cells) cells {
	switch name {
	case "recover":
		b.refuseRecover()
		return nil
	case "ssa:wrapnilchk":
		return cells{b.fieldOf(args[0][0], 0)}
	case "Sizeof":
		return cells{number(b.typeOf(c.Args[0].Type()).Bytes)}
	case "Alignof":
		return cells{number(b.driver.Sizes.Alignof(c.Args[0].Type()))}
	case "len", "cap", "min", "max", "append", "copy", "clear":
		t := b.typeOf(c.Args[0].Type())
		if t.Kind == ir.Opaque {
			return b.refuse(describeOpaque(t))
		}
		if (name == "append" || name == "copy") && b.typeOf(c.Args[1].Type()).Kind == ir.String {
			return b.refuse(name + " of a string's bytes")
		}
		if name == "append" {
			return cells{b.append(t, args[0][0], args[1][0], mayUseStack(c))}
		}
		return b.collection(name, t, args)
	case "Add", "Slice", "SliceData", "String", "StringData", "Offsetof":
		return b.refuse("unsafe." + name)
	case "close":
		return b.refuse("channel")
	case "delete":
		return b.refuse("map")
	case "ssa:deferstack":
		return b.refuse("defer inside a range over a function")
	}
	return b.refuse("builtin " + name)
}

func describeOpaque(t *ir.Type) string {
	switch t.Go.Underlying().(type) {
	case *types.Map:
		return "map"
	case *types.Chan:
		return "channel"
	}
	return floats
}

// collection emits a builtin whose first argument has type t.
func (b *builder) collection(name string, t *ir.Type, args []cells) cells {
	switch {
	case name == "min" || name == "max":
		return cells{b.extreme(name == "max", t, args)}
	case t.Kind == ir.Array:
		return cells{number(t.Len)}
	case t.Kind == ir.Pointer:
		return cells{number(b.pointee(t.Go).Len)}
	case name == "len":
		return cells{b.count(ir.Len, args[0][0])}
	case name == "cap":
		return cells{b.count(ir.Cap, args[0][0])}
	}
	elem, dst := b.pointee(t.Go), args[0][0]
	n := b.count(ir.Len, dst)
	if name == "clear" {
		b.copyCells(elem, dst, zero, b.span(elem, n))
		return nil
	}
	src := args[1][0]
	n = b.extreme(false, b.integer, []cells{{n}, {b.count(ir.Len, src)}})
	b.copyCells(elem, dst, src, b.span(elem, n))
	return cells{n}
}

func (b *builder) extreme(greatest bool, t *ir.Type, args []cells) ir.Operand {
	best := b.mutable(t, args[0][0])
	for _, arg := range args[1:] {
		x, y := arg[0], best
		if greatest {
			x, y = y, x
		}
		b.when(b.test(ir.Less, t, x, y), func() { b.assign(best, arg[0]) })
	}
	return best
}

// mayUseStack reports whether an append adds single elements to a slice that its
// function has built from nothing. The compiler may keep such a slice on the stack.
func mayUseStack(c *ssa.CallCommon) bool {
	if more, ok := c.Args[1].(*ssa.Slice); !ok || !isAlloc(more.X, "varargs") {
		return false
	}
	seen := map[ssa.Value]bool{}
	var isNew func(v ssa.Value) bool
	isNew = func(v ssa.Value) bool {
		if seen[v] {
			return false
		}
		seen[v] = true
		switch v := v.(type) {
		case *ssa.Const, *ssa.MakeSlice:
			return true
		case *ssa.Phi:
			return slices.ContainsFunc(v.Edges, isNew)
		case *ssa.Slice:
			return isAlloc(v.X, "slicelit") || isAlloc(v.X, "makeslice") || isNew(v.X)
		case *ssa.Call:
			builtin, ok := v.Call.Value.(*ssa.Builtin)
			return ok && builtin.Name() == "append" && isNew(v.Call.Args[0])
		}
		return false
	}
	return isNew(c.Args[0])
}

// isAlloc reports whether go/ssa made the variable v for the given purpose.
func isAlloc(v ssa.Value, purpose string) bool {
	alloc, ok := v.(*ssa.Alloc)
	return ok && alloc.Comment == purpose
}

func (b *builder) append(t *ir.Type, s, more ir.Operand, local bool) ir.Operand {
	elem, result, done := b.pointee(t.Go), b.variable(t, ""), b.newLabel()
	had, added, room := b.count(ir.Len, s), b.count(ir.Len, more), b.count(ir.Cap, s)
	total, used := b.count(ir.Add, had, added), b.span(elem, had)
	b.when(b.test(ir.LessEqual, b.integer, total, room), func() {
		b.assign(result, b.op(ir.Reslice, t, elem, s, zero, total, room))
		b.jump(done)
	})
	b.assign(result, b.yield(t, ir.Instr{Op: ir.Grow, Type: elem, Args: cells{s, total}, Local: local}))
	b.copyCells(elem, result, s, used)
	b.fallInto(done)
	b.copyCells(elem, b.advance(result, used), more, b.span(elem, added))
	return result
}
