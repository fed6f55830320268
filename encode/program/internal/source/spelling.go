package source

import (
	"fmt"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// A speller names types and functions in one generated file, and remembers what that
// file must import and declare.
type speller struct {
	pkg    *types.Package
	prefix string // begins each name that the file declares, and none in the package
	// aliases says to name each type by an alias that is put straight into the package's
	// scope. That works even for types that the package could not spell.
	aliases bool

	named   int                       // how many aliases there are
	imports map[string]*types.Package // by their names in the file
	stubs   []stub
}

// A stub is a type whose methods do nothing and return zero values.
type stub struct {
	name       string
	implements types.Type
}

// A fragment is Go text that can be written into any file.
type fragment func(*speller) string

func verbatim(text string) fragment { return func(*speller) string { return text } }

func newSpeller(pkg *types.Package, prefix string) *speller {
	return &speller{pkg: pkg, prefix: prefix, imports: map[string]*types.Package{}}
}

// shown returns f as a reader is to see it.
func shown(f fragment, pkg *types.Package) string { return f(newSpeller(pkg, "qproof")) }

func (s *speller) spell(t types.Type) string {
	if !s.aliases {
		return types.TypeString(t, s.qualifier)
	}
	s.named++
	name := fmt.Sprint(s.prefix, "Type", s.named)
	s.pkg.Scope().Insert(types.NewTypeName(token.NoPos, s.pkg, name, t))
	return name
}

// member names a declaration of any package, with its type arguments.
func (s *speller) member(obj types.Object, args ...types.Type) string {
	name := obj.Name()
	if pkg := s.qualifier(obj.Pkg()); pkg != "" {
		name = pkg + "." + name
	}
	if len(args) > 0 {
		name += "[" + join(args, s.spell) + "]"
	}
	return name
}

// qualifier imports pkg, under a name that is free.
func (s *speller) qualifier(pkg *types.Package) string {
	if pkg == s.pkg {
		return ""
	}
	name := pkg.Name()
	for s.pkg.Scope().Lookup(name) != nil || s.imports[name] != nil && s.imports[name] != pkg {
		name += "_"
	}
	s.imports[name] = pkg
	return name
}

func (s *speller) list(fragments []fragment) string {
	texts := make([]string, len(fragments))
	for i, f := range fragments {
		texts[i] = f(s)
	}
	return strings.Join(texts, ", ")
}

// stubOf returns a value of an interface type whose methods do nothing. As a
// context.Context, it is never cancelled.
func (s *speller) stubOf(iface types.Type) string {
	i := slices.IndexFunc(s.stubs, func(known stub) bool { return types.Identical(known.implements, iface) })
	if i < 0 {
		name := s.prefix + "Noop"
		if named := namedOf(iface); named != nil {
			name += named.Obj().Name()
		}
		for slices.ContainsFunc(s.stubs, func(known stub) bool { return known.name == name }) {
			name += "_"
		}
		i, s.stubs = len(s.stubs), append(s.stubs, stub{name, iface})
	}
	return s.stubs[i].name + "{}"
}

// idleBody returns what follows the name of a function that does nothing.
func (s *speller) idleBody(sig *types.Signature) string {
	var params, results []string
	for i, t := range typesOf(sig.Params()) {
		if sig.Variadic() && i == sig.Params().Len()-1 {
			params = append(params, "..."+s.spell(sliceElement(t)))
		} else {
			params = append(params, s.spell(t))
		}
	}
	for _, t := range typesOf(sig.Results()) {
		results = append(results, "_ "+s.spell(t))
	}
	if len(results) == 0 {
		return fmt.Sprintf("(%s) {}", strings.Join(params, ", "))
	}
	return fmt.Sprintf("(%s) (%s) { return }", strings.Join(params, ", "), strings.Join(results, ", "))
}

func (s *speller) stubDeclarations() string {
	var text strings.Builder
	for _, stub := range s.stubs {
		fmt.Fprintf(&text, "\ntype %s struct{}\n\n", stub.name)
		for _, m := range methodsOf(stub.implements, s.pkg) {
			fmt.Fprintf(&text, "func (%s) %s%s\n", stub.name, m.Name(), s.idleBody(m.Signature()))
		}
	}
	return text.String()
}

// importSpecs returns the lines of the file's import declaration. It is to be called last.
func (s *speller) importSpecs() (specs []string) {
	for _, name := range slices.Sorted(maps.Keys(s.imports)) {
		spec := fmt.Sprintf("%q", s.imports[name].Path())
		if name != s.imports[name].Name() {
			spec = name + " " + spec
		}
		specs = append(specs, spec)
	}
	return specs
}
