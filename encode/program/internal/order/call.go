package order

import (
	"go/ast"
	"go/types"
	"slices"
)

// call plans a call or a conversion. Every call has a step, even one of len, but
// for those of package unsafe.
func (p *plan) call(operand *ast.Expr, e *ast.CallExpr) []read {
	if fun := p.Info.Types[e.Fun]; fun.IsType() {
		return p.conversion(e, fun.Type)
	}
	reads, builtin := p.operands(e), p.builtin(e)
	if builtin != nil && builtin.Pkg() != nil {
		return reads
	}
	p.ahead(operand, reads)
	if builtin == nil || builtin.Name() == "append" || builtin.Name() == "copy" {
		p.calls = append(p.calls, e)
	}
	return nil
}

func (p *plan) builtin(e *ast.CallExpr) *types.Builtin {
	builtin, _ := p.variables.named(e.Fun).(*types.Builtin)
	return builtin
}

func (p *plan) conversion(e *ast.CallExpr, to types.Type) []read {
	reads := p.converted(&e.Args[0], to)
	if is[*types.Slice](p.Info.TypeOf(e.Args[0])) && is[*types.Array](to) {
		reads = append(reads, p.read(e)) // it copies the elements
	} else if is[*types.Slice](p.Info.TypeOf(e.Args[0])) && is[*types.Pointer](to) {
		reads = p.mayPanic(e, reads)
	}
	return reads
}

// operands plans the function and the arguments of a call.
func (p *plan) operands(e *ast.CallExpr) (reads []read) {
	reads = p.callee(e)
	sig, ok := underlying(p.Info.TypeOf(e.Fun)).(*types.Signature)
	return slices.Concat(reads, p.list(&e.Args, func(i int) types.Type {
		switch {
		case !ok || sig.Params().Len() == 0:
			return nil
		case sig.Variadic() && i >= sig.Params().Len()-1:
			rest, isSlice := underlying(sig.Params().At(sig.Params().Len() - 1).Type()).(*types.Slice)
			if !isSlice || e.Ellipsis.IsValid() {
				return nil
			}
			return rest.Elem()
		}
		return sig.Params().At(i).Type()
	}))
}

// callee plans the function of a call, or its receiver. A func value or an interface has a
// step if finding it takes a call, as in handlers[next()](f()).
func (p *plan) callee(e *ast.CallExpr) (reads []read) {
	found := &e.Fun
	if method, ok := ast.Unparen(e.Fun).(*ast.SelectorExpr); !ok || !p.isMethod(method) {
		reads = p.value(found)
	} else if reads = p.receiver(method); !isInterface(p.Info.Selections[method].Obj().(*types.Func).Signature().Recv().Type()) {
		return reads
	} else if isInterface(p.Info.TypeOf(method.X)) {
		found = &method.X
	}
	switch {
	case len(reads) > 0 && p.hasCall(*found):
		return p.ahead(found, reads)
	case found != &e.Fun:
		return p.devirtualised(found, reads, e == p.deferred)
	}
	return reads
}

// hasCall reports whether evaluating e calls a function, or a builtin other than new.
func (p *plan) hasCall(e ast.Expr) (found bool) {
	ast.Inspect(e, func(n ast.Node) bool {
		if call, ok := n.(*ast.CallExpr); ok && p.Info.Types[call].Value != nil {
			return false
		} else if ok && !p.Info.Types[call.Fun].IsType() {
			found = found || p.builtin(call) == nil || p.builtin(call).Name() != "new"
		}
		_, literal := n.(*ast.FuncLit)
		return !literal
	})
	return found
}

// list plans values that are passed, assigned or returned together. The i-th goes
// to a variable of type target(i), which may be nil.
func (p *plan) list(list *[]ast.Expr, target func(i int) types.Type) (reads []read) {
	for i := range *list {
		operand := &(*list)[i]
		if !is[*types.Tuple](p.Info.TypeOf(*operand)) {
			reads = append(reads, p.converted(operand, target(i))...)
			continue
		}
		reads = p.value(operand)
		if last := len(p.steps) - 1; last >= 0 && *p.steps[last].operand == ast.Unparen(*operand) {
			p.steps[last].list = list
		}
	}
	return reads
}

func (p *plan) isMethod(e *ast.SelectorExpr) bool {
	sel := p.Info.Selections[e]
	return sel != nil && sel.Kind() == types.MethodVal
}

// receiver plans the receiver of a method. One that is not a pointer is a copy.
func (p *plan) receiver(e *ast.SelectorExpr) []read {
	sel := p.Info.Selections[e]
	switch {
	case hasPointerReceiver(sel) && len(sel.Index()) == 1 && !is[*types.Pointer](sel.Recv()):
		return p.address(&e.X)
	case hasPointerReceiver(sel):
		return p.holder(e, sel)
	}
	reads := p.value(&e.X)
	if is[*types.Pointer](sel.Recv()) || embedsPointer(sel) {
		reads = append(reads, p.read(e))
	}
	return reads
}

// devirtualised plans the interface x of a call x.M(). Where the compiler can tell that x
// holds a T, it calls x.(T).M(), and that assertion has a step.
func (p *plan) devirtualised(receiver *ast.Expr, reads []read, deferred bool) []read {
	source := p.unboxed(*receiver)
	switch t := p.Info.TypeOf(source); {
	case len(reads) == 0 || isInterface(t) && !p.variables.onlyCaptured(source):
		return reads
	case isInterface(t) || deferred || p.mayBeGeneric(t) || p.isOnePointer(t):
		return p.perhapsAhead(receiver, reads, false)
	}
	return p.ahead(receiver, reads)
}

// unboxed strips e of its conversions and assertions to interface types.
func (p *plan) unboxed(e ast.Expr) ast.Expr {
	if e = ast.Unparen(e); isInterface(p.Info.TypeOf(e)) {
		if assertion, ok := e.(*ast.TypeAssertExpr); ok {
			return p.unboxed(assertion.X)
		} else if call, ok := e.(*ast.CallExpr); ok && p.Info.Types[call.Fun].IsType() {
			return p.unboxed(call.Args[0])
		}
	}
	return e
}

// methodValue plans x.M where it is not called. For a method of a generic type the
// compiler makes a closure, and copies x first.
func (p *plan) methodValue(operand *ast.Expr, e *ast.SelectorExpr) []read {
	reads, method := p.receiver(e), p.Info.Selections[e].Obj().(*types.Func)
	if p.generic || method.Origin() != method {
		reads = p.perhapsAhead(operand, reads, true)
	}
	if isInterface(p.Info.TypeOf(e.X)) {
		return p.mayPanic(e, reads)
	}
	return reads
}

func hasPointerReceiver(sel *types.Selection) bool {
	return is[*types.Pointer](sel.Obj().(*types.Func).Signature().Recv().Type())
}
