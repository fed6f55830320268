package source

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// A generator writes the drivers. All names in its output come from the type
// checker, none from the user's options.
type generator struct {
	strings.Builder
	pkg     *types.Package
	prefix  string // begins no name in the package
	aliases int
	context types.Type // context.Context, once a call has needed one
}

// addDrivers checks the drivers as one more file of the root package, and
// returns the prefix of their names.
func addDrivers(p *program, q *queue) (string, error) {
	root := p.root
	for _, name := range []string{"nil", "true", "false", "int", "bool"} {
		if obj := root.types.Scope().Lookup(name); obj != nil {
			return "", fmt.Errorf("%s: redeclaring %s is not supported", p.fset.Position(obj.Pos()), name)
		}
	}
	g := &generator{pkg: root.types, prefix: "qproof"}
	for slices.ContainsFunc(g.pkg.Scope().Names(), func(name string) bool { return strings.HasPrefix(name, g.prefix) }) {
		g.prefix += "_"
	}
	g.linef("package %s", g.pkg.Name())
	g.writeNew(q)
	g.writeEnq(q)
	g.writeDeq(q, "Deq", false)
	if q.ops.status < 0 {
		g.writeDeq(q, "WaitingDeq", true)
	}
	g.writeContext()
	file, err := parser.ParseFile(p.fset, DriverFile, g.String(), parser.SkipObjectResolution)
	if err == nil {
		root.files = append(root.files, file)
		_ = root.checker.Files([]*ast.File{file}) // errors go to root.errs
		err = errors.Join(root.errs...)
	}
	if err != nil {
		return "", fmt.Errorf("cannot call the methods of %s: %w", q, err)
	}
	return g.prefix, nil
}

func (g *generator) linef(format string, args ...any) {
	g.WriteString(fmt.Sprintf(format, args...) + "\n")
}

// name declares an alias of t directly in the package's scope. That needs no
// imports, and works for types that the package could not spell.
func (g *generator) name(t types.Type) string {
	g.aliases++
	name := fmt.Sprint(g.prefix, "Type", g.aliases)
	g.pkg.Scope().Insert(types.NewTypeName(token.NoPos, g.pkg, name, t))
	return name
}

// writeContext declares a context that is never cancelled. Like those of
// context.Background, its methods return only zero values.
func (g *generator) writeContext() {
	if g.context == nil {
		return
	}
	g.linef("type %sContext struct{}", g.prefix)
	blanks := func(tuple *types.Tuple) (list string) {
		for _, t := range typesOf(tuple) {
			list += "_ " + g.name(t) + ","
		}
		return list
	}
	for _, m := range methodsOf(g.context, g.pkg) {
		g.linef("func (%sContext) %s(%s) (%s) { return }", g.prefix, m.Name(), blanks(m.Signature().Params()), blanks(m.Signature().Results()))
	}
}

// call writes a call with at most one argument, after any context. It binds the
// wanted results to r0, r1 and so on.
func (g *generator) call(callee, arg string, sig *types.Signature, wanted ...int) {
	if takesContext(sig) {
		g.context, arg = sig.Params().At(0).Type(), g.prefix+"Context{}, "+arg
	}
	expr := callee + "(" + arg + ")"
	vars, assign := make([]string, sig.Results().Len()), ""
	for i := range vars {
		vars[i] = "_"
		if slices.Contains(wanted, i) {
			vars[i], assign = fmt.Sprint("r", i), " := "
		}
	}
	if assign != "" {
		expr = strings.Join(vars, ", ") + assign + expr
	}
	g.linef("%s", expr)
}

// failIf writes a return of results, taken if one of the statuses says so.
func (g *generator) failIf(sig *types.Signature, statuses []int, results string) {
	for _, i := range statuses {
		switch result := sig.Results().At(i); {
		case isError(result.Type()):
			g.linef("if r%d != nil { return %s }", i, results)
		case isAnyOf(result.Name(), "empty", "isEmpty", "full", "isFull"):
			g.linef("if r%d { return %s }", i, results)
		default:
			g.linef("if !r%d { return %s }", i, results)
		}
	}
}

