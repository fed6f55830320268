package order

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/astutil"
)

// function rewrites the statements of a body, inner ones first, so that what it adds
// is not visited again.
func (r *rewriter) function(body *ast.BlockStmt, sig *types.Signature) {
	outer := r.locals
	r.locals = nil
	defer func() { body.List, r.locals = append(r.locals, body.List...), outer }()
	astutil.Apply(body, func(c *astutil.Cursor) bool { return !r.literalFunction(c.Node()) }, func(c *astutil.Cursor) bool {
		s, ok := c.Node().(ast.Stmt)
		if !ok || c.Name() == "Comm" || c.Name() == "Assign" { // parts of a select or a type switch
			return true
		}
		if _, inLoop := c.Parent().(*ast.ForStmt); inLoop && c.Name() == "Init" && r.loopVariables(s) {
			return true
		}
		if first := r.statement(s, sig); len(first) > 0 {
			c.Replace(block(append(first, s)...))
		}
		return true
	})
}

// literalFunction rewrites n if it is a function literal, and reports whether it is.
func (r *rewriter) literalFunction(n ast.Node) bool {
	literal, ok := n.(*ast.FuncLit)
	if ok {
		r.function(literal.Body, r.Info.TypeOf(literal).(*types.Signature))
	}
	return ok
}

// statement rewrites s, and returns any statements that must now run before it.
func (r *rewriter) statement(s ast.Stmt, sig *types.Signature) []ast.Stmt {
	p := &plan{rewriter: r}
	switch s := s.(type) {
	case *ast.ExprStmt:
		if call, ok := ast.Unparen(s.X).(*ast.CallExpr); ok {
			p.use(p.operands(call))
		}
	case *ast.DeferStmt:
		p.deferred = s.Call
		p.use(p.operands(s.Call))
	case *ast.GoStmt:
		p.deferred = s.Call
		p.use(p.operands(s.Call))
	case *ast.SendStmt:
		p.use(slices.Concat(p.value(&s.Chan), p.value(&s.Value)))
	case *ast.IncDecStmt:
		p.use(p.address(&s.X))
	case *ast.AssignStmt:
		p.assignment(s)
	case *ast.ReturnStmt:
		p.use(p.list(&s.Results, func(i int) types.Type { return sig.Results().At(i).Type() }))
	case *ast.DeclStmt:
		return r.declaration(s.Decl.(*ast.GenDecl))
	default:
		r.control(s)
	}
	return p.carryOut()
}

func (p *plan) assignment(s *ast.AssignStmt) {
	p.appendToElement(s)
	var reads []read
	for i := range s.Lhs {
		reads = append(reads, p.address(&s.Lhs[i])...)
	}
	p.use(append(reads, p.list(&s.Rhs, func(i int) types.Type { return p.Info.TypeOf(s.Lhs[i]) })...))
}

// declaration moves each line of a var group into a statement of its own, if one of
// them needs steps. The group keeps its last line, and the rest is returned.
func (r *rewriter) declaration(d *ast.GenDecl) (all []ast.Stmt) {
	if d.Tok != token.VAR {
		return nil
	}
	for _, spec := range d.Specs {
		p, line := &plan{rewriter: r}, spec.(*ast.ValueSpec)
		p.use(p.list(&line.Values, func(i int) types.Type { return r.Info.TypeOf(line.Names[i]) }))
		all = append(append(all, p.carryOut()...), &ast.DeclStmt{Decl: &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{line}}})
	}
	if len(all) == len(d.Specs) {
		return nil
	}
	d.Specs = d.Specs[len(d.Specs)-1:]
	return all[:len(all)-1]
}

// control rewrites the heading of a statement that has a body. It stays in its place,
// since it may have a label.
func (r *rewriter) control(s ast.Stmt) {
	switch s := s.(type) {
	case *ast.IfStmt:
		s.Init = r.extend(s.Init, &s.Cond)
	case *ast.SwitchStmt:
		s.Init = r.extend(s.Init, &s.Tag)
		for _, clause := range s.Body.List {
			cases := clause.(*ast.CaseClause).List
			for i := range cases {
				r.inPlace(&cases[i])
			}
		}
	case *ast.TypeSwitchStmt:
		s.Init = r.extend(s.Init, &guard(s).X)
	case *ast.ForStmt:
		if first := r.planValue(&s.Cond).carryOut(); len(first) > 0 {
			test := &ast.IfStmt{Cond: s.Cond, Body: block(), Else: &ast.BranchStmt{Tok: token.BREAK, TokPos: s.Cond.Pos()}}
			s.Cond, s.Body.List = nil, slices.Concat(first, []ast.Stmt{test}, s.Body.List)
		}
	case *ast.RangeStmt:
		r.inPlace(&s.X)
		r.rangeVariables(s)
	case *ast.CommClause:
		r.communication(s)
	}
}

