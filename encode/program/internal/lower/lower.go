package lower

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program/internal/optimise"
	"github.com/qproof/qproof/encode/program/internal/order"
	"github.com/qproof/qproof/encode/program/internal/source"
)

// A lowerer holds what all the functions of a program share.
type lowerer struct {
	driver *source.Driver
	out    *ir.Program
	// optimise finishes each function. Tests put the checker here.
	optimise func(*ir.Function)

	types     typeutil.Map // of *ir.Type
	strings   map[string]int
	functions map[*ssa.Function]*ir.Function
	pending   []*ssa.Function
	globals   map[*ssa.Global]ir.Object
	variables []*ssa.Global      // the keys of globals, in order
	calls     map[token.Pos]bool // the opening parenthesis of each call that was lowered

	goroutines map[goSite]*ir.Function
	limits     []string // what the models may refuse, which few runs reach

	boxed   []*ir.Type // the types that are put in interfaces
	invoked []invocation
	methods map[string]*types.Func      // those of invoked, by Id
	made    map[*ir.Type][]*ir.Function // the func values of each signature
	// pastRefusals holds the code of each function that has a Refuse, with what follows it.
	pastRefusals map[*ir.Function][]ir.Instr

	flow   typeFlow
	prints []printSite
	// unsafePrints has the method with an effect that each print may call. It is nil until the whole
	// program has been lowered once.
	unsafePrints map[printSite]string

	metRecover bool // whether some code calls recover

	integer, boolean, pointer, anything *ir.Type
	plainError, wrappingError           *ir.Type
}

// Queue lowers the drivers and everything that they need. It also returns those
// of d.Sites that lie in that code. The error, if any, is an *ir.UnsupportedError
// for the type of the elements.
func Queue(d *source.Driver) (*ir.Program, []order.Site, error) { return newLowerer(d).queue() }

func (l *lowerer) queue() (*ir.Program, []order.Site, error) {
	if err := l.describeElement(); err != nil {
		return nil, nil, err
	}
	l.out.New, l.out.Enqueue, l.out.Dequeue = l.function(l.driver.New), l.function(l.driver.Enq), l.function(l.driver.Deq)
	l.lowerPending()
	l.lowerInitialisers()
	if l.metRecover && !l.recovers() {
		return l.withHandlers().queue()
	}
	if l.unsafePrints == nil {
		if l.unsafePrints = findUnsafePrints(l.driver.Prog, &l.flow, l.prints); len(l.unsafePrints) > 0 {
			return l.restart().queue()
		}
	}
	l.survey()
	return l.out, slices.DeleteFunc(slices.Clone(l.driver.Sites), func(s order.Site) bool {
		return !slices.ContainsFunc(s.Calls, func(call token.Pos) bool { return l.calls[call] })
	}), nil
}

// restart drops all the code, so that it can be lowered again with what has been learnt.
func (l *lowerer) restart() *lowerer {
	optimise, unsafePrints := l.optimise, l.unsafePrints
	*l = *newLowerer(l.driver)
	l.optimise, l.unsafePrints = optimise, unsafePrints
	return l
}

func newLowerer(d *source.Driver) *lowerer {
	l := &lowerer{
		driver:    d,
		out:       &ir.Program{Types: []*ir.Type{nil}, Strings: []string{""}},
		optimise:  optimise.Function,
		strings:   map[string]int{"": 0},
		functions: map[*ssa.Function]*ir.Function{},
		globals:   map[*ssa.Global]ir.Object{},
		calls:     map[token.Pos]bool{},
		methods:   map[string]*types.Func{},
		made:      map[*ir.Type][]*ir.Function{},

		goroutines:   map[goSite]*ir.Function{},
		pastRefusals: map[*ir.Function][]ir.Instr{},
	}
	l.integer, l.boolean = l.typeOf(types.Typ[types.Int]), l.typeOf(types.Typ[types.Bool])
	l.pointer, l.anything = l.typeOf(types.Typ[types.UnsafePointer]), l.typeOf(types.NewInterfaceType(nil, nil))
	l.plainError, l.wrappingError = l.errorType("errorString"), l.errorType("wrapError")
	l.wrappingError.Wraps = true
	return l
}

// function returns the IR for fn, whose code lowerPending fills in.
func (l *lowerer) function(fn *ssa.Function) *ir.Function {
	if l.functions[fn] == nil {
		l.functions[fn] = l.newFunction(fn.String())
		l.pending = append(l.pending, fn)
	}
	return l.functions[fn]
}

func (l *lowerer) newFunction(name string) *ir.Function {
	f := &ir.Function{ID: len(l.out.Functions), Name: name}
	l.out.Functions = append(l.out.Functions, f)
	return f
}

// lowerPending lowers the functions that have been asked for, and those they need.
func (l *lowerer) lowerPending() {
	for l.resolveMethods(); len(l.pending) > 0; l.resolveMethods() {
		fn := l.pending[0]
		l.pending = l.pending[1:]
		b := l.newBuilder(l.functions[fn])
		b.locate(declaration(fn), fn)
		if l.out.Parts != nil && !l.out.Element.Scalar() && (fn == l.driver.Enq || fn == l.driver.Deq) {
			b.lowerBoxing(fn)
			continue
		}
		var args, captured []cells
		for _, p := range parameters(fn.Signature) {
			args = append(args, b.variables(p.Type(), p.Name()))
		}
		for _, v := range fn.FreeVars {
			captured = append(captured, b.variables(v.Type(), v.Name()))
		}
		b.fn.Params = len(b.fn.Registers)
		b.expectPanics(fn)
		b.finish(b.callStatic(fn, args, captured))
	}
}

// finish returns results and completes the function.
func (b *builder) finish(results cells) {
	b.end(ir.Instr{Op: ir.Return, Args: results})
	b.pastRefusals[b.fn] = pastRefusals(b.fn)
	b.optimise(b.fn)
	b.noteDynamic(b.fn)
}

// parameters lists the receiver, if any, and the parameters.
func parameters(sig *types.Signature) (all []*types.Var) {
	if sig.Recv() != nil {
		all = append(all, sig.Recv())
	}
	return slices.AppendSeq(all, sig.Params().Variables())
}

func (l *lowerer) text(s string) ir.Operand {
	if _, ok := l.strings[s]; !ok {
		l.strings[s] = len(l.out.Strings)
		l.out.Strings = append(l.out.Strings, s)
	}
	return ir.Constant(ir.StringAt(l.strings[s]))
}

func (l *lowerer) global(g *ssa.Global) ir.Object {
	if l.globals[g] == 0 {
		l.globals[g] = ir.GlobalObject(len(l.variables))
		l.variables = append(l.variables, g)
		l.out.Globals = append(l.out.Globals, ir.Global{Name: g.Name(), Declared: g.Object(), Type: l.pointee(g.Type()), Unknown: !hasCode(g.Pkg) || mayEmbed(g)})
	}
	return l.globals[g]
}
