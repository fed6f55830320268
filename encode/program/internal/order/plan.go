package order

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// A plan says how to evaluate the operands of one statement. Making it changes no
// syntax. The compiler's counterpart is cmd/compile/internal/walk/order.go.
type plan struct {
	*rewriter
	steps []step
	calls []ast.Expr // those that may write memory, in order

	// needed is set if go/ssa's own order could give another result than the steps.
	needed bool
	// static is set in the initialiser of a package-level variable.
	static bool
	// deferred is the call of a defer or go statement.
	deferred *ast.CallExpr
	// found holds at most one sure site, and any that are not sure.
	found []Site
}

// A step evaluates an operand ahead of its statement.
type step struct {
	operand *ast.Expr
	// list is set if the operand has several values, which then replace the list.
	list *[]ast.Expr
	// left and right are the plans for the two sides of && or ||.
	left, right *plan
}

// A read is an operand whose value a call could change, and that nothing has used yet.
type read struct {
	expr  ast.Expr
	calls int // how many calls stand before it
	// unsure is set if only some builds give the operand a step. Such a read never makes
	// the plan needed. It is there to be reported as a Site if a call overtakes it.
	unsure bool
	ahead  bool // whether an unsure one has a step here
	// onlyPanics is set if no call can change the operand, but evaluating it may panic. A
	// recover can then tell whether the call was made. It is never reported as a Site.
	onlyPanics bool
}

// mayPanic adds to the reads of an operand that its last operation may panic.
func (p *plan) mayPanic(e ast.Expr, reads []read) []read {
	return append(reads, read{expr: e, calls: len(p.calls), onlyPanics: true})
}

func (p *plan) read(e ast.Expr) read { return read{expr: e, calls: len(p.calls)} }

// use notes that the reads are made here, after all the calls so far.
func (p *plan) use(reads []read) {
	for _, r := range slices.Backward(reads) {
		if r.calls == len(p.calls) {
			continue
		}
		p.needed = p.needed || !r.unsure
		if r.unsure || !r.onlyPanics && p.variables.likelyToChange(r.expr) && !slices.ContainsFunc(p.found, func(s Site) bool { return s.Sure }) {
			p.found = append(p.found, Site{
				Place: p.place(r.expr), Line: p.Fset.Position(r.expr.Pos()).Line,
				Read: types.ExprString(r.expr), Call: types.ExprString(p.calls[r.calls]), Sure: !r.unsure, ReadFirst: r.ahead,
			})
		}
	}
}

// ahead gives a step to an operand that makes the given reads. Nothing is left of
// it to read later.
func (p *plan) ahead(operand *ast.Expr, reads []read) []read {
	p.use(reads)
	p.steps = append(p.steps, step{operand: operand})
	return nil
}

// perhapsAhead is for an operand that has a step in some builds only. usual says
// whether it has one in an ordinary build.
func (p *plan) perhapsAhead(operand *ast.Expr, reads []read, usual bool) []read {
	if !slices.ContainsFunc(reads, func(r read) bool { return !r.onlyPanics }) {
		if usual && len(reads) > 0 {
			return p.ahead(operand, reads)
		}
		return reads
	}
	ahead := usual != p.flipped[p.place(*operand)]
	if ahead {
		reads = p.ahead(operand, reads)
	}
	return append(reads, read{expr: *operand, calls: len(p.calls), unsure: true, ahead: ahead})
}

// value plans the evaluation of an expression, and returns the reads that are left
// for whatever uses it.
func (p *plan) value(operand *ast.Expr) []read {
	if *operand == nil {
		return nil
	}
	if tv := p.Info.Types[*operand]; tv.Value != nil || tv.IsType() {
		return nil
	}
	switch e := (*operand).(type) {
	case *ast.ParenExpr:
		return p.value(&e.X)
	case *ast.Ident:
		return p.variable(e, nil)
	case *ast.StarExpr:
		return p.variable(e, p.address(operand))
	case *ast.SelectorExpr:
		if sel := p.Info.Selections[e]; sel != nil && sel.Kind() == types.MethodVal {
			return p.methodValue(operand, e)
		}
		return p.variable(e, p.address(operand))
	case *ast.IndexExpr:
		return p.index(operand, e)
	case *ast.SliceExpr:
		return p.slice(operand, e)
	case *ast.TypeAssertExpr:
		return p.assertion(operand, e)
	case *ast.CallExpr:
		return p.call(operand, e)
	case *ast.CompositeLit:
		return p.literal(e)
	case *ast.UnaryExpr:
		return p.unary(operand, e)
	case *ast.BinaryExpr:
		if e.Op == token.LAND || e.Op == token.LOR {
			return p.logical(operand, e)
		}
		return p.binary(e)
	}
	return nil
}

// variable adds the read of e itself to those that find its address.
func (p *plan) variable(e ast.Expr, reads []read) []read {
	if p.variables.changeable(e) {
		return append(reads, p.read(e))
	}
	return reads
}

// address is like value for an expression that is assigned to or pointed at.
func (p *plan) address(operand *ast.Expr) []read {
	switch e := (*operand).(type) {
	case *ast.Ident:
		return nil
	case *ast.ParenExpr:
		return p.address(&e.X)
	case *ast.StarExpr:
		return p.mayPanic(e, p.value(&e.X))
	case *ast.SelectorExpr:
		if sel := p.Info.Selections[e]; sel != nil && sel.Kind() == types.FieldVal {
			return p.holder(e, sel)
		}
		return nil
	case *ast.IndexExpr:
		if m, ok := underlying(p.Info.TypeOf(e.X)).(*types.Map); ok {
			return p.mayPanic(e, slices.Concat(p.value(&e.X), p.key(&e.Index, m)))
		}
		return p.mayPanic(e, slices.Concat(p.container(&e.X), p.value(&e.Index)))
	}
	return p.value(operand)
}

