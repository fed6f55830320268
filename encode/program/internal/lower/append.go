package lower

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// append reslices if the capacity is enough, and otherwise moves to a new array.
func (c builtinCall) append() cells {
	t, s, more, local := c.typeOfArg(0), c.args[0], c.args[1], mayUseStack(c.values[0], c.values[1])
	if c.typeOfArg(1).Kind == ir.String {
		return c.refuse("append of a string's bytes")
	}
	elem, result, done := c.pointee(t.Go), c.variable(t, ""), c.newLabel()
	had, added, room := c.intOp(ir.Len, s), c.intOp(ir.Len, more), c.intOp(ir.Cap, s)
	total, used := c.intOp(ir.Add, had, added), c.cellCount(elem, had)
	c.when(c.compare(ir.LessEqual, c.integer, total, room), func() {
		c.assign(result, c.op(ir.Reslice, t, elem, s, zero, total, room))
		c.jump(done)
	})
	c.assign(result, c.yield(t, ir.Instr{Op: ir.Grow, Type: elem, Args: cells{s, total}, Local: local}))
	c.copyCells(elem, result, s, used)
	c.fallInto(done)
	c.copyCells(elem, c.advance(result, used), more, c.cellCount(elem, added))
	return cells{result}
}

// mayUseStack reports whether an append adds single elements to a slice that its
// function has built from nothing. The compiler may keep such a slice on the stack.
func mayUseStack(slice, added ssa.Value) bool {
	if more, ok := added.(*ssa.Slice); !ok || !isAlloc(more.X, "varargs") {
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
			return callsBuiltin(v, "append") && isNew(v.Call.Args[0])
		}
		return false
	}
	return isNew(slice)
}

// isAlloc reports whether go/ssa made the variable v for the given purpose.
func isAlloc(v ssa.Value, purpose string) bool {
	alloc, ok := v.(*ssa.Alloc)
	return ok && alloc.Comment == purpose
}
