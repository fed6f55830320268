package source

import (
	"errors"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// A supplier chooses the arguments of one constructor. Those that size the queue get the
// capacity under test (sizes.go), and the rest get something that does no harm.
type supplier struct {
	*finder
	constructor *constructor
	storage     bool // whether a slice is where the queue is to keep its values

	made     call
	sawSlice bool
}

// supply fills in s.made.
func (s *supplier) supply() error {
	c := s.constructor
	params := requiredVars(c.sig)
	s.made.guessed = len(params) > 1 || len(params) == 1 && !isNumber(params[0])
	if s.made.guessed && s.plain {
		return errors.New("it needs more than a capacity")
	}
	var args []fragment
	if takesContext(c.sig) {
		args = append(args, stubFor(c.sig.Params().At(0).Type()))
	}
	for _, param := range params {
		arg, err := s.argument(param, params)
		if err != nil {
			return err
		}
		args = append(args, arg)
	}
	optional := s.optional()
	args, s.made.supplied = append(args, optional...), s.made.guessed || len(optional) > 0
	s.made.text = func(sp *speller) string {
		if c.isMethod() {
			return fmt.Sprintf("%s(%s)", c.fn.Name(), sp.list(args))
		}
		return fmt.Sprintf("%s(%s)", sp.member(c.fn, c.args...), sp.list(args))
	}
	return nil
}

// optional returns the arguments for a variadic parameter. Only the capacity and a request
// for locking are worth giving.
func (s *supplier) optional() []fragment {
	if !s.constructor.sig.Variadic() {
		return nil
	}
	param, declared := lastParameter(s.constructor.sig), lastParameter(s.constructor.fn.Origin().Signature())
	switch t := sliceElement(param.Type()); {
	case hasInfo(t, types.IsBoolean) && asksForLocking(param.Name()):
		return []fragment{verbatim("true")}
	case s.made.takesCapacity:
		return nil
	case isInteger(t) && !isOpen(declared.Type()) && isSize(param.Name()):
		return []fragment{s.size(t, false)}
	case isConfiguration(t):
		if config := s.configuration(t); s.made.takesCapacity {
			return []fragment{config}
		}
		return nil
	default:
		return s.sizeOptions(t)
	}
}

func asksForLocking(name string) bool {
	return hasPart(name, "safe", "concurren", "synchroni") && !hasPart(name, "unsafe") && !hasWord(name, "no", "not", "non", "disable") ||
		isAnyOf(name, "lock", "locked", "locking", "useLock", "withLock", "sync")
}

// argument chooses the value for one of params.
func (s *supplier) argument(param *types.Var, params []*types.Var) (fragment, error) {
	t := param.Type()
	switch u := t.Underlying().(type) {
	case *types.Basic:
		return s.basic(param, params)
	case *types.Slice:
		if s.sawSlice = true; s.storage {
			return s.sized(t), nil
		}
		return verbatim("nil"), nil
	case *types.Chan:
		if _, signals := u.Elem().Underlying().(*types.Struct); signals && sizes.Sizeof(u.Elem()) == 0 {
			return spelled("make(chan %s)", u.Elem()), nil
		}
		return s.sized(types.NewChan(types.SendRecv, u.Elem())), nil
	case *types.Interface:
		return s.implementation(param), nil
	case *types.Signature:
		return s.callback(param, u)
	case *types.Pointer:
		if _, ok := u.Elem().Underlying().(*types.Struct); !ok {
			return spelled("new(%s)", u.Elem()), nil
		}
	}
	if isConfiguration(t) {
		return s.configuration(t), nil
	}
	return s.fresh(t), nil
}

func (s *supplier) basic(param *types.Var, params []*types.Var) (fragment, error) {
	switch t, name := param.Type(), param.Name(); {
	case isNumber(param):
		return s.number(param, params)
	case isDuration(t) && hasWord(name, "interval", "period", "tick", "every", "ttl"):
		return func(sp *speller) string {
			if second := namedOf(t).Obj().Pkg().Scope().Lookup("Second"); s.canName(second) {
				return sp.member(second)
			}
			return "1e9"
		}, nil
	case isDuration(t):
		return verbatim("0"), nil
	case hasInfo(t, types.IsBoolean):
		return verbatim(fmt.Sprint(asksForLocking(name))), nil
	case hasInfo(t, types.IsString):
		return verbatim(`"queue"`), nil
	}
	return nil, s.noValue(param)
}

func (s *supplier) noValue(param *types.Var) error {
	return fmt.Errorf("there is no obvious value for its parameter %s", s.describe(param))
}

// callback supplies a function that does nothing. A comparison would decide the order
// of the values, so none is made up.
func (s *supplier) callback(param *types.Var, sig *types.Signature) (fragment, error) {
	switch params := typesOf(sig.Params()); {
	case s.isComparedWithNil(param):
		return verbatim("nil"), nil
	case len(params) == 2 && types.Identical(params[0], params[1]) && sig.Results().Len() == 1:
		return nil, s.noValue(param)
	}
	return func(sp *speller) string { return "func" + sp.idleBody(sig) }, nil
}

// implementation supplies an interface. A logger or a sink of metrics can do nothing, but
// one whose results may matter gets the package's own implementation, if it has just one.
func (s *supplier) implementation(param *types.Var) fragment {
	t := param.Type()
	iface := t.Underlying().(*types.Interface)
	if isNamed(t, "sync.Locker") {
		return spelled("&%s{}", namedOf(t).Obj().Pkg().Scope().Lookup("Mutex").Type())
	}
	if iface.Empty() || s.isComparedWithNil(param) {
		return verbatim("nil")
	}
	methods := methodsOf(t, s.pkg)
	if slices.ContainsFunc(methods, func(m *types.Func) bool { return m.Signature().Results().Len() > 0 }) {
		if own := s.implementers(t); len(own) == 1 {
			return s.fresh(own[0])
		}
	}
	if len(methods) < iface.NumMethods() { // only its own package can implement it
		return verbatim("nil")
	}
	return stubFor(t)
}

// implementers returns pointers to the package's structs that implement iface, other than the queue.
func (s *supplier) implementers(iface types.Type) (all []types.Type) {
	for _, named := range s.definedTypes() {
		if _, ok := named.Underlying().(*types.Struct); !ok || named == s.constructor.queue.Origin() {
			continue
		}
		if t := s.instanceOf(named, named.TypeParams()); t != nil && types.AssignableTo(types.NewPointer(t), iface) {
			all = append(all, types.NewPointer(t))
		}
	}
	return all
}

// instanceOf gives a generic type or signature the type arguments of the queue. It
// returns nil if they do not fit.
func (s *supplier) instanceOf(generic types.Type, params *types.TypeParamList) types.Type {
	if params.Len() == 0 {
		return generic
	}
	if params.Len() != len(s.typeArguments()) {
		return nil
	}
	t, err := types.Instantiate(nil, generic, s.typeArguments(), true)
	if err != nil {
		return nil
	}
	return t
}

func (s *supplier) typeArguments() []types.Type {
	if c := s.constructor; len(c.args) > 0 {
		return c.args
	}
	return typeArgs(s.constructor.queue)
}

// nameOf names a function that instanceOf has accepted.
func (s *supplier) nameOf(fn *types.Func, sp *speller) string {
	return sp.member(fn, s.typeArguments()[:fn.Signature().TypeParams().Len()]...)
}

// fresh returns a struct, array or map, or a pointer to a struct: the result of its
// own constructor if that needs nothing, and otherwise an empty one.
func (s *supplier) fresh(t types.Type) fragment {
	if made := s.byDefault(t); made != nil {
		return made
	}
	if pointee(t) != nil {
		return spelled("&%s{}", pointee(t))
	}
	return spelled("%s{}", t)
}

// byDefault returns a call such as DefaultConfig() or NewPool() that gives a t, or nil.
func (s *supplier) byDefault(t types.Type) fragment {
	named := namedOf(t)
	if named == nil || named.Obj().Pkg() != s.pkg && !isConfiguration(t) {
		return nil
	}
	name := named.Obj().Name()
	for _, fn := range members[*types.Func](named.Obj().Pkg()) {
		if !isAnyOf(fn.Name(), "default"+name, "newDefault"+name, "new"+name) || !s.canName(fn) {
			continue
		}
		sig, ok := s.instanceOf(fn.Signature(), fn.Signature().TypeParams()).(*types.Signature)
		if ok && len(required(sig)) == 0 && !takesContext(sig) && sig.Results().Len() == 1 && types.Identical(sig.Results().At(0).Type(), t) {
			return func(sp *speller) string { return s.nameOf(fn, sp) + "()" }
		}
	}
	return nil
}

// isComparedWithNil reports whether the constructor tests for param being nil, and goes on.
func (s *supplier) isComparedWithNil(param *types.Var) (found bool) {
	body := s.bodies[s.constructor.fn.Origin()]
	if body == nil {
		return false
	}
	ast.Inspect(body, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.IfStmt:
			// Leave out "if log == nil { return nil, errNoLog }", and the same with a panic.
			return len(n.Body.List) == 0 || isAssignment(n.Body.List[0])
		case *ast.BinaryExpr:
			if id, ok := n.X.(*ast.Ident); ok && n.Op == token.EQL && s.info.Types[n.Y].IsNil() {
				found = found || s.info.Uses[id] == param.Origin()
			}
		}
		return true
	})
	return found
}

func isAssignment(s ast.Stmt) bool {
	_, ok := s.(*ast.AssignStmt)
	return ok
}

func spelled(format string, t types.Type) fragment {
	return func(sp *speller) string { return fmt.Sprintf(format, sp.spell(t)) }
}

func stubFor(iface types.Type) fragment {
	return func(sp *speller) string { return sp.stubOf(iface) }
}