// holder plans finding the struct that holds a selected field or method.
func (p *plan) holder(e *ast.SelectorExpr, sel *types.Selection) (reads []read) {
	if is[*types.Struct](sel.Recv()) {
		reads = p.address(&e.X)
	} else {
		reads = p.value(&e.X)
	}
	if embedsPointer(sel) {
		reads = append(reads, p.read(e))
	} else if sel.Indirect() && (sel.Kind() == types.FieldVal || len(sel.Index()) > 1) {
		reads = p.mayPanic(e, reads)
	}
	return reads
}

// container plans an operand that is indexed or sliced. An array stays where it is.
func (p *plan) container(operand *ast.Expr) []read {
	if is[*types.Array](p.Info.TypeOf(*operand)) {
		return p.address(operand)
	}
	return p.value(operand)
}

func (p *plan) index(operand *ast.Expr, e *ast.IndexExpr) []read {
	if p.Info.Types[e.Index].IsType() {
		return nil // an instance of a generic function
	}
	calls := len(p.calls)
	reads := p.variable(e, p.address(operand))
	// Against the language's rule, go/ssa evaluates f()[g()] from right to left if
	// f returns a string or an array.
	p.needed = p.needed || len(p.calls) > calls && !p.Info.Types[e].Addressable()
	if is[*types.Map](p.Info.TypeOf(e.X)) && !is[*types.Tuple](p.Info.TypeOf(e)) {
		return p.perhapsAhead(operand, reads, false) // the race detector gives it a step
	}
	return reads
}

// slice gives a step to each bound that is more than a name, and to the whole.
func (p *plan) slice(operand *ast.Expr, e *ast.SliceExpr) []read {
	reads := p.container(&e.X)
	for _, bound := range []*ast.Expr{&e.Low, &e.High, &e.Max} {
		left := p.value(bound)
		if len(left) > 0 && p.variables.named(*bound) == nil {
			left = p.ahead(bound, left)
		}
		reads = append(reads, left...)
	}
	return p.ahead(operand, reads)
}

// assertion plans x.(T). It has a step, except that one to a pointer has it only
// under the race detector, and one to a type that depends on a type parameter has none.
func (p *plan) assertion(operand *ast.Expr, e *ast.TypeAssertExpr) []read {
	reads, t := p.value(&e.X), p.Info.TypeOf(e)
	switch {
	case is[*types.Tuple](t):
		return reads // v, ok = x.(T) is the whole of its statement
	case p.mayBeGeneric(t) || p.isOnePointer(t):
		return p.perhapsAhead(operand, p.mayPanic(e, reads), false)
	}
	return p.ahead(operand, reads)
}

func (p *plan) unary(operand *ast.Expr, e *ast.UnaryExpr) []read {
	switch e.Op {
	case token.AND:
		return p.address(&e.X)
	case token.ARROW:
		p.ahead(operand, p.value(&e.X))
		p.calls = append(p.calls, e)
		return nil
	}
	return p.value(&e.X)
}

func (p *plan) binary(e *ast.BinaryExpr) []read {
	x, y := p.Info.TypeOf(e.X), p.Info.TypeOf(e.Y)
	left, right := p.converted(&e.X, y), p.converted(&e.Y, x)
	if isAggregate(x) && isAggregate(y) {
		left, right = p.inMemory(&e.X, left), p.inMemory(&e.Y, right)
	}
	switch reads := slices.Concat(left, right); {
	case p.Info.Types[e.Y].Value == nil && slices.Contains([]token.Token{token.QUO, token.REM, token.SHL, token.SHR}, e.Op),
		isInterface(x) && isInterface(y): // their values may be uncomparable
		return p.mayPanic(e, reads)
	default:
		return reads
	}
}

// logical plans && or ||, which has a step. Each side is like a statement of its own.
func (p *plan) logical(operand *ast.Expr, e *ast.BinaryExpr) []read {
	s := step{operand: operand, left: p.planValue(&e.X), right: p.planValue(&e.Y)}
	p.steps = append(p.steps, s)
	for _, side := range []*plan{s.left, s.right} {
		p.calls, p.found = append(p.calls, side.calls...), append(p.found, side.found...)
		p.needed = p.needed || side.needed
	}
	return nil
}

func (r *rewriter) planValue(operand *ast.Expr) *plan {
	p := &plan{rewriter: r}
	p.use(p.value(operand))
	return p
}

func (p *plan) literal(e *ast.CompositeLit) (reads []read) {
	if m, ok := underlying(p.Info.TypeOf(e)).(*types.Map); ok {
		p.mapLiteral(e, m)
		return nil
	}
	for i := range e.Elts {
		operand, key := &e.Elts[i], ast.Expr(nil)
		if pair, ok := (*operand).(*ast.KeyValueExpr); ok {
			operand, key = &pair.Value, pair.Key
		}
		left := p.converted(operand, p.elementType(e, i, key))
		if p.static { // the compiler may fill in the variable one element at a time
			left = p.perhapsAhead(operand, left, true)
		}
		reads = append(reads, left...)
	}
	return reads
}
