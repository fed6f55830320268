package lower

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A libraryCall is a call of an intrinsic. args has a method's receiver first.
type libraryCall struct {
	*builder
	callee *ssa.Function
	args   cells
}

// An intrinsic emits the code that stands for a library function, and returns its results.
type intrinsic func(libraryCall) cells

// intrinsics is keyed by qualifiedName. sync.go adds the rows of sync/atomic, and print.go
// those of printing and logging.
var intrinsics = map[string]intrinsic{
	"errors.Is":              libraryCall.errorsIs,
	"errors.New":             libraryCall.errorsNew,
	"fmt.Errorf":             libraryCall.errorf,
	"runtime.GC":             libraryCall.nothing,
	"runtime.LockOSThread":   libraryCall.nothing,
	"runtime.UnlockOSThread": libraryCall.nothing,
	"runtime.SetFinalizer":   libraryCall.nothing,
	"runtime.Gosched":        libraryCall.nothing,
	"runtime.KeepAlive":      libraryCall.nothing,
	"slices.overlaps":        libraryCall.overlaps,
	"sync.Mutex.Lock":        access(ir.Lock),
	"sync.Mutex.TryLock":     access(ir.TryLock),
	"sync.Mutex.Unlock":      access(ir.Unlock),
	"sync.RWMutex.Lock":      access(ir.Lock),
	"sync.RWMutex.RLock":     access(ir.RLock),
	"sync.RWMutex.RUnlock":   access(ir.RUnlock),
	"sync.RWMutex.TryLock":   access(ir.TryLock),
	"sync.RWMutex.TryRLock":  access(ir.TryRLock),
	"sync.RWMutex.Unlock":    access(ir.Unlock),
}

// refusedPackages are refused by name, but for their intrinsics and models. Some of their
// functions are plain Go, but a refusal from deep inside one would name nothing that the user wrote.
var refusedPackages = []string{"time", "reflect", "sync", "sync/atomic", "runtime", "os", "math/rand", "math/rand/v2"}

// callByName emits a call of a function whose name decides what it does, and reports
// whether fn is one.
func (b *builder) callByName(fn *ssa.Function, args []cells) (cells, bool) {
	name, call := qualifiedName(fn), libraryCall{b, fn, slices.Concat(args...)}
	switch primitive, inModel := strings.CutPrefix(name, modelPath+"."); {
	case name == "":
		return nil, false
	case printers[name]:
		b.checkPrint(printSite{callee: fn})
		return intrinsics[name](call), true
	case intrinsics[name] != nil:
		return intrinsics[name](call), true
	case inModel && primitives[primitive] != nil:
		return primitives[primitive](call), true
	case inModel && primitive == "Select" && b.fn != b.function(fn):
		return call.shared(), true
	case inModel && primitive == "sameKey":
		return b.sameKey(fn, args), true
	case name == "maps.Clone":
		return call.cloneMap(), true
	case strings.HasPrefix(fn.Name(), "_Cfunc_"):
		return b.refuse("cgo"), true
	}
	if results, ok := b.callModel(fn, args); ok {
		return results, true
	}
	if slices.Contains(refusedPackages, packagePath(fn)) {
		return b.refuse(name), true
	}
	return nil, false
}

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

// describeBodiless names a function that has no code to lower, for a refusal.
func describeBodiless(fn *ssa.Function) string {
	name := qualifiedName(fn)
	switch {
	case strings.HasPrefix(fn.Name(), "_cgo") || strings.HasPrefix(fn.Name(), "_Cgo"):
		return "cgo"
	case inStandardLibrary(fn.Prog.Fset.Position(fn.Pos()).Filename, packagePath(fn)) || !fn.Pos().IsValid():
		return name
	}
	return name + ", which has no Go body (assembly or linkname)"
}

// target returns what the first argument points at or, for a slice, its element type.
func (c libraryCall) target() *ir.Type { return c.pointee(parameters(c.callee.Signature)[0].Type()) }

func (libraryCall) nothing() cells { return nil }

// overlaps stands in for the one use of addresses as numbers in package slices. Two slices
// of nx and ny cells overlap if neither is empty and -ny < y-x < nx.
func (c libraryCall) overlaps() cells {
	elem, x, y := c.target(), c.args[0], c.args[1]
	nx, ny := c.cellCount(elem, c.intOp(ir.Len, x)), c.cellCount(elem, c.intOp(ir.Len, y))
	result := c.mutable(c.boolean, zero)
	c.when(c.compare(ir.NotEqual, c.integer, c.intOp(ir.Mul, nx, ny), zero), func() {
		c.assign(result, c.between(c.intOp(ir.Sub, zero, ny), c.intOp(ir.Distance, x, y), nx))
	})
	return cells{result}
}
