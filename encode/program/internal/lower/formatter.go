package lower

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"
)

// A print is lowered to nothing, so it calls no String method. That could hide a fault: one that
// takes the queue's lock can deadlock. Such a print is refused.

// formatters are the methods that fmt, log and log/slog call on what they print.
var formatters = []string{"AppendText", "Error", "Format", "GoString", "LogValue", "MarshalJSON", "MarshalText", "String"}

// A printSite is a call that formats its operands or, if the call is through a func value or an
// interface, the function that it leads to.
type printSite struct {
	call   *ssa.CallCommon
	callee *ssa.Function
}

// findUnsafePrints names, for each print that may call one, a formatter that has an effect.
func findUnsafePrints(prog *ssa.Program, flow *typeFlow, prints []printSite) map[printSite]string {
	unsafe := map[printSite]string{}
	// A formatter has conversions of its own, which the prints before it must take into account.
	for known := -1; known < len(flow.conversions); {
		known = len(flow.conversions)
		for _, site := range prints {
			s := &formatterSearch{prog: prog, flow: flow, functions: map[*ssa.Function]bool{}}
			if s.site(site) {
				unsafe[site] = s.found
			}
		}
	}
	return unsafe
}

// A formatterSearch follows all that one print may format. Its methods report whether they
// have met an effect.
type formatterSearch struct {
	prog      *ssa.Program
	flow      *typeFlow
	types     [2]typeutil.Map // those met, without and with their unexported fields
	functions map[*ssa.Function]bool
	found     string // the name of the outermost formatter that leads to the effect
}

func (s *formatterSearch) site(at printSite) bool {
	if at.call != nil {
		return s.call(at.call)
	}
	return slices.ContainsFunc(parameters(at.callee.Signature), func(p *types.Var) bool { return s.printsType(p.Type(), false) })
}

func (s *formatterSearch) call(c *ssa.CallCommon) bool {
	return c.IsInvoke() && s.prints(c.Value) || slices.ContainsFunc(c.Args, s.prints)
}

// prints goes by the type of what was put in an interface, where the same function shows that.
func (s *formatterSearch) prints(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.MakeInterface:
		return s.prints(v.X)
	case *ssa.ChangeInterface:
		return s.prints(v.X)
	case *ssa.Const:
		if v.IsNil() && len(s.methods(v.Type())) == 0 {
			return false // it has no parts
		}
	case *ssa.Slice:
		if isAlloc(v.X, "varargs") {
			return slices.ContainsFunc(variadicArguments(v.X), s.prints)
		}
	}
	return s.printsType(v.Type(), false)
}

// variadicArguments returns what is stored in the array that go/ssa makes for a variadic call.
func variadicArguments(array ssa.Value) (all []ssa.Value) {
	for _, use := range *array.Referrers() {
		if slot, ok := use.(*ssa.IndexAddr); ok {
			for _, in := range *slot.Referrers() {
				if store, ok := in.(*ssa.Store); ok {
					all = append(all, store.Val)
				}
			}
		}
	}
	return all
}

// methods returns the formatters of a type that is no interface. Package json also calls those
// of a pointer to it.
func (s *formatterSearch) methods(t types.Type) (all []*ssa.Function) {
	for _, name := range formatters {
		m := s.prog.MethodSets.MethodSet(t).Lookup(nil, name)
		if m == nil && strings.HasPrefix(name, "Marshal") {
			m = s.prog.MethodSets.MethodSet(types.NewPointer(t)).Lookup(nil, name)
		}
		if m != nil && s.prog.MethodValue(m) != nil {
			all = append(all, s.prog.MethodValue(m))
		}
	}
	return all
}

// printsType follows the formatters of t and of its parts. Reflection cannot call those of an
// unexported field, but a formatter of the library can, as that of errors.Join does.
func (s *formatterSearch) printsType(t types.Type, unexported bool) bool {
	met := &s.types[0]
	if unexported {
		met = &s.types[1]
	}
	if met.Set(t, true) != nil {
		return false
	}
	if types.IsInterface(t) {
		return slices.ContainsFunc(s.flow.dynamicTypes(t), func(held types.Type) bool { return s.printsType(held, false) })
	}
	for _, method := range s.methods(t) {
		if unexported = unexported || isStandard(method); s.affectsOthers(method) {
			s.found = method.Name()
			return true
		}
	}
	switch u := t.Underlying().(type) {
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(u.Fields()), func(field *types.Var) bool {
			shown := field.Exported() || field.Embedded() || unexported && inLibrary(s.prog, field)
			return shown && s.printsType(field.Type(), false)
		})
	case *types.Map:
		return s.printsType(u.Key(), false) || s.printsType(u.Elem(), false)
	case *types.Pointer:
		return s.printsType(u.Elem(), unexported)
	case *types.Slice:
		return s.printsType(u.Elem(), false)
	case *types.Array:
		return s.printsType(u.Elem(), false)
	}
	return false
}

