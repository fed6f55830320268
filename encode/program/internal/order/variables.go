package order

import (
	"go/ast"
	"go/token"
	"go/types"
)

// variables says which of a package's variables a call could change.
type variables struct {
	info      *types.Info
	captured  map[types.Object]bool // by a function literal
	pointedAt map[types.Object]bool
	written   map[types.Object]bool // fields and variables that are assigned to or pointed at
}

func surveyVariables(p Package) variables {
	v := variables{p.Info, map[types.Object]bool{}, map[types.Object]bool{}, map[types.Object]bool{}}
	for _, file := range p.Files {
		v.survey(file, nil)
	}
	return v
}

// survey notes the uses of variables in a node, which lies in the given function
// literal, if any.
func (v variables) survey(node ast.Node, closure *ast.FuncLit) {
	ast.Inspect(node, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			v.survey(n.Body, n)
			return false
		case *ast.Ident:
			if obj := v.info.Uses[n]; obj != nil && closure != nil && (obj.Pos() < closure.Pos() || obj.Pos() >= closure.End()) {
				v.captured[obj] = true
			}
		case *ast.UnaryExpr:
			if n.Op == token.AND {
				v.pointAt(n.X)
			}
		case *ast.SliceExpr:
			if is[*types.Array](v.info.TypeOf(n.X)) {
				v.pointAt(n.X)
			}
		case *ast.SelectorExpr:
			if sel := v.info.Selections[n]; sel != nil && sel.Kind() == types.MethodVal && hasPointerReceiver(sel) &&
				!is[*types.Pointer](sel.Recv()) && !embedsPointer(sel) {
				v.pointAt(n.X)
			}
		case *ast.AssignStmt:
			for _, e := range n.Lhs {
				v.write(e)
			}
		case *ast.IncDecStmt:
			v.write(n.X)
		case *ast.RangeStmt:
			v.write(n.Key)
			v.write(n.Value)
		}
		return true
	})
}

func (v variables) pointAt(e ast.Expr) {
	v.write(e)
	if obj := v.named(v.root(e)); obj != nil {
		v.pointedAt[obj] = true
	}
}

func (v variables) write(e ast.Expr) {
	for _, obj := range []types.Object{v.lastName(e), v.named(v.root(e))} {
		if obj != nil {
			v.written[obj] = true
		}
	}
}

// named returns what e stands for if it is a name, perhaps from another package.
func (v variables) named(e ast.Expr) types.Object {
	if selector, ok := ast.Unparen(e).(*ast.SelectorExpr); ok && v.info.Selections[selector] != nil {
		return nil
	}
	return v.lastName(e)
}

// lastName returns what x stands for in x and in a.b.x.
func (v variables) lastName(e ast.Expr) types.Object {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return v.info.Uses[e]
	case *ast.SelectorExpr:
		return v.info.Uses[e.Sel]
	}
	return nil
}

// root returns the expression that e is a field or an array element of, which may be
// e itself. It returns nil if e is reached through a pointer or a slice.
func (v variables) root(e ast.Expr) ast.Expr {
	switch e := e.(type) {
	case *ast.ParenExpr:
		return v.root(e.X)
	case *ast.StarExpr:
		return nil
	case *ast.SelectorExpr:
		if sel := v.info.Selections[e]; sel != nil && sel.Kind() == types.FieldVal {
			if sel.Indirect() {
				return nil
			}
			return v.root(e.X)
		}
	case *ast.IndexExpr:
		switch t := v.info.TypeOf(e.X); {
		case is[*types.Array](t):
			return v.root(e.X)
		case !is[*types.Basic](t): // a string's bytes are no variables
			return nil
		}
	}
	return e
}

// changeable reports whether a call could change the variable that e stands for.
func (v variables) changeable(e ast.Expr) bool {
	root := v.root(e)
	if root == nil {
		return true
	}
	variable, ok := v.named(root).(*types.Var)
	switch {
	case !ok:
		return false
	case variable.Kind() == types.PackageVar:
		return v.written[variable] || variable.Exported()
	}
	return v.pointedAt[variable] || v.captured[variable] && v.written[variable]
}

// onlyCaptured reports whether e lies in a local variable that only a closure could change.
func (v variables) onlyCaptured(e ast.Expr) bool {
	variable, ok := v.named(v.root(e)).(*types.Var)
	return ok && variable.Kind() != types.PackageVar && v.captured[variable] && !v.pointedAt[variable] && v.written[variable]
}

// likelyToChange is false for a field or a variable that the package never assigns
// to by name. That is a guess, so it only decides whether a site is worth a warning.
func (v variables) likelyToChange(e ast.Expr) bool {
	variable, ok := v.lastName(e).(*types.Var)
	return !ok || v.written[variable] || isAggregate(variable.Type())
}
