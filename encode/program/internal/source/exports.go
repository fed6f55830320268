package source

import (
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// Exports lists the values that a client can obtain from exported declarations. That matters
// if a queue compares its elements with a marker, as in "if v == tombstone": the queue is
// faulty if a client can obtain the marker and enqueue it.
type Exports struct {
	// Contents has the variables and fields whose values are given out, and Addresses
	// those whose addresses are. Neither lists what is exported itself.
	Contents, Addresses map[types.Object]bool
	// Constants are given out in interfaces.
	Constants []Constant
	// Types are those of exported declarations and results, so a client can declare
	// a variable of each even if it cannot spell the type.
	Types []types.Type
	// Boxed are the dynamic types of other values that are given out in interfaces.
	Boxed []types.Type
	// Untraced are the types of what the queue's package gives out from an unknown source.
	Untraced []types.Type
}

// A Constant is a value that is known without running anything.
type Constant struct {
	Type types.Type
	// Values has one entry, or one for each field of a struct. An entry that is nil or
	// missing is zero.
	Values []constant.Value
}

// exports traces what the exported declarations of every loaded package give out.
func (q *queue) exports(root *ssa.Package) *Exports {
	all := &Exports{Contents: map[types.Object]bool{}, Addresses: map[types.Object]bool{}}
	if isInteger(q.ops.element) || hasInfo(q.ops.element, types.IsString) {
		return all // a client can write any such value
	}
	// Clients in the package can name everything, and what a batch or a channel gives out is not traced.
	if !q.ops.enq.Exported() || !q.ops.deq.isPlain() {
		all.Untraced = append(all.Untraced, q.ops.element)
	}
	listed := map[types.Type]bool{}
	for _, pkg := range root.Prog.AllPackages() {
		t := &tracer{Exports: all, queue: q, prog: root.Prog, inRoot: pkg == root || pkg.Pkg == q.typ.Obj().Pkg(), listed: listed}
		for _, obj := range members[types.Object](pkg.Pkg) {
			if obj.Exported() || obj == q.typ.Obj() {
				t.declaration(obj)
			}
		}
		t.initialisers(pkg)
	}
	return all
}

// A tracer follows what a declaration gives out back to where it comes from.
type tracer struct {
	*Exports
	queue  *queue
	prog   *ssa.Program
	inRoot bool
	listed map[types.Type]bool // in Types
	seen   map[ssa.Value]bool  // in one trace
	args   map[*ssa.Parameter]ssa.Value
}

func (t *tracer) declaration(obj types.Object) {
	switch obj := obj.(type) {
	case *types.Func:
		t.function(obj)
	case *types.TypeName:
		t.declarable(obj.Type())
		if named := namedOf(obj.Type()); named != nil {
			for _, m := range methodsOf(handleOf(named), nil) {
				t.function(m.Origin())
			}
		}
	default:
		t.declarable(obj.Type())
	}
}

// declarable adds a type to Types, with those of its elements and exported fields.
func (t *tracer) declarable(typ types.Type) {
	if t.listed[typ] {
		return
	}
	t.Types, t.listed[typ] = append(t.Types, typ), true
	switch u := typ.Underlying().(type) {
	case *types.Struct:
		for field := range u.Fields() {
			if field.Exported() {
				t.declarable(field.Type())
			}
		}
	case interface{ Elem() types.Type }:
		t.declarable(u.Elem())
	}
}

func (t *tracer) function(obj *types.Func) {
	fn, sig := t.prog.FuncValue(obj), obj.Signature()
	if fn == nil {
		return
	}
	for i, result := range typesOf(sig.Results()) {
		t.declarable(result)
		if t.begin(); obj == t.queue.ops.deq.origin() && t.queue.ops.deq.shape == single && i == t.queue.ops.deq.value {
			t.dequeued(fn, i)
			continue
		}
		t.result(fn, i)
		t.untraced(parts(result)...)
	}
	for _, param := range typesOf(sig.Params()) {
		if callback, ok := param.Underlying().(*types.Signature); ok {
			t.untraced(typesOf(callback.Params())...)
		} else if place, ok := param.Underlying().(interface{ Elem() types.Type }); ok && !sig.Variadic() {
			t.untraced(place.Elem()) // the function may store into it
		}
	}
}

// dequeued traces the value that the dequeue returns. Mostly a client enqueued that, so it
// gives nothing away. It does if it may be a variable, an address or a constant of the
// package's own, as in "return marker, false".
func (t *tracer) dequeued(fn *ssa.Function, index int) {
	aside := *t
	aside.Exports = &Exports{Contents: map[types.Object]bool{}, Addresses: map[types.Object]bool{}}
	aside.result(fn, index)
	own := len(aside.Addresses) > 0 || slices.ContainsFunc(aside.Constants, func(c Constant) bool {
		_, pointer := c.Type.Underlying().(*types.Pointer)
		return !pointer && !types.IsInterface(c.Type) // which are nil
	})
	for source := range aside.Contents {
		own = own || source.Parent() != nil // a field has none
	}
	if own {
		t.untraced(t.queue.ops.element)
	}
}

// initialisers traces what a package stores in its exported variables.
func (t *tracer) initialisers(pkg *ssa.Package) {
	for _, member := range pkg.Members {
		fn, ok := member.(*ssa.Function)
		if !ok || fn.Name() != "init" && fn.Object() != nil && fn.Object().Name() != "init" {
			continue
		}
		for _, block := range fn.Blocks {
			for _, in := range block.Instrs {
				if store, ok := in.(*ssa.Store); ok && isExportedPlace(store.Addr) {
					t.begin()
					t.trace(store.Val)
				}
			}
		}
	}
}

// isExportedPlace reports whether a client can read from an address: that of an
// exported variable, or of an element or an exported field of one.
func isExportedPlace(address ssa.Value) bool {
	switch a := address.(type) {
	case *ssa.Global:
		return token.IsExported(a.Name())
	case *ssa.FieldAddr:
		return fieldOf(a).Exported() && isExportedPlace(a.X)
	case *ssa.IndexAddr:
		return isExportedPlace(a.X)
	}
	return false
}

func fieldOf(a *ssa.FieldAddr) *types.Var {
	if p := pointee(a.X.Type()); p != nil {
		if s, ok := p.Underlying().(*types.Struct); ok {
			return s.Field(a.Field).Origin()
		}
	}
	return types.NewField(token.NoPos, nil, "_", a.Type(), false) // behind a type parameter
}

func (t *tracer) begin() { t.seen, t.args = map[ssa.Value]bool{}, map[*ssa.Parameter]ssa.Value{} }

func (t *tracer) untraced(list ...types.Type) {
	if t.inRoot {
		t.Untraced = append(t.Untraced, list...)
	}
}

func (t *tracer) result(fn *ssa.Function, index int) {
	for _, block := range fn.Blocks {
		if ret, ok := block.Instrs[len(block.Instrs)-1].(*ssa.Return); ok {
			t.trace(ret.Results[index])
		}
	}
}

func (t *tracer) trace(v ssa.Value) {
	if v == nil || t.seen[v] {
		return
	}
	t.seen[v] = true
	switch v := v.(type) {
	case *ssa.Alloc, *ssa.Function, *ssa.MakeClosure, *ssa.MakeSlice: // it is new
	case *ssa.Const:
		t.Constants = append(t.Constants, Constant{v.Type(), []constant.Value{v.Value}})
	case *ssa.Parameter:
		t.trace(t.args[v]) // without one, it is the client's own
	case *ssa.Global:
		t.Addresses[v.Object()] = true
	case *ssa.FieldAddr:
		t.Addresses[fieldOf(v)] = true
	case *ssa.MakeInterface:
		t.boxed(v.X)
	case *ssa.ChangeInterface, *ssa.ChangeType, *ssa.Convert, *ssa.TypeAssert, *ssa.Phi:
		for _, operand := range v.(ssa.Instruction).Operands(nil) {
			t.trace(*operand)
		}
	case *ssa.Call:
		t.call(v, 0, v.Type())
	case *ssa.Extract:
		if call, ok := v.Tuple.(*ssa.Call); ok {
			t.call(call, v.Index, v.Type())
		} else {
			t.trace(v.Tuple)
		}
	case *ssa.UnOp:
		t.load(v)
	default:
		t.untraced(v.Type())
	}
}

func (t *tracer) boxed(v ssa.Value) {
	target, known := pointee(v.Type()), len(t.Constants)
	_, direct := v.(*ssa.Alloc)
	t.trace(v)
	if direct && types.Identical(target.Underlying(), types.NewStruct(nil, nil)) { // all such pointers may be equal
		t.Types = append(t.Types, v.Type())
	} else if len(t.Constants) == known {
		t.Boxed = append(t.Boxed, v.Type())
	}
}

// literal returns the fields of a struct variable, if each is only ever set to one constant.
func literal(variable *ssa.Alloc, s *types.Struct) ([]constant.Value, bool) {
	values := make([]constant.Value, s.NumFields())
	for _, use := range *variable.Referrers() {
		switch use := use.(type) {
		case *ssa.DebugRef, *ssa.UnOp:
		case *ssa.FieldAddr:
			for _, write := range *use.Referrers() {
				if _, ok := write.(*ssa.DebugRef); ok {
					continue
				}
				store, ok := write.(*ssa.Store)
				if !ok || values[use.Field] != nil {
					return nil, false
				}
				c, ok := store.Val.(*ssa.Const)
				if !ok {
					return nil, false
				}
				values[use.Field] = c.Value
			}
		default:
			return nil, false
		}
	}
	return values, true
}

func (t *tracer) call(call *ssa.Call, index int, result types.Type) {
	switch fn := call.Call.StaticCallee(); {
	case fn != nil && fn.String() == "fmt.Errorf": // it is new
	case fn == nil || len(fn.Blocks) == 0:
		t.untraced(result)
	default:
		for i, param := range fn.Params {
			t.args[param] = call.Call.Args[i]
		}
		t.result(fn, index)
	}
}

func (t *tracer) load(v *ssa.UnOp) {
	switch from := v.X.(type) {
	case *ssa.Global:
		t.Contents[from.Object()] = true
		return
	case *ssa.FieldAddr:
		// A function with a branch, such as Peek, may well hold a marker back.
		if !slices.ContainsFunc(v.Parent().Blocks, func(b *ssa.BasicBlock) bool { return len(b.Succs) > 1 }) {
			t.Contents[fieldOf(from)] = true
			return
		}
	case *ssa.Alloc:
		if s, composite := v.Type().Underlying().(*types.Struct); composite {
			if values, ok := literal(from, s); ok {
				t.Constants = append(t.Constants, Constant{v.Type(), values})
				return
			}
		} else {
			for _, use := range *from.Referrers() {
				if store, ok := use.(*ssa.Store); ok && store.Addr == from {
					t.trace(store.Val)
				}
			}
			return
		}
	}
	t.untraced(v.Type())
}
