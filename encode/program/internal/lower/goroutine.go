package lower

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// A goSite is a go statement. One in a model has a site for each of the user's lines that lead to it.
type goSite struct {
	statement *ssa.Go
	origin    ir.Position
}

// spawn emits a go statement. The goroutine is a closure over the operands of the call.
func (f *body) spawn(g *ssa.Go) {
	site, operands := goSite{g, f.at.origin}, goOperands(g)
	if f.goroutines[site] == nil {
		f.goroutines[site] = f.newFunction(f.source.String() + "$go")
		f.lowerGoroutine(site, operands)
	}
	t := f.typeOf(types.NewSignatureType(nil, nil, nil, nil, nil, false))
	start := f.yield(t, ir.Instr{Op: ir.Closure, Type: t, Callee: f.goroutines[site], Args: slices.Concat(f.each(operands)...)})
	f.emit(ir.Instr{Op: ir.Spawn, Args: cells{start}})
}

// goOperands lists the values that g evaluates before the goroutine starts. For a function
// literal they are its variables, so that it can be inlined.
func goOperands(g *ssa.Go) []ssa.Value {
	callee := []ssa.Value{g.Call.Value}
	if literal, ok := g.Call.Value.(*ssa.MakeClosure); ok {
		callee = literal.Bindings
	}
	return slices.DeleteFunc(slices.Concat(callee, g.Call.Args), func(v ssa.Value) bool {
		switch v.(type) {
		case *ssa.Const, *ssa.Function, *ssa.Global, *ssa.Builtin:
			return true
		}
		return false
	})
}

func (f *body) lowerGoroutine(site goSite, operands []ssa.Value) {
	b := f.newBuilder(f.goroutines[site])
	b.at.position, b.at.origin = f.at.position, f.at.origin
	inner := &body{builder: b, source: f.source, values: map[ssa.Value]cells{}}
	for _, v := range operands {
		inner.values[v] = b.variables(v.Type(), "")
	}
	b.fn.Params = len(b.fn.Registers)
	call := &site.statement.Call
	if literal, ok := call.Value.(*ssa.MakeClosure); ok {
		inner.values[literal] = inner.expression(literal)
	}
	inner.call(call)
	b.finish(nil)
}
