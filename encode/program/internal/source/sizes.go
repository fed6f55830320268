package source

import (
	"errors"
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// isNumber reports whether v is an integer that could be a capacity.
func isNumber(v *types.Var) bool { return isInteger(v.Type()) && !isDuration(v.Type()) }

// isSize reports whether a name is that of a queue's size, as MaxQueueLen and
// WithCapacity are, and BatchSize and MaxRetries are not.
func isSize(name string) bool {
	sizes := []string{"cap", "capacity", "size", "len", "length", "limit", "bound", "depth", "slots", "hint", "max", "maximum", "initial", "n"}
	others := []string{"with", "set", "opt", "option", "by", "of", "num", "count", "min", "minimum", "init", "start",
		"q", "queue", "buf", "buffer", "ring", "chan", "channel", "chunk", "segment", "block", "items", "elements", "entries"}
	return hasWord(name, sizes...) && !slices.ContainsFunc(wordsOf(name), func(w string) bool { return !isAnyOf(w, sizes...) && !isAnyOf(w, others...) })
}

// isFirstSize reports whether a size is the one to start with, beside a larger one among names.
func isFirstSize(name string, names []string) bool {
	starts := func(name string) bool {
		return hasWord(name, "initial", "init", "min", "minimum", "start", "chunk", "segment", "block")
	}
	return starts(name) && slices.ContainsFunc(names, func(other string) bool { return isSize(other) && !starts(other) })
}

// size returns the capacity as a t. The size to start with is half of it, so that runs
// make the queue grow.
func (s *supplier) size(t types.Type, first bool) fragment {
	s.made.takesCapacity = true
	if sizes.Sizeof(t) < 8 && !slices.Contains(s.made.narrow, t) {
		s.made.narrow = append(s.made.narrow, t)
	}
	text := capacityName
	if first {
		text = fmt.Sprintf("(%s+1)/2", capacityName)
	}
	if types.Identical(t, types.Typ[types.Int]) {
		return verbatim(text)
	}
	return spelled("%s("+text+")", t)
}

// sized returns a slice or a channel with room for the capacity.
func (s *supplier) sized(t types.Type) fragment {
	s.made.takesCapacity = true
	return spelled("make(%s, "+capacityName+")", t)
}

// number chooses the value for an integer among params.
func (s *supplier) number(param *types.Var, params []*types.Var) (fragment, error) {
	var names []string
	for _, p := range params {
		if isNumber(p) {
			names = append(names, p.Name())
		}
	}
	has := func(among ...string) bool {
		return slices.ContainsFunc(names, func(name string) bool { return isAnyOf(name, among...) })
	}
	switch name := param.Name(); {
	case len(params) == 1:
		return s.size(param.Type(), false), nil
	case has("len", "length", "size") && has("cap", "capacity"):
		return nil, errors.New("it takes a length and a capacity, so the queue may not start empty")
	case isSize(name):
		return s.size(param.Type(), isFirstSize(name, names)), nil
	case hasWord(name, "producers", "consumers", "readers", "writers", "threads"):
		return nil, s.noValue(param)
	case isEnumeration(param.Type()):
		return verbatim("0"), nil
	case hasWord(name, "factor", "growth"):
		return verbatim("2"), nil
	case slices.ContainsFunc(names, isSize) || hasWord(name, "id", "shards", "stripes", "partitions", "workers"):
		return verbatim("1"), nil
	}
	return s.size(param.Type(), false), nil
}

// isEnumeration reports whether t has constants of its own, as a mode or a policy does.
func isEnumeration(t types.Type) bool {
	named := namedOf(t)
	return named != nil && slices.ContainsFunc(members[*types.Const](named.Obj().Pkg()), func(c *types.Const) bool { return types.Identical(c.Type(), t) })
}

// isConfiguration reports whether t is a struct of settings, or a pointer to one.
func isConfiguration(t types.Type) bool {
	named := namedOf(t)
	if named == nil {
		return false
	}
	_, ok := named.Underlying().(*types.Struct)
	return ok && hasWord(named.Obj().Name(), "config", "configuration", "conf", "cfg", "options", "option", "opts", "params", "parameters", "settings", "args")
}

// configuration returns the default settings of type t, or else zero ones, with the
// capacity in the fields that are sizes.
func (s *supplier) configuration(t types.Type) fragment {
	var names []string
	var fields []*types.Var
	for field := range namedOf(t).Underlying().(*types.Struct).Fields() {
		if isVisible(field, s.pkg) && isNumber(field) && isSize(field.Name()) {
			names, fields = append(names, field.Name()), append(fields, field)
		}
	}
	values := make([]fragment, len(fields))
	for i, field := range fields {
		values[i] = s.size(field.Type(), isFirstSize(names[i], names))
	}
	defaults := s.byDefault(t)
	return func(sp *speller) string {
		each := func(format, separator string) string {
			parts := make([]string, len(names))
			for i, name := range names {
				parts[i] = fmt.Sprintf(format, name, values[i](sp))
			}
			return strings.Join(parts, separator)
		}
		switch {
		case len(names) == 0:
			return s.fresh(t)(sp)
		case defaults != nil:
			return fmt.Sprintf("func() %s { c := %s; %s; return c }()", sp.spell(t), defaults(sp), each("c.%s = %s", "; "))
		case pointee(t) != nil:
			return fmt.Sprintf("&%s{%s}", sp.spell(pointee(t)), each("%s: %s", ", "))
		}
		return fmt.Sprintf("%s{%s}", sp.spell(t), each("%s: %s", ", "))
	}
}

// sizeOptions returns calls such as WithCapacity(capacity) that give an option of type t.
// It looks in the queue's package, and in those of t and its type arguments.
func (s *supplier) sizeOptions(t types.Type) (calls []fragment) {
	if !isOption(t) {
		return nil
	}
	var options []*types.Func
	var names []string
	params := map[*types.Func]types.Type{}
	for _, pkg := range packagesOf(t, []*types.Package{s.pkg}) {
		for _, fn := range members[*types.Func](pkg) {
			if !isSize(fn.Name()) || !s.canName(fn) || s.isDeprecated(fn) || !fn.Exported() && s.constructor.fn.Exported() {
				continue
			}
			sig, ok := s.instanceOf(fn.Signature(), fn.Signature().TypeParams()).(*types.Signature)
			if ok && sig.Params().Len() == 1 && isNumber(sig.Params().At(0)) && sig.Results().Len() == 1 && types.AssignableTo(sig.Results().At(0).Type(), t) {
				options, names, params[fn] = append(options, fn), append(names, fn.Name()), sig.Params().At(0).Type()
			}
		}
	}
	for _, fn := range options {
		size := s.size(params[fn], isFirstSize(fn.Name(), names))
		calls = append(calls, func(sp *speller) string { return fmt.Sprintf("%s(%s)", s.nameOf(fn, sp), size(sp)) })
	}
	return calls
}

// isOption tells the type of a functional option from that of the values to start with.
func isOption(t types.Type) bool {
	if named := namedOf(t); named != nil && hasPart(named.Obj().Name(), "opt") {
		return true
	}
	_, ok := t.Underlying().(*types.Signature)
	return ok
}

// packagesOf adds to list the packages of the types that t is written in terms of.
func packagesOf(t types.Type, list []*types.Package) []*types.Package {
	inner := parts(t)
	if named, ok := types.Unalias(t).(*types.Named); ok {
		if pkg := named.Obj().Pkg(); pkg != nil && !slices.Contains(list, pkg) {
			list = append(list, pkg)
		}
		inner = typeArgs(named)
	}
	for _, part := range inner {
		list = packagesOf(part, list)
	}
	return list
}