// statuses returns the indexes of the first bool and of any errors among the
// results from start on.
func statuses(sig *types.Signature, start int) (list []int) {
	sawBool := false
	for i, t := range typesOf(sig.Results()) {
		if i >= start && (isError(t) || isStatus(t) && !sawBool) {
			list, sawBool = append(list, i), sawBool || !isError(t)
		}
	}
	return list
}

func (g *generator) writeNew(q *queue) {
	g.linef("func %sNew(%sCapacity int) (%s, bool) {", g.prefix, g.prefix, g.name(q.handle()))
	defer g.linef("}")
	c := q.new
	if c == nil {
		g.linef("var queue %s\nreturn &queue, true", g.name(q.typ))
		return
	}
	callee, capacity := c.fn.Name()+g.typeArguments(c.args), g.capacity(c)
	if c.isMethod() {
		checks := statuses(c.sig, 0)
		g.linef("var queue %s", g.name(q.typ))
		g.call("queue."+callee, capacity, c.sig, checks...)
		g.failIf(c.sig, checks, "nil, false")
		g.linef("return &queue, true")
		return
	}
	checks := statuses(c.sig, 1)
	g.call(callee, capacity, c.sig, append([]int{0}, checks...)...)
	g.failIf(c.sig, checks, "nil, false")
	if types.Identical(c.result(), q.handle()) {
		g.linef("return r0, true")
	} else {
		g.linef("return &r0, true")
	}
}

func (g *generator) typeArguments(args []types.Type) string {
	if len(args) == 0 {
		return ""
	}
	return "[" + join(args, g.name) + "]"
}

// capacity returns the constructor's argument. It first writes a check that
// fails New rather than let a narrow type truncate the capacity.
func (g *generator) capacity(c *constructor) string {
	if c.capacity == nil {
		return ""
	}
	arg := fmt.Sprintf("%s(%sCapacity)", g.name(c.capacity), g.prefix)
	if sizes.Sizeof(c.capacity) < 8 {
		g.linef("if int(%s) != %sCapacity { return nil, false }", arg, g.prefix)
	}
	return arg
}

func (g *generator) writeEnq(q *queue) {
	g.linef("func %sEnq(q %s, v %s) bool {", g.prefix, g.name(q.handle()), g.name(q.ops.element))
	arg, sig := "v", q.ops.enq.Signature()
	if q.ops.in == byPointer {
		arg = "&v"
	}
	checks := statuses(sig, 0)
	g.call("q."+q.ops.enq.Name(), arg, sig, checks...)
	g.failIf(sig, checks, "false")
	g.linef("return true\n}")
}

// writeDeq turns a success without an element, such as (nil, true), into a dequeue of
// zero. Zero is never enqueued, so that shows as a violation. If waits is set, the
// dequeue never reports empty, and a lone zero result is such a success too.
func (g *generator) writeDeq(q *queue, name string, waits bool) {
	p, sig, element := q.ops, q.ops.deq.Signature(), g.name(q.ops.element)
	g.linef("func %s(q %s) (v %s, ok bool) {", g.prefix+name, g.name(q.handle()), element)
	taken := fmt.Sprint("r", p.value)
	if p.value == outParameter {
		taken = "out"
		g.linef("var out %s", g.name(p.taken))
		g.call("q."+p.deq.Name(), "&out", sig, p.status)
	} else {
		g.call("q."+p.deq.Name(), "", sig, p.value, p.status)
	}
	if p.status >= 0 {
		g.failIf(sig, []int{p.status}, "v, false")
	} else if !waits {
		g.linef("if %s == %s { return v, false }", taken, zeroOf(p.taken))
	}
	switch p.out {
	case direct:
		g.linef("v = %s", taken)
	case byPointer:
		g.linef("if %s != nil { v = *%s }", taken, taken)
	case boxed:
		g.linef("v, _ = %s.(%s)", taken, element)
	}
	g.linef("return v, true\n}")
}

func zeroOf(t types.Type) string {
	switch {
	case isInteger(t):
		return "0"
	case hasInfo(t, types.IsString):
		return `""`
	}
	return "nil"
}
