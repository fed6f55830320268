package order

import (
	"go/ast"
	"go/token"
)

// communication rewrites a case of a select. Its channel, and any value to send, are each like
// a statement of their own.
func (r *rewriter) communication(clause *ast.CommClause) {
	switch s := clause.Comm.(type) {
	case *ast.SendStmt:
		r.inPlace(&s.Chan)
		r.inPlace(&s.Value)
	case *ast.ExprStmt:
		r.inPlace(&ast.Unparen(s.X).(*ast.UnaryExpr).X)
	case *ast.AssignStmt:
		r.inPlace(&ast.Unparen(s.Rhs[0]).(*ast.UnaryExpr).X)
		if s.Tok == token.ASSIGN {
			clause.Body = append(r.received(s), clause.Body...)
		}
	}
}

// received turns "case a[f()], b = <-c" into a receive into temporaries. It returns the
// assignments, one after the other, with which the case then begins.
func (r *rewriter) received(s *ast.AssignStmt) (all []ast.Stmt) {
	var temporaries []ast.Expr
	for _, target := range s.Lhs {
		if name, ok := ast.Unparen(target).(*ast.Ident); ok && name.Name == "_" {
			temporaries = append(temporaries, name)
			continue
		}
		p, t := &plan{rewriter: r}, r.temporary(r.Info.TypeOf(target), target.Pos())
		p.use(p.address(&target))
		all, temporaries = append(append(all, p.carryOut()...), assign(token.ASSIGN, t, target)), append(temporaries, t)
		r.locals = append(r.locals, &ast.DeclStmt{Decl: &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{&ast.ValueSpec{Names: []*ast.Ident{t.(*ast.Ident)}}}}})
	}
	s.Lhs = temporaries
	return all
}
