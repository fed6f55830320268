package source

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/printer"
	"go/token"
	"go/types"
	"strings"
)

// capacityName is the int that holds the capacity under test, in the call of a constructor.
const capacityName = "capacity"

// isExpression tells a Go expression from a name, as the value of --new.
func isExpression(text string) bool { return text != "" && !token.IsIdentifier(text) }

// fromExpression finds the queue that the expression in --new makes.
func (f *finder) fromExpression() (*queue, error) {
	c, err := f.checkExpression(f.options.New)
	if err != nil {
		return nil, fmt.Errorf("--new %q: %w", f.options.New, err)
	}
	q := &queue{typ: c.queue, new: c}
	if f.options.Type != "" {
		t, exact, err := f.namedType()
		if err != nil {
			return nil, err
		}
		if t.Origin() != q.typ.Origin() || exact && !types.Identical(t, q.typ) {
			return nil, fmt.Errorf("--new %q makes a %s, and not the %s of --type; it needs no --type", f.options.New, show(q.typ, f.pkg), f.options.Type)
		}
	}
	if f.plainOnly().findOperations(q) == nil {
		return q, nil
	}
	return q, f.findOperations(q)
}

// checkExpression type-checks text as one expression in the package. What goes into the
// drivers is printed from its syntax tree, so it cannot be anything more.
func (f *finder) checkExpression(text string) (*constructor, error) {
	expr, err := parser.ParseExprFrom(f.fset, "", text, parser.SkipObjectResolution)
	if err != nil {
		return nil, fmt.Errorf("it is neither a name nor a Go expression: %w", err)
	}
	scope, info := f.scopeAround(expr), &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}}
	if err := types.CheckExpr(f.fset, f.pkg, expr.Pos(), expr, info); err != nil {
		return nil, err
	}
	c := &constructor{imports: map[string]*types.Package{}}
	if c.sig, err = f.resultsOf(info.Types[expr]); err != nil {
		return nil, err
	}
	c.queue, c.checks = namedOf(c.result()), f.statuses(nil, c.sig, 1, nil)
	for _, obj := range info.Uses {
		if name, ok := obj.(*types.PkgName); ok {
			c.imports[name.Name()] = name.Imported()
		}
		c.takesCapacity = c.takesCapacity || obj == scope.Lookup(capacityName)
	}
	var printed strings.Builder
	err = printer.Fprint(&printed, f.fset, expr)
	c.text = verbatim(printed.String())
	return c, err
}

// scopeAround gives expr the capacity, and the imports of all the package's files.
func (f *finder) scopeAround(expr ast.Expr) *types.Scope {
	scope := types.NewScope(f.pkg.Scope(), expr.Pos(), expr.End()+1, "--new")
	scope.Insert(types.NewVar(token.NoPos, f.pkg, capacityName, types.Typ[types.Int]))
	for _, file := range f.files {
		for _, spec := range file.Imports {
			if name := f.info.PkgNameOf(spec); name != nil && token.IsIdentifier(name.Name()) {
				scope.Insert(types.NewPkgName(token.NoPos, f.pkg, name.Name(), name.Imported()))
			}
		}
	}
	return scope
}

// resultsOf returns the signature of a function that would return what an expression gives.
func (f *finder) resultsOf(tv types.TypeAndValue) (*types.Signature, error) {
	if !tv.IsValue() {
		return nil, errors.New("it has no value: it must make the queue, as New(capacity) does")
	}
	results, ok := tv.Type.(*types.Tuple)
	if !ok {
		results = types.NewTuple(types.NewParam(token.NoPos, nil, "", tv.Type))
	}
	made := results.At(0).Type()
	if _, ok := made.(*types.Signature); ok {
		return nil, errors.New("it is a function: call it, as in New[int](capacity)")
	}
	if t := namedOf(made); t == nil || types.IsInterface(t) && pointee(made) != nil {
		return nil, fmt.Errorf("it has type %s, and the queue must have a defined type or point to one", show(made, f.pkg))
	}
	return types.NewSignatureType(nil, nil, nil, nil, results, false), nil
}
