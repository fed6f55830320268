package lower

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// mapModel returns runtime.Map or runtime.Iterator for a type of map.
func (l *lowerer) mapModel(name string, t types.Type) types.Type {
	m := t.Underlying().(*types.Map)
	return l.modelType(name, m.Key(), m.Elem())
}

// onMap calls a method of runtime.Map.
func (b *builder) onMap(t types.Type, method string, args ...cells) cells {
	return b.callStatic(b.modelMethod(b.mapModel("Map", t), method), args, nil)
}

func (f *body) lookup(v *ssa.Lookup) cells {
	results := f.onMap(v.X.Type(), "Lookup", f.value(v.X), f.value(v.Index))
	if v.CommaOk {
		return results
	}
	return results[:len(results)-1]
}

// nextEntry returns whether a range over a map goes on, the key and the value. go/ssa gives
// the invalid type to one that the loop has no variable for.
func (f *body) nextEntry(v *ssa.Next) cells {
	next := f.modelMethod(f.mapModel("Iterator", v.Iter.(*ssa.Range).X.Type()), "Next")
	given := f.callStatic(next, []cells{f.value(v.Iter)}, nil)
	var results cells
	for i, wanted := range slices.Collect(v.Type().(*types.Tuple).Variables()) {
		n := len(f.registerTypes(next.Signature.Results().At(i).Type()))
		if wanted.Type() == types.Typ[types.Invalid] {
			results = append(results, f.zeros(wanted.Type())...)
		} else {
			results = append(results, given[:n]...)
		}
		given = given[n:]
	}
	return results
}

func (c libraryCall) cloneMap() cells {
	return c.onMap(c.callee.Signature.Params().At(0).Type(), "Clone", c.args)
}

// sameKey inlines the function of that name in package runtime, and marks its comparisons.
func (b *builder) sameKey(fn *ssa.Function, args []cells) cells {
	start := len(b.fn.Code)
	result := b.inline(fn, args, nil, nil)
	for i := start; i < len(b.fn.Code); i++ {
		in := &b.fn.Code[i]
		in.Key = in.Op == ir.Equal || in.Op == ir.NotEqual
	}
	return result
}
