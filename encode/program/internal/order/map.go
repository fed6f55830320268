package order

import (
	"go/ast"
	"go/types"
	"slices"
)

// largestFastElement is the size in bytes up to which a map keeps its elements in line.
const largestFastElement = 128

// key plans the key of an element of m. The runtime takes strings, pointers and most integers
// by value. Whether another key has a step depends on its layout, so both orders are tried.
func (p *plan) key(operand *ast.Expr, m *types.Map) []read {
	reads := p.converted(operand, m.Key())
	if p.takesKeyByValue(m) {
		return reads
	}
	return p.perhapsAhead(operand, reads, !p.hasAddress(*operand) || !types.Identical(p.Info.TypeOf(*operand), m.Key()))
}

func (p *plan) takesKeyByValue(m *types.Map) bool {
	if p.mayBeGeneric(m.Key()) || p.mayBeGeneric(m.Elem()) || p.Sizes.Sizeof(m.Elem()) > largestFastElement {
		return false
	}
	if b, ok := m.Key().Underlying().(*types.Basic); ok {
		return b.Info()&types.IsString != 0 || b.Info()&types.IsInteger != 0 && p.Sizes.Sizeof(b) >= 4
	}
	return is[*types.Pointer](m.Key()) || is[*types.Chan](m.Key())
}

// mapLiteral plans each entry as an assignment of its own, which leaves nothing to read later.
func (p *plan) mapLiteral(e *ast.CompositeLit, m *types.Map) {
	for _, element := range e.Elts {
		pair := element.(*ast.KeyValueExpr)
		keyReads := p.key(&pair.Key, m)
		valueReads := p.converted(&pair.Value, m.Elem())
		if len(keyReads) > 0 {
			p.ahead(&pair.Key, keyReads)
		}
		if len(valueReads) > 0 {
			p.ahead(&pair.Value, valueReads)
		}
	}
}

// appendToElement plans the start of m[k] = append(m[k], f()), if s is that. The compiler finds
// the element only once, and copies m and k before the call unless they are names.
func (p *plan) appendToElement(s *ast.AssignStmt) {
	if len(s.Lhs) != 1 || len(s.Rhs) != 1 {
		return
	}
	target, isIndex := ast.Unparen(s.Lhs[0]).(*ast.IndexExpr)
	call, isCall := ast.Unparen(s.Rhs[0]).(*ast.CallExpr)
	if !isIndex || !isCall || !is[*types.Map](p.Info.TypeOf(target.X)) || p.builtin(call) == nil || p.builtin(call).Name() != "append" {
		return
	}
	source, isIndex := ast.Unparen(call.Args[0]).(*ast.IndexExpr)
	if !isIndex || types.ExprString(source) != types.ExprString(target) || p.hasCall(target) || !slices.ContainsFunc(call.Args, p.hasCall) {
		return
	}
	for _, operand := range []*ast.Expr{&target.X, &target.Index, &source.X, &source.Index} {
		if reads := p.value(operand); len(reads) > 0 && p.variables.named(*operand) == nil {
			p.ahead(operand, reads)
		}
	}
}