// guard returns the x.(type) of a type switch.
func guard(s *ast.TypeSwitchStmt) *ast.TypeAssertExpr {
	if assign, ok := s.Assign.(*ast.AssignStmt); ok {
		return ast.Unparen(assign.Rhs[0]).(*ast.TypeAssertExpr)
	}
	return ast.Unparen(s.Assign.(*ast.ExprStmt).X).(*ast.TypeAssertExpr)
}

// extend returns the init statement of an if or a switch, with the steps of its operand.
func (r *rewriter) extend(init ast.Stmt, operand *ast.Expr) ast.Stmt {
	first := r.planValue(operand).carryOut()
	switch {
	case len(first) == 0:
		return init
	case init == nil:
		return block(first...)
	}
	return block(init, block(first...))
}

// inPlace rewrites an expression that no statement can be put before.
func (r *rewriter) inPlace(operand *ast.Expr) {
	t := r.Info.TypeOf(*operand)
	if first := r.planValue(operand).carryOut(); len(first) > 0 {
		*operand = r.enclose(first, []ast.Expr{*operand}, []types.Type{types.Default(t)})
	}
}

// loopVariables rewrites s if it declares the variables of a for statement, and reports
// whether it does. It must stay a declaration for each round to get its own variables.
func (r *rewriter) loopVariables(s ast.Stmt) bool {
	define, ok := s.(*ast.AssignStmt)
	if !ok || define.Tok != token.DEFINE {
		return false
	}
	var declared []types.Type
	for _, name := range define.Lhs {
		declared = append(declared, r.Info.TypeOf(name))
	}
	p := &plan{rewriter: r}
	p.assignment(define)
	if first := p.carryOut(); len(first) > 0 {
		define.Rhs = []ast.Expr{r.enclose(first, define.Rhs, declared)}
	}
	return true
}

// rangeVariables moves the assignment in "for a[f()] = range x" into the loop's body.
func (r *rewriter) rangeVariables(s *ast.RangeStmt) {
	if s.Tok != token.ASSIGN {
		return
	}
	assign, targets := &ast.AssignStmt{Tok: token.ASSIGN, TokPos: s.TokPos}, []*ast.Expr{}
	for _, target := range []*ast.Expr{&s.Key, &s.Value} {
		if name, ok := (*target).(*ast.Ident); *target != nil && (!ok || name.Name != "_") {
			assign.Lhs, targets = append(assign.Lhs, *target), append(targets, target)
		}
	}
	p := &plan{rewriter: r}
	p.assignment(assign)
	over := r.Info.TypeOf(s.X)
	inPlace := slices.Contains(targets, &s.Value) && (is[*types.Slice](over) || is[*types.Pointer](over))
	p.needed = p.needed || inPlace && len(p.calls) > 0
	first := p.carryOut()
	if len(first) == 0 {
		return
	}
	for _, target := range targets {
		*target = r.temporary(r.Info.TypeOf(*target), (*target).Pos())
		assign.Rhs = append(assign.Rhs, *target)
	}
	if inPlace {
		element := r.currentElement(s)
		assign.Rhs = []ast.Expr{s.Key, element}[2-len(targets):]
	}
	s.Tok, s.Body.List = token.DEFINE, slices.Concat(first, []ast.Stmt{assign}, s.Body.List)
}

// currentElement turns "for _, v := range x" into "for k := range x", and returns x[k].
// The loop ranges over a slice or a pointer to an array, so a call may change that element.
func (r *rewriter) currentElement(s *ast.RangeStmt) ast.Expr {
	over, pos := r.Info.TypeOf(s.X), s.X.Pos()
	x := r.temporary(over, pos)
	r.locals = append(r.locals, &ast.DeclStmt{Decl: &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{&ast.ValueSpec{Names: []*ast.Ident{x.(*ast.Ident)}}}}})
	s.X, s.Value = r.enclose([]ast.Stmt{assign(token.ASSIGN, s.X, x)}, []ast.Expr{x}, []types.Type{over}), nil
	s.Key = r.temporary(types.Typ[types.Int], pos)
	if pointer, ok := underlying(over).(*types.Pointer); ok {
		over = pointer.Elem()
	}
	element := &ast.IndexExpr{X: x, Lbrack: pos, Index: s.Key}
	r.Info.Types[element] = types.TypeAndValue{Type: underlying(over).(interface{ Elem() types.Type }).Elem()}
	return element
}

// initialiser rewrites the value of one or more package-level variables.
func (r *rewriter) initialiser(init *types.Initializer) {
	ast.Inspect(init.Rhs, func(n ast.Node) bool { return !r.literalFunction(n) })
	var declared []types.Type
	for _, v := range init.Lhs {
		declared = append(declared, v.Type())
	}
	p, values := &plan{rewriter: r, static: true}, []ast.Expr{init.Rhs}
	p.use(p.list(&values, func(i int) types.Type { return declared[i] }))
	if first := p.carryOut(); len(first) > 0 {
		init.Rhs = r.enclose(first, values, declared)
	}
}
