package source

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// A generator writes code that uses a queue. The names in its output come from the type
// checker. The only text of the user's is an expression that the checker has accepted.
type generator struct {
	strings.Builder
	*speller
	*queue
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
	g := newGenerator(q, root.types, "qproof")
	g.aliases = true
	g.writeDrivers()
	file, err := parser.ParseFile(p.fset, DriverFile, g.file(), parser.SkipObjectResolution)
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

func newGenerator(q *queue, pkg *types.Package, prefix string) *generator {
	for slices.ContainsFunc(pkg.Scope().Names(), func(name string) bool { return strings.HasPrefix(name, prefix) }) {
		prefix += "_"
	}
	g := &generator{speller: newSpeller(pkg, prefix), queue: q}
	if q.new != nil {
		maps.Copy(g.imports, q.new.imports)
	}
	return g
}

// file returns what has been written, as a whole file of the queue's package.
func (g *generator) file() string {
	text := g.Builder.String() + g.stubDeclarations()
	return fmt.Sprintf("package %s\nimport (\n%s\n)\n%s", g.pkg.Name(), strings.Join(g.importSpecs(), "\n"), text)
}

func (g *generator) linef(format string, args ...any) {
	g.WriteString(fmt.Sprintf(format, args...) + "\n")
}

func (g *generator) writeDrivers() {
	handle, element := g.spell(g.handle()), g.spell(g.ops.element)
	writeNew := func(name string, made *call) {
		g.linef("func %s(%s int) (%s, bool) {", g.prefix+name, capacityName, handle)
		g.makeQueue(made, "nil, false")
		g.linef("return q, true\n}")
	}
	writeDeq := func(name string, waits bool) {
		g.linef("func %s(q %s) (v %s, ok bool) {", g.prefix+name, handle, element)
		g.dequeue(waits)
		g.linef("}")
	}
	if writeNew("New", g.call()); g.new != nil && g.new.withStorage != nil {
		writeNew("WithStorage", g.new.withStorage)
	}
	g.linef("func %sEnq(q %s, v %s) bool {", g.prefix, handle, element)
	g.enqueue()
	g.linef("}")
	if writeDeq("Deq", false); g.ops.deq.isZeroWhenEmpty() {
		writeDeq("WaitingDeq", true)
	}
}

// use returns a call of a method of q with at most one argument, after any context, or
// else the field of q that holds a channel.
func (g *generator) use(member types.Object, arg string) string {
	sig := signatureOf(member)
	if sig == nil {
		return "q." + member.Name()
	}
	if takesContext(sig) {
		arg = g.stubOf(sig.Params().At(0).Type()) + ", " + arg
	}
	return fmt.Sprintf("q.%s(%s)", member.Name(), arg)
}

// run writes a call, and a return of failed if a check says so. It binds the results
// that are checked or wanted to r0, r1 and so on.
func (g *generator) run(call string, sig *types.Signature, checks []status, failed string, wanted ...int) {
	for _, check := range checks {
		wanted = append(wanted, check.index)
	}
	vars := slices.Repeat([]string{"_"}, sig.Results().Len())
	for _, i := range wanted {
		vars[i] = fmt.Sprint("r", i)
	}
	if len(wanted) > 0 {
		call = strings.Join(vars, ", ") + " := " + call
	}
	g.linef("%s", call)
	for _, check := range checks {
		test := map[failure]string{whenFalse: "!r%d", whenTrue: "r%d", whenNotNil: "r%d != nil", whenNone: "r%d <= 0"}[check.fails]
		g.linef("if "+test+" {\nreturn %s\n}", check.index, failed)
	}
}

// makeQueue writes statements that declare q, or return failed. They fail rather than
// let a narrow type truncate the capacity.
func (g *generator) makeQueue(made *call, failed string) {
	c := g.new
	if c != nil {
		for _, t := range made.narrow {
			g.linef("if int(%s(%s)) != %[2]s {\nreturn %s\n}", g.spell(t), capacityName, failed)
		}
	}
	if c == nil || c.isMethod() {
		if g.linef("var zero %s\nq := &zero", g.spell(g.typ)); c != nil {
			g.run("q."+made.text(g.speller), c.sig, c.checks, failed)
		}
		return
	}
	if g.run(made.text(g.speller), c.sig, c.checks, failed, 0); types.Identical(c.result(), g.handle()) {
		g.linef("q := r0")
	} else {
		g.linef("q := &r0")
	}
}

// enqueue writes the body of a function that enqueues v, and reports whether it did.
func (g *generator) enqueue() {
	o, arg := g.ops.enq, "v"
	if g.ops.in == byPointer {
		arg = "&v"
	}
	if o.shape == inSlice {
		arg = fmt.Sprintf("[]%s{%s}", g.spell(o.carries), arg)
	}
	if o.shape == channel {
		g.linef("%s <- %s", g.use(o.Object, ""), arg)
	} else {
		g.run(g.use(o.Object, arg), o.signature(), o.checks, "false")
	}
	g.linef("return true")
}

// dequeue writes the body of a function with the results v and ok. It turns a success
// without an element, such as (nil, true), into a dequeue of zero. Zero is never enqueued,
// so that shows as a violation. If waits is set, the dequeue never reports empty, and a
// lone zero result is such a success too.
func (g *generator) dequeue(waits bool) {
	o := g.ops.deq
	taken := g.take()
	if o.isZeroWhenEmpty() && !waits {
		g.linef("if %s == %s {\nreturn %s\n}", taken, g.zeroOf(o.carries), nothingTaken)
	}
	if o.then != nil && len(required(o.then.Signature())) == 0 {
		g.linef("%s", g.use(o.then, ""))
	} else if o.then != nil {
		g.linef("%s", g.use(o.then, taken))
	}
	switch g.ops.out {
	case direct:
		g.linef("v = %s", taken)
	case byPointer:
		g.linef("if %s != nil {\nv = *%[1]s\n}", taken)
	case boxed:
		g.linef("v, _ = %s.(%s)", taken, g.spell(g.ops.element))
	}
	g.linef("return v, true")
}

const nothingTaken = "v, false"

// take writes the call or the receive, and returns an expression for what came out.
func (g *generator) take() string {
	o := g.ops.deq
	result := fmt.Sprint("r", o.value)
	switch o.shape {
	case channel:
		g.linef("out, open := <-%s\nif !open {\nreturn %s\n}", g.use(o.Object, ""), nothingTaken)
		return "out"
	case outPointer:
		g.linef("var out %s", g.spell(o.carries))
		g.run(g.use(o.Object, "&out"), o.signature(), o.checks, nothingTaken)
		return "out"
	case outSlice:
		g.linef("var out [1]%s", g.spell(o.carries))
		g.run(g.use(o.Object, "out[:]"), o.signature(), o.checks, nothingTaken)
		g.allowOne("r0")
		return "out[0]"
	case counted:
		g.run(g.use(o.Object, "1"), o.signature(), o.checks, nothingTaken, o.value)
		g.linef("if len(%s) == 0 {\nreturn %s\n}", result, nothingTaken)
		g.allowOne("len(" + result + ")")
		return result + "[0]"
	}
	g.run(g.use(o.Object, ""), o.signature(), o.checks, nothingTaken, o.value)
	return result
}

// allowOne writes a panic for a batch that is too large, whose other values would
// otherwise be lost unseen.
func (g *generator) allowOne(count string) {
	g.linef("if %s > 1 {\npanic(%q)\n}", count, g.ops.deq.Name()+" was asked for one value and gave more")
}

func (g *generator) zeroOf(t types.Type) string {
	switch {
	case isAggregate(t):
		return "(" + g.spell(t) + "{})"
	case hasInfo(t, types.IsNumeric):
		return "0"
	case hasInfo(t, types.IsString):
		return `""`
	}
	return "nil"
}
