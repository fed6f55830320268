package order

import (
	"go/ast"
	"go/token"
	"go/types"
)

// carryOut records the plan's sites and, if the plan is needed, takes its steps.
func (p *plan) carryOut() []ast.Stmt {
	for _, site := range p.found {
		for _, call := range p.calls {
			if e, ok := call.(*ast.CallExpr); ok {
				site.Calls = append(site.Calls, e.Lparen)
			} else {
				site.Calls = append(site.Calls, call.Pos())
			}
		}
		p.sites = append(p.sites, site)
	}
	return p.takeSteps()
}

// takeSteps replaces the operand of each step by a temporary, and returns the
// statements that give the temporaries their values.
func (p *plan) takeSteps() (all []ast.Stmt) {
	if !p.needed {
		return nil
	}
	for _, s := range p.steps {
		e := *s.operand
		if s.list != nil {
			*s.list = nil
			for v := range p.Info.TypeOf(e).(*types.Tuple).Variables() {
				*s.list = append(*s.list, p.temporary(v.Type(), e.Pos()))
			}
			all = append(all, assign(token.DEFINE, e, *s.list...))
			continue
		}
		t := p.temporary(p.Info.TypeOf(e), e.Pos())
		if *s.operand = t; s.left != nil && (s.left.needed || s.right.needed) {
			all = append(all, s.branches(t, e.(*ast.BinaryExpr))...)
		} else {
			all = append(all, assign(token.DEFINE, e, t))
		}
	}
	return all
}

// branches writes t := x && y as "t := x; if t { t = y }", with the steps of each side.
func (s step) branches(t ast.Expr, e *ast.BinaryExpr) []ast.Stmt {
	left, right := s.left.takeSteps(), s.right.takeSteps()
	rest := block(append(right, assign(token.ASSIGN, e.Y, t))...)
	test := &ast.IfStmt{Cond: t, Body: rest}
	if e.Op == token.LOR {
		test.Body, test.Else = block(), rest
	}
	return append(left, assign(token.DEFINE, e.X, t), test)
}

// temporary returns the name of a new variable, to declare it with and to use it by.
// The variable itself has no name, so none shows in a schedule.
func (r *rewriter) temporary(t types.Type, pos token.Pos) ast.Expr {
	name, v := &ast.Ident{NamePos: pos}, types.NewVar(pos, nil, "", types.Default(t))
	v.SetKind(types.LocalVar)
	r.Info.Defs[name], r.Info.Uses[name], r.Info.Types[name] = v, v, types.TypeAndValue{Type: v.Type()}
	return name
}

// enclose returns func() (results) { first; return values }().
func (r *rewriter) enclose(first []ast.Stmt, values []ast.Expr, results []types.Type) ast.Expr {
	pos, fields := values[0].Pos(), &ast.FieldList{}
	var variables []*types.Var
	for _, t := range results {
		variables, fields.List = append(variables, types.NewParam(pos, nil, "", t)), append(fields.List, &ast.Field{})
	}
	sig := types.NewSignatureType(nil, nil, nil, nil, types.NewTuple(variables...), false)
	function := &ast.FuncLit{
		Type: &ast.FuncType{Func: pos, Params: &ast.FieldList{}, Results: fields},
		Body: block(append(first, &ast.ReturnStmt{Return: pos, Results: values})...),
	}
	call, t := &ast.CallExpr{Fun: function, Lparen: pos, Rparen: pos}, results[0]
	if len(results) > 1 {
		t = sig.Results()
	}
	r.Info.Types[function], r.Info.Types[function.Type] = types.TypeAndValue{Type: sig}, types.TypeAndValue{Type: sig}
	r.Info.Types[call] = types.TypeAndValue{Type: t}
	return call
}

func assign(how token.Token, value ast.Expr, targets ...ast.Expr) ast.Stmt {
	return &ast.AssignStmt{Lhs: append([]ast.Expr(nil), targets...), Tok: how, TokPos: value.Pos(), Rhs: []ast.Expr{value}}
}

func block(list ...ast.Stmt) *ast.BlockStmt { return &ast.BlockStmt{List: list} }
