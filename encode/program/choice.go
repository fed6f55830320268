package program

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"
)

// A Choice says which declarations Load took for the queue, and how it calls them.
type Choice struct {
	Package, Type, New, Enq, Deq, Element string
	TakesCapacity                         bool

	// Call is the Go expression that makes the queue, in which the int capacity is the
	// capacity under test. It is empty if the constructor is given at most a capacity.
	Call string
	// EnqCall and DeqCall show an operation that is not a plain call, such as "Get(1)"
	// or "<-Out()". Otherwise they are empty.
	EnqCall, DeqCall string
}

// Describe says in a line which type, constructor and methods were taken.
func (c Choice) Describe() string { return c.describe(cmp.Or(c.Call, c.New)) }

// DescribeAt is like Describe, for one capacity.
func (c Choice) DescribeAt(capacity int) string {
	switch {
	case c.Call != "":
		return c.describe(atCapacity(c.Call, capacity))
	case c.TakesCapacity:
		return c.describe(c.New + "(" + strconv.Itoa(capacity) + ")")
	case c.New != "":
		return c.describe(c.New + "()")
	}
	return c.Describe()
}

func (c Choice) describe(origin string) string {
	return c.Type + " from " + cmp.Or(origin, "its zero value") + ", with " + cmp.Or(c.EnqCall, c.Enq) +
		" and " + cmp.Or(c.DeqCall, c.Deq) + ", holding " + c.Element
}

// atCapacity replaces each part of call that only the capacity decides, such as
// uint32(capacity+1), by its value.
func atCapacity(call string, capacity int) string {
	const name = "capacity"
	files := token.NewFileSet()
	expr, err := parser.ParseExprFrom(files, "", call, parser.SkipObjectResolution)
	if err != nil {
		return call
	}
	scope := types.NewPackage("", "call")
	scope.Scope().Insert(types.NewConst(token.NoPos, scope, name, types.Typ[types.Int], constant.MakeInt64(int64(capacity))))
	var text string
	var copied int
	var labels []ast.Node // names of fields, which may be spelled the same
	ast.Inspect(expr, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			labels = append(labels, n.Sel)
		case *ast.KeyValueExpr:
			labels = append(labels, n.Key)
		}
		if _, ok := n.(ast.Expr); !ok || slices.Contains(labels, n) {
			return true
		}
		from, to := files.Position(n.Pos()).Offset, files.Position(n.End()).Offset
		value, err := types.Eval(files, scope, token.NoPos, call[from:to])
		if err != nil || value.Value == nil || value.Value.Kind() != constant.Int || !strings.Contains(call[from:to], name) {
			return true
		}
		text, copied = text+call[copied:from]+value.Value.String(), to
		return false
	})
	return text + call[copied:]
}
