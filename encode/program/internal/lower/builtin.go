package lower

import (
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A builtinCall is a call of a builtin, with its arguments before and after lowering.
type builtinCall struct {
	*builder
	values []ssa.Value
	args   cells
}

// A builtin emits the code of one of Go's builtins, and returns its results.
type builtin func(builtinCall) cells

// builtins is keyed by go/ssa's names, which leave out the package of unsafe.Add. Those on
// channels and maps are in runtime.go.
var builtins = map[string]builtin{
	"append": builtinCall.append,
	"cap":    size(ir.Cap),
	"clear":  builtinCall.clear,
	"copy":   builtinCall.copy,
	"len":    size(ir.Len),
	"max":    func(c builtinCall) cells { return cells{c.extreme(true, c.typeOfArg(0), c.args...)} },
	"min":    func(c builtinCall) cells { return cells{c.extreme(false, c.typeOfArg(0), c.args...)} },

	"Add":        func(c builtinCall) cells { return c.displace(c.args[0], c.args[1]) },
	"Alignof":    func(c builtinCall) cells { return cells{number(c.driver.Sizes.Alignof(c.values[0].Type()))} },
	"Offsetof":   refused("unsafe.Offsetof"),
	"Sizeof":     func(c builtinCall) cells { return cells{number(c.typeOfArg(0).Bytes)} },
	"Slice":      refused("unsafe.Slice"),
	"SliceData":  func(c builtinCall) cells { return cells{c.advance(c.args[0], zero)} },
	"String":     refused("unsafe.String"),
	"StringData": refused("unsafe.StringData"),

	"ssa:deferstack": refused("defer inside a range over a function"),
	"ssa:wrapnilchk": func(c builtinCall) cells { return cells{c.fieldOf(c.args[0], 0)} },
}

func (b *builder) callBuiltin(name string, values []ssa.Value, args []cells) cells {
	if results, ok := b.runtimeBuiltin(name, values, args); ok {
		return results
	}
	if builtins[name] == nil {
		return b.refuse("builtin " + name)
	}
	return builtins[name](builtinCall{b, values, slices.Concat(args...)})
}

func callsBuiltin(call *ssa.Call, name string) bool {
	callee, ok := call.Call.Value.(*ssa.Builtin)
	return ok && callee.Name() == name
}

func (c builtinCall) typeOfArg(i int) *ir.Type { return c.typeOf(c.values[i].Type()) }

func refused(construct string) builtin {
	return func(c builtinCall) cells { return c.refuse(construct) }
}

// size returns len or cap, as op says.
func size(op ir.Op) builtin {
	return func(c builtinCall) cells {
		switch t := c.typeOfArg(0); t.Kind {
		case ir.Array:
			return cells{number(t.Len)}
		case ir.Pointer:
			return cells{number(c.pointee(t.Go).Len)}
		}
		return cells{c.intOp(op, c.args[0])}
	}
}

func (c builtinCall) clear() cells {
	elem, dst := c.pointee(c.typeOfArg(0).Go), c.args[0]
	c.copyCells(elem, dst, zero, c.cellCount(elem, c.intOp(ir.Len, dst)))
	return nil
}

func (c builtinCall) copy() cells {
	elem, dst, src := c.pointee(c.typeOfArg(0).Go), c.args[0], c.args[1]
	if c.typeOfArg(1).Kind == ir.String {
		return c.refuse("copy of a string's bytes")
	}
	n := c.extreme(false, c.integer, c.intOp(ir.Len, dst), c.intOp(ir.Len, src))
	c.copyCells(elem, dst, src, c.cellCount(elem, n))
	return cells{n}
}

// extreme returns the greatest or the least of args.
func (b *builder) extreme(greatest bool, t *ir.Type, args ...ir.Operand) ir.Operand {
	best := b.mutable(t, args[0])
	for _, arg := range args[1:] {
		if t.Kind == ir.Float { // NaN and negative zero have rules of their own
			b.assign(best, b.math(map[bool]string{false: "min", true: "max"}[greatest], t, best, arg))
			continue
		}
		x, y := arg, best
		if greatest {
			x, y = y, x
		}
		b.when(b.compare(ir.Less, t, x, y), func() { b.assign(best, arg) })
	}
	return best
}
