package source

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

// A constructor is a function that returns the queue, a method that initializes its
// zero value, or the user's own expression.
type constructor struct {
	fn    *types.Func      // nil for an expression
	sig   *types.Signature // instantiated
	args  []types.Type     // fn's type arguments
	queue *types.Named     // the type that it makes

	call
	// withStorage, unless nil, is the call with a slice to keep the values in. Only a run
	// can tell whether a slice is that, or the values to start with.
	withStorage *call
	imports     map[string]*types.Package // the packages that an expression names
	checks      []status
	err         error // why it cannot be called
}

// A call is a constructor with its arguments.
type call struct {
	text          fragment // without the receiver of a method
	takesCapacity bool
	narrow        []types.Type // the types of under 64 bits to which it converts the capacity
	supplied      bool         // whether qproof chose any argument other than a lone capacity
	guessed       bool         // whether it had to, as the argument is not optional
}

var constructorPrefixes = []string{"new", "make", "create"}

func (c *constructor) String() string { return c.fn.Name() }

func (c *constructor) isMethod() bool { return c.fn != nil && c.fn.Signature().Recv() != nil }

func (c *constructor) result() types.Type { return c.sig.Results().At(0).Type() }

func (c *constructor) handle() types.Type {
	if !c.isMethod() && types.IsInterface(c.result()) {
		return c.result()
	}
	return handleOf(c.queue)
}

// constructors returns the best constructors of t: none, one, or a tie. If
// exact is set, t's type arguments are the user's and must be kept.
func (f *finder) constructors(t *types.Named, exact bool) []*constructor {
	var all []*constructor
	for _, fn := range f.functions() {
		if f.isNamedLike(fn, constructorPrefixes...) {
			if c := f.asConstructor(fn, t, exact); c != nil {
				all = append(all, c)
			}
		}
	}
	if len(all) == 0 && !types.IsInterface(t) {
		for _, m := range methodsOf(handleOf(t), f.pkg) {
			if m.Name() == f.options.New || f.options.New == "" && strings.EqualFold(m.Name(), "init") {
				all = append(all, &constructor{fn: m, sig: m.Signature(), queue: t})
			}
		}
	}
	for _, c := range all {
		c.err = f.fitConstructor(c)
	}
	if len(all) == 0 && f.options.New == "" {
		all = f.otherConstructors(t, exact)
	}
	name := t.Obj().Name()
	all = prefer(all, func(c *constructor) bool { return c.err == nil })
	all = prefer(all, func(c *constructor) bool { return !f.isDeprecated(c.fn) })
	all = prefer(all, func(c *constructor) bool { return c.fn.Exported() })
	all = prefer(all, func(c *constructor) bool { return isAnyOf(c.fn.Name(), "new", "new"+name, "make", "make"+name) })
	all = prefer(all, func(c *constructor) bool { return !c.guessed })
	all = prefer(all, func(c *constructor) bool { return c.takesCapacity && len(required(c.sig)) > 0 })
	all = prefer(all, func(c *constructor) bool { return isAnyOf(c.fn.Name(), "new"+name) })
	return prefer(all, func(c *constructor) bool { return c.takesCapacity })
}

// otherConstructors returns the exported functions of any name that make a t
// from at most a capacity. Beside one, the zero value is unlikely to work.
func (f *finder) otherConstructors(t *types.Named, exact bool) (all []*constructor) {
	for _, fn := range f.functions() {
		if !fn.Exported() {
			continue
		}
		if c := f.asConstructor(fn, t, exact); c != nil && f.fitConstructor(c) == nil && !c.guessed {
			all = append(all, c)
		}
	}
	return all
}

// isNamedLike reports whether fn is the user's choice or, failing one, has one
// of the prefixes.
func (f *finder) isNamedLike(fn *types.Func, prefixes ...string) bool {
	if f.options.New != "" {
		return fn.Name() == f.options.New
	}
	return slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(strings.ToLower(fn.Name()), p) })
}

