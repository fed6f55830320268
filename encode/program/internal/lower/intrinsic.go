package lower

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// qualifiedName returns "sync.Mutex.Lock" or "runtime.Gosched" for a declared
// function, and "" for a closure or for a wrapper that go/ssa made.
func qualifiedName(fn *ssa.Function) string {
	if fn.Origin() != nil {
		fn = fn.Origin()
	}
	obj, ok := fn.Object().(*types.Func)
	if !ok || obj.Pkg() == nil || fn.Prog.FuncValue(obj) != fn {
		return ""
	}
	name := obj.Pkg().Path() + "."
	if recv := obj.Signature().Recv(); recv != nil {
		name += strings.TrimPrefix(shortName(recv.Type()), "*") + "."
	}
	return name + obj.Name()
}

func describeExternal(fn *ssa.Function) string {
	name := qualifiedName(fn)
	switch {
	case strings.HasPrefix(fn.Name(), "_cgo") || strings.HasPrefix(fn.Name(), "_Cgo"):
		return "cgo"
	case inStandardLibrary(fn.Prog.Fset.Position(fn.Pos()).Filename, packagePath(fn)) || !fn.Pos().IsValid():
		return name
	}
	return name + ", which has no Go body (assembly or linkname)"
}

var lockOps = map[string]ir.Op{
	"Lock": ir.Lock, "RLock": ir.RLock, "TryLock": ir.TryLock, "TryRLock": ir.TryRLock,
	"Unlock": ir.Unlock, "RUnlock": ir.RUnlock,
}

// refusedPackages have some functions in plain Go, but a refusal from their
// depths would name nothing that the user wrote.
var refusedPackages = []string{"time", "reflect", "sync", "runtime", "os", "context", "math/rand", "math/rand/v2"}

// intrinsic emits a library function that is modelled rather than lowered.
func (b *builder) intrinsic(fn *ssa.Function, args []cells) (cells, bool) {
	name := qualifiedName(fn)
	lock, isLock := lockOps[name[strings.LastIndex(name, ".")+1:]]
	switch {
	case name == "":
		return nil, false
	case strings.HasPrefix(name, "sync/atomic."):
		return b.atomic(name, fn, args), true
	case isLock && (strings.HasPrefix(name, "sync.Mutex.") || strings.HasPrefix(name, "sync.RWMutex.")):
		in := ir.Instr{Op: lock, Type: b.receiver(fn), Args: args[0], Atomic: true}
		return b.into(b.variables(fn.Signature.Results(), ""), in), true
	case name == "sync.Once.Do":
		b.once(fn, args[0][0], args[1][0])
		return nil, true
	case name == "runtime.Gosched" || name == "runtime.KeepAlive":
		return nil, true
	case name == "errors.New" || name == "fmt.Errorf":
		return b.newError(name == "fmt.Errorf", args[0][0]), true
	case name == "errors.Is":
		return cells{b.test(ir.Is, b.typeOf(errorInterface), args[0][0], args[1][0])}, true
	case name == "slices.overlaps":
		return cells{b.overlaps(b.receiver(fn), args[0][0], args[1][0])}, true
	case strings.HasPrefix(fn.Name(), "_Cfunc_"):
		return b.refuse("cgo"), true
	case slices.Contains(refusedPackages, packagePath(fn)):
		return b.refuse(name), true
	}
	return nil, false
}

// receiver returns the type that fn's receiver or first parameter points at.
func (l *lowerer) receiver(fn *ssa.Function) *ir.Type {
	return l.pointee(parameters(fn.Signature)[0].Type())
}

var atomicOps = map[string]ir.Op{
	"Load": ir.Load, "Store": ir.Store, "Swap": ir.Swap, "CompareAndSwap": ir.CompareAndSwap,
	"Add": ir.FetchAdd, "And": ir.FetchAnd, "Or": ir.FetchOr,
}

func (b *builder) atomic(name string, fn *ssa.Function, args []cells) cells {
	for verb, op := range atomicOps {
		if !strings.HasPrefix(fn.Name(), verb) {
			continue
		}
		t := b.receiver(fn)
		in := ir.Instr{Op: op, Type: t, Args: slices.Concat(args...), Atomic: true}
		if op == ir.Store && t.Kind == ir.Interface {
			in.Op = ir.Swap // atomic.Value checks the type of what it held
			b.yield(t, in)
			return nil
		}
		results := b.into(b.variables(fn.Signature.Results(), ""), in)
		if op == ir.FetchAdd {
			return cells{b.op(ir.Add, t, t, results[0], args[1][0])}
		}
		return results
	}
	return b.refuse(name)
}

// once emits sync.Once.Do as the library writes it.
func (b *builder) once(fn *ssa.Function, p, action ir.Operand) {
	fields := b.receiver(fn).Fields
	access := func(op ir.Op, name string, args ...ir.Operand) ir.Instr {
		f := fields[slices.IndexFunc(fields, func(f ir.Field) bool { return f.Name == name })]
		return ir.Instr{Op: op, Type: f.Type, Offset: int32(f.Offset), Args: append(cells{p}, args...), Atomic: true}
	}
	pending := func() ir.Operand { return b.not(b.yield(b.boolean, access(ir.Load, "done"))) }
	b.when(pending(), func() {
		b.emit(access(ir.Lock, "m"))
		b.when(pending(), func() {
			b.emit(ir.Instr{Op: ir.CallFunc, Type: b.typeOf(fn.Signature.Params().At(0).Type()), Args: cells{action}})
			b.emit(access(ir.Store, "done", number(1)))
		})
		b.emit(access(ir.Unlock, "m"))
	})
}

// newError makes an error that has an identity and nothing else.
func (b *builder) newError(formatted bool, text ir.Operand) cells {
	t := b.plainError
	if formatted && (!text.IsConstant() || mayWrap(b.out.Strings[text.Constant.Bits])) {
		t = b.wrappingError
	}
	return b.box(t, cells{b.alloc(b.pointee(t.Go), "")})
}

// mayWrap reports whether a format has the verb %w.
func mayWrap(format string) bool {
	return slices.ContainsFunc(strings.Split(format, "%")[1:], func(verb string) bool {
		return strings.HasPrefix(strings.TrimLeft(verb, "+-# 0123456789.*[]"), "w")
	})
}

// overlaps stands in for the one use of addresses as numbers in package slices.
func (b *builder) overlaps(elem *ir.Type, x, y ir.Operand) ir.Operand {
	nx, ny := b.span(elem, b.count(ir.Len, x)), b.span(elem, b.count(ir.Len, y))
	result := b.mutable(b.boolean, zero)
	b.when(b.test(ir.NotEqual, b.integer, b.count(ir.Mul, nx, ny), zero), func() {
		b.assign(result, b.between(b.count(ir.Sub, zero, ny), b.count(ir.Distance, x, y), nx))
	})
	return result
}