func isStandard(fn *ssa.Function) bool {
	return inStandardLibrary(fn.Prog.Fset.Position(fn.Pos()).Filename, packagePath(fn))
}

func inLibrary(prog *ssa.Program, field *types.Var) bool {
	return inStandardLibrary(prog.Fset.Position(field.Pos()).Filename, field.Pkg().Path())
}

// affectsOthers reports whether fn, or a function that it may call, synchronises or writes
// anything but its own variables. It trusts the rest of the standard library not to.
func (s *formatterSearch) affectsOthers(fn *ssa.Function) bool {
	if fn == nil || s.functions[fn] {
		return false
	}
	s.functions[fn] = true
	if path := packagePath(fn); isStandard(fn) {
		return path == "sync" || path == "sync/atomic" && !strings.HasPrefix(fn.Name(), "Load")
	}
	for in := range instructions(fn) {
		s.flow.note(in)
		if writesOrWaits(in) {
			return true
		}
		if call, ok := in.(ssa.CallInstruction); ok && s.callAffectsOthers(call.Common()) {
			return true
		}
		for _, operand := range in.Operands(nil) {
			if callee, ok := (*operand).(*ssa.Function); ok && s.affectsOthers(callee) {
				return true
			}
		}
	}
	return false
}

func writesOrWaits(in ssa.Instruction) bool {
	switch in := in.(type) {
	case *ssa.Send, *ssa.Select, *ssa.Go:
		return true
	case *ssa.UnOp:
		return in.Op == token.ARROW
	case *ssa.MapUpdate:
		return !isOwn(in.Map)
	case *ssa.Store:
		return !isOwn(in.Addr)
	}
	return false
}

// callAffectsOthers is for what a call runs other than a function that it names.
func (s *formatterSearch) callAffectsOthers(c *ssa.CallCommon) bool {
	if c.IsInvoke() {
		return declaredInSync(c.Method) || slices.ContainsFunc(s.flow.dynamicTypes(c.Value.Type()), func(t types.Type) bool {
			return s.affectsOthers(s.prog.LookupMethod(t, c.Method.Pkg(), c.Method.Name()))
		})
	}
	if builtin, ok := c.Value.(*ssa.Builtin); ok {
		return slices.Contains([]string{"clear", "close", "copy", "delete"}, builtin.Name()) && !isOwn(c.Args[0]) ||
			builtin.Name() == "append" && isResliced(c.Args[0])
	}
	if c.StaticCallee() == nil {
		return true // a func value may be any
	}
	// The library may print its operands, or sort them in place.
	path := packagePath(c.StaticCallee())
	return slices.Contains([]string{"fmt", "log", "log/slog", "encoding/json"}, path) && s.call(c) ||
		(path == "sort" || path == "slices") && isReordering(c.StaticCallee().Name()) && !isOwn(c.Args[0])
}

func declaredInSync(method *types.Func) bool {
	return method.Pkg() != nil && method.Pkg().Path() == "sync"
}

func isReordering(name string) bool {
	name, _, _ = strings.Cut(name, "[")
	return slices.Contains(strings.Fields("Float64s Ints Reverse Slice SliceStable Sort SortFunc SortStableFunc Stable Strings"), name)
}

// isResliced reports whether v is like q.scratch[:0], so that appending overwrites what others see.
func isResliced(v ssa.Value) bool {
	s, ok := v.(*ssa.Slice)
	return ok && s.Max == nil && !isOwn(s.X)
}

// isOwn reports whether an address, a slice or a map lies in memory that its function allocated.
func isOwn(address ssa.Value) bool {
	switch a := address.(type) {
	case *ssa.FieldAddr:
		return isOwn(a.X)
	case *ssa.IndexAddr:
		return isOwn(a.X)
	case *ssa.Slice:
		return isOwn(a.X)
	case *ssa.Alloc, *ssa.MakeSlice, *ssa.MakeMap:
		return true
	}
	return false
}
