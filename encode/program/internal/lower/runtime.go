package lower

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// runtimeInstruction emits in if it is a construct that package runtime models, or is part of
// printing. It reports whether it is.
func (f *body) runtimeInstruction(in ssa.Instruction) bool {
	switch in := in.(type) {
	case *ssa.Go:
		f.spawn(in)
	case *ssa.Send:
		f.onChan("Send", f.value(in.Chan), f.wrap(in.Chan, in.X))
	case *ssa.MapUpdate:
		f.onMap(in.Map.Type(), "Update", f.value(in.Map), f.value(in.Key), f.value(in.Value))
	case ssa.Value:
		results, ok := f.runtimeExpression(in)
		if ok {
			f.values[in] = results
		}
		return ok
	default:
		return false
	}
	return true
}

func (f *body) runtimeExpression(v ssa.Value) (cells, bool) {
	switch v := v.(type) {
	case *ssa.MakeChan:
		return f.makeChan(v), true
	case *ssa.Select:
		return f.selectCase(v), true
	case *ssa.UnOp:
		if v.Op == token.ARROW {
			return f.receive(v), true
		}
	case *ssa.MakeMap:
		return cells{f.alloc(f.typeOf(f.mapModel("Map", v.Type())), "")}, true
	case *ssa.Lookup:
		if is[*types.Map](v.X.Type()) {
			return f.lookup(v), true
		}
	case *ssa.Range:
		if is[*types.Map](v.X.Type()) {
			return f.onMap(v.X.Type(), "Range", f.value(v.X)), true
		}
	case *ssa.Next:
		if !v.IsString {
			return f.nextEntry(v), true
		}
	}
	return f.forShow(v)
}

// runtimeBuiltin does the same for a call of a builtin.
func (b *builder) runtimeBuiltin(name string, values []ssa.Value, args []cells) (cells, bool) {
	method := map[string]string{"len": "Len", "cap": "Cap", "close": "Close", "delete": "Delete", "clear": "Clear"}[name]
	switch {
	case name == "print" || name == "println":
		return nil, true
	case method == "":
	case is[*types.Chan](values[0].Type()):
		return b.onChan(method, args...), true
	case is[*types.Map](values[0].Type()):
		return b.onMap(values[0].Type(), method, args...), true
	}
	return nil, false
}

// is reports whether the underlying type of t is a T.
func is[T types.Type](t types.Type) bool {
	_, ok := t.Underlying().(T)
	return ok
}
