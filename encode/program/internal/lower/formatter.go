package lower

import (
	"go/token"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// formatterWithEffect names a method that printing v would call, if leaving out that call could
// hide a fault. A String method that takes the queue's lock, for one, can deadlock.
func formatterWithEffect(v *ssa.MakeInterface) string {
	prog := v.Parent().Prog
	for _, name := range []string{"Error", "Format", "GoString", "LogValue", "MarshalJSON", "MarshalText", "String"} {
		if m := prog.MethodSets.MethodSet(v.X.Type()).Lookup(nil, name); m != nil && affectsOthers(prog.MethodValue(m), map[*ssa.Function]bool{}) {
			return name
		}
	}
	return ""
}

// affectsOthers reports whether fn, or a function that it names, synchronises or writes
// anything but its own variables. It trusts the rest of the standard library not to.
func affectsOthers(fn *ssa.Function, seen map[*ssa.Function]bool) bool {
	if fn == nil || seen[fn] {
		return false
	}
	seen[fn] = true
	if path := packagePath(fn); inStandardLibrary(fn.Prog.Fset.Position(fn.Pos()).Filename, path) {
		return path == "sync" || path == "sync/atomic" && !strings.HasPrefix(fn.Name(), "Load")
	}
	for in := range instructions(fn) {
		switch in := in.(type) {
		case *ssa.Send, *ssa.Select, *ssa.Go, *ssa.MapUpdate:
			return true
		case *ssa.UnOp:
			if in.Op == token.ARROW {
				return true
			}
		case *ssa.Store:
			if !isOwn(in.Addr) {
				return true
			}
		}
		for _, operand := range in.Operands(nil) {
			if callee, ok := (*operand).(*ssa.Function); ok && affectsOthers(callee, seen) {
				return true
			}
		}
	}
	return false
}

// isOwn reports whether an address lies in memory that its function allocated.
func isOwn(address ssa.Value) bool {
	switch a := address.(type) {
	case *ssa.FieldAddr:
		return isOwn(a.X)
	case *ssa.IndexAddr:
		return isOwn(a.X)
	case *ssa.Alloc, *ssa.MakeSlice:
		return true
	}
	return false
}
