package mutate

import (
	"fmt"
	"go/ast"
	"go/token"
	"strconv"
	"strings"
)

// Each operator returns its changes at one node. They need not compile.
var operators = []struct {
	name    string
	changes func(*file, ast.Node) []change
}{
	{"flip-comparison", flipComparison},
	{"negate-condition", negateCondition},
	{"change-constant", changeConstant},
	{"drop-statement", dropStatement},
	{"swap-statements", swapStatements},
	{"split-cas", splitCAS},
	{"swap-to-load", swapToLoad},
	{"drop-lock", dropLock},
}

var flips = map[token.Token][]token.Token{
	token.EQL: {token.NEQ}, token.NEQ: {token.EQL},
	token.LSS: {token.LEQ, token.GTR}, token.LEQ: {token.LSS, token.GEQ},
	token.GTR: {token.GEQ, token.LSS}, token.GEQ: {token.GTR, token.LEQ},
}

func flipComparison(f *file, n ast.Node) (changes []change) {
	if b, ok := n.(*ast.BinaryExpr); ok {
		for _, op := range flips[b.Op] {
			changes = append(changes, change{{b, fmt.Sprintf("%s %s %s", f.text(b.X), op, f.text(b.Y))}})
		}
	}
	return changes
}

func negateCondition(f *file, n ast.Node) []change {
	var condition ast.Expr
	switch s := n.(type) {
	case *ast.IfStmt:
		condition = s.Cond
	case *ast.ForStmt:
		condition = s.Cond
	}
	// Negating an equality is the same as flipping it.
	if b, ok := condition.(*ast.BinaryExpr); condition == nil || ok && (b.Op == token.EQL || b.Op == token.NEQ) {
		return nil
	}
	return []change{{{condition, "!(" + f.text(condition) + ")"}}}
}

func changeConstant(_ *file, n ast.Node) (changes []change) {
	literal, ok := n.(*ast.BasicLit)
	if !ok {
		return nil
	}
	if v, err := strconv.ParseInt(literal.Value, 0, 32); err == nil {
		changes = []change{{{n, fmt.Sprintf("(%d)", v+1)}}, {{n, fmt.Sprintf("(%d)", v-1)}}}
	}
	return changes
}

func statements(n ast.Node) []ast.Stmt {
	switch s := n.(type) {
	case *ast.BlockStmt:
		return s.List
	case *ast.CaseClause:
		return s.Body
	}
	return nil
}

func dropStatement(_ *file, n ast.Node) (changes []change) {
	for _, s := range statements(n) {
		changes = append(changes, change{{s, ""}})
	}
	return changes
}

func swapStatements(f *file, n ast.Node) (changes []change) {
	list := statements(n)
	for k := 1; k < len(list); k++ {
		changes = append(changes, change{{list[k-1], f.text(list[k])}, {list[k], f.text(list[k-1])}})
	}
	return changes
}

// An atomicCall is x.Swap(v) or atomic.SwapInt32(&x, v), or the like.
type atomicCall struct {
	receiver, suffix string
	address, values  []string
}

// asAtomic matches a call of the named operation, which takes so many values.
func (f *file) asAtomic(n ast.Node, name string, values int) (c atomicCall, ok bool) {
	call, ok := n.(*ast.CallExpr)
	if !ok || len(call.Args) < values {
		return c, false
	}
	selector, ok := call.Fun.(*ast.SelectorExpr)
	if !ok {
		return c, false
	}
	var args []string
	for _, arg := range call.Args {
		args = append(args, f.text(arg))
	}
	split := len(args) - values
	suffix, ok := strings.CutPrefix(selector.Sel.Name, name)
	return atomicCall{f.text(selector.X), suffix, args[:split:split], args[split:]}, ok
}

// instead returns a call of another operation on the same variable.
func (c atomicCall) instead(name string, values ...string) string {
	return fmt.Sprintf("%s.%s%s(%s)", c.receiver, name, c.suffix, strings.Join(append(c.address, values...), ", "))
}

func splitCAS(f *file, n ast.Node) []change {
	c, ok := f.asAtomic(n, "CompareAndSwap", 2)
	if !ok {
		return nil
	}
	const split = "func() bool { if %s != %s { return false }; %s; return true }()"
	return []change{{{n, fmt.Sprintf(split, c.instead("Load"), c.values[0], c.instead("Store", c.values[1]))}}}
}

func swapToLoad(f *file, n ast.Node) []change {
	c, ok := f.asAtomic(n, "Swap", 1)
	if !ok {
		return nil
	}
	return []change{{{n, c.instead("Load")}}}
}

// dropLock removes every locking and unlocking from one function.
func dropLock(f *file, n ast.Node) []change {
	if _, ok := n.(*ast.FuncDecl); !ok {
		return nil
	}
	var c change
	for inner := range ast.Preorder(n) {
		switch inner.(type) {
		case *ast.ExprStmt, *ast.DeferStmt:
			for _, call := range []string{".Lock()", ".Unlock()", ".RLock()", ".RUnlock()"} {
				if strings.HasSuffix(f.text(inner), call) {
					c = append(c, edit{inner, ""})
				}
			}
		}
	}
	return []change{c}
}