// asConstructor returns nil unless fn makes a t.
func (f *finder) asConstructor(fn *types.Func, t *types.Named, exact bool) *constructor {
	sig := fn.Signature()
	if sig.Results().Len() == 0 {
		return nil
	}
	fixed, result := map[*types.TypeParam]types.Type{}, sig.Results().At(0).Type()
	if r := namedOf(result); r != nil && r.Origin() != t.Origin() && !types.IsInterface(result) {
		return nil // no type arguments can help, and looking for them is slow
	} else if exact && r != nil && r.TypeArgs().Len() == t.TypeArgs().Len() {
		for i, arg := range typeArgs(r) {
			bind(fixed, arg, t.TypeArgs().At(i))
		}
	}
	instance, args := instantiate(sig, sig.TypeParams(), fixed)
	if instance == nil {
		return nil
	}
	c := &constructor{fn: fn, sig: instance.(*types.Signature), args: args, queue: t}
	if r := namedOf(c.result()); r != nil && r.Origin() == t.Origin() {
		if exact && !types.Identical(r, t) || types.IsInterface(r) && pointee(c.result()) != nil {
			return nil
		}
		c.queue = r
		return c
	}
	iface, ok := c.result().Underlying().(*types.Interface)
	if !ok || iface.Empty() || types.IsInterface(t) || !types.Implements(handleOf(t), iface) {
		return nil
	}
	// Several types may implement the interface: only the body can tell.
	if made := f.returned(fn, map[*types.Func]bool{}); len(made) != 1 || made[0] != t.Origin() {
		return nil
	}
	return c
}

// bind records what the type parameter in pattern, T or *T, must be to give t.
func bind(fixed map[*types.TypeParam]types.Type, pattern, t types.Type) {
	if param, ok := pattern.(*types.TypeParam); ok {
		fixed[param] = t
	} else if pointee(pattern) != nil && pointee(t) != nil {
		bind(fixed, pointee(pattern), pointee(t))
	}
}

// returned lists the types of the first result in fn's return statements,
// following calls in the package. An interface stands for types unknown.
func (f *finder) returned(fn *types.Func, seen map[*types.Func]bool) (made []*types.Named) {
	body := f.bodies[fn]
	if body == nil || seen[fn] {
		return nil
	}
	seen[fn] = true
	ast.Inspect(body, func(n ast.Node) bool {
		if ret, ok := n.(*ast.ReturnStmt); ok && len(ret.Results) > 0 {
			for _, t := range f.typesBehind(ret.Results[0], seen) {
				if !slices.Contains(made, t) {
					made = append(made, t)
				}
			}
		}
		_, nested := n.(*ast.FuncLit)
		return !nested
	})
	return made
}

func (f *finder) typesBehind(e ast.Expr, seen map[*types.Func]bool) []*types.Named {
	t := f.info.TypeOf(e)
	if tuple, ok := t.(*types.Tuple); ok {
		t = tuple.At(0).Type()
	}
	if call, ok := ast.Unparen(e).(*ast.CallExpr); ok && types.IsInterface(t) {
		if callee := typeutil.StaticCallee(f.info, call); f.bodies[callee] != nil {
			return f.returned(callee, seen)
		}
	}
	if n := namedOf(t); n != nil {
		return []*types.Named{n.Origin()}
	}
	return nil
}

// fitConstructor works out how to call c.
func (f *finder) fitConstructor(c *constructor) error {
	start := 1
	if c.isMethod() {
		start = 0
	}
	c.checks = f.statuses(c.fn, c.sig, start, nil)
	s := &supplier{finder: f, constructor: c}
	if err := s.supply(); err != nil {
		return f.errorf(c.fn, "constructor %s: %v; give the whole call with --new, in which %s stands for the capacity under test",
			f.describe(c.fn), err, capacityName)
	}
	if c.call = s.made; s.sawSlice {
		s = &supplier{finder: f, constructor: c, storage: true}
		c.withStorage = &s.made
		return s.supply()
	}
	return nil
}
