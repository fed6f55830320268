package main

import (
	"cmp"
	"flag"
	"fmt"
	"go/types"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
	loader "golang.org/x/tools/go/packages"
)

// releasedAPI has a line for each exported name, field, method, command and flag that
// any release has had. Lines are only ever added.
const releasedAPI = "testdata/api.txt"

var recordAPI = flag.Bool("record-api", false, "add today's API to "+releasedAPI+", as each release does")

func TestReleasedAPIIsKept(t *testing.T) {
	t.Parallel()
	text, err := os.ReadFile(releasedAPI)
	if err != nil {
		t.Fatal(err)
	}
	released := strings.FieldsFunc(string(text), func(c rune) bool { return c == '\n' || c == '\r' })
	today := listAPI(t, released)
	for _, line := range released {
		if !today.lines[line] {
			t.Errorf("this has gone or changed: %s", line)
		}
	}
	if *recordAPI && !t.Failed() {
		if err := os.WriteFile(releasedAPI, []byte(strings.Join(slices.Sorted(maps.Keys(today.lines)), "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// An api is a listing in the making. It names a type as its users do, so moving a type
// behind an alias changes no line, and merging two types does.
type api struct {
	lines map[string]bool
	names map[*types.TypeName]string // by the type's own declaration
}

func listAPI(t *testing.T, released []string) api {
	all, err := loader.Load(&loader.Config{Mode: loader.NeedName | loader.NeedTypes, Dir: repository}, "./...")
	if err != nil || loader.PrintErrors(all) > 0 {
		t.Fatal("cannot load the packages: ", err)
	}
	var exported []types.Object
	for _, p := range all {
		if p.Name == "main" || strings.Contains(p.PkgPath+"/", "/internal/") {
			continue
		}
		for _, name := range p.Types.Scope().Names() {
			if o := p.Types.Scope().Lookup(name); o.Exported() {
				exported = append(exported, o)
			}
		}
	}
	a := api{map[string]bool{}, map[*types.TypeName]string{}}
	a.nameTypes(exported, released)
	for _, o := range exported {
		a.addObject(o)
	}
	a.addCommands("qproof", newApp().Flags, newApp().Commands)
	return a
}

func publicName(o types.Object) string {
	return strings.TrimPrefix(o.Pkg().Path(), module+"/") + "." + o.Name()
}

// nameTypes picks one of the exported names of each type: the released one, if there is
// one, and otherwise its own rather than an alias.
func (a api) nameTypes(exported []types.Object, released []string) {
	rank := func(o types.Object) int {
		if slices.ContainsFunc(released, func(line string) bool { return strings.HasPrefix(line, publicName(o)+" type ") }) {
			return 0
		} else if name, ok := o.(*types.TypeName); ok && !name.IsAlias() {
			return 1
		}
		return 2
	}
	byRank := slices.DeleteFunc(slices.Clone(exported), func(o types.Object) bool { _, ok := o.(*types.TypeName); return !ok })
	slices.SortStableFunc(byRank, func(x, y types.Object) int { return rank(x) - rank(y) })
	for _, o := range byRank {
		if named, ok := types.Unalias(o.Type()).(*types.Named); ok && strings.HasPrefix(named.Obj().Pkg().Path(), module) {
			a.names[named.Obj()] = cmp.Or(a.names[named.Obj()], publicName(o))
		}
	}
}

func (a api) add(words ...string) { a.lines[strings.Join(words, " ")] = true }

func (a api) addObject(o types.Object) {
	switch name := publicName(o); o := o.(type) {
	case *types.Const:
		a.add(name, "const", a.typeText(o.Type()), "=", o.Val().ExactString())
	case *types.Var:
		a.add(name, "var", a.typeText(o.Type()))
	case *types.Func:
		a.add(name, a.typeText(o.Type()))
	case *types.TypeName:
		if named, ok := types.Unalias(o.Type()).(*types.Named); ok && a.names[named.Obj()] == name {
			a.addType(name, named)
		} else {
			a.add(name, "=", a.typeText(o.Type()))
		}
	}
}

func (a api) addType(name string, t *types.Named) {
	if s, ok := t.Underlying().(*types.Struct); ok {
		a.add(name, "type struct"+a.typeParameters(t.TypeParams()))
		for f := range s.Fields() {
			if f.Exported() {
				a.add(name, "field", f.Name(), a.typeText(f.Type()))
			}
		}
	} else {
		a.add(name, "type", a.typeText(t.Underlying())+a.typeParameters(t.TypeParams()))
	}
	if types.Comparable(t) {
		a.add(name, "is comparable")
	}
	for receiver, set := range map[string]types.Type{"method": t, "pointer method": types.NewPointer(t)} {
		for m := range types.NewMethodSet(set).Methods() {
			onValue := types.NewMethodSet(t).Lookup(m.Obj().Pkg(), m.Obj().Name()) != nil
			if m.Obj().Exported() && onValue == (set == t) {
				a.add(name, receiver, m.Obj().Name(), a.typeText(m.Type()))
			}
		}
	}
}

// typeText writes t without the names of parameters, which may change.
func (a api) typeText(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return a.namedText(t.Origin()) + bracketed("[", a.each(slices.Collect(t.TypeArgs().Types())), "]")
	case *types.Pointer:
		return "*" + a.typeText(t.Elem())
	case *types.Slice:
		return "[]" + a.typeText(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), a.typeText(t.Elem()))
	case *types.Map:
		return "map[" + a.typeText(t.Key()) + "]" + a.typeText(t.Elem())
	case *types.Signature:
		parameters := a.tuple(t.Params())
		if n := len(parameters) - 1; t.Variadic() {
			parameters[n] = "..." + parameters[n][len("[]"):]
		}
		return "func" + a.typeParameters(t.TypeParams()) + "(" + strings.Join(parameters, ", ") + ")" + bracketed(" (", a.tuple(t.Results()), ")")
	case *types.Interface:
		if !t.IsMethodSet() {
			return t.String()
		}
		var methods []string
		for m := range t.Methods() {
			methods = append(methods, m.Name()+" "+a.typeText(m.Type()))
		}
		return "interface{" + strings.Join(methods, "; ") + "}"
	default:
		return t.String()
	}
}

// namedText also lists a type of ours that users can reach but not name.
func (a api) namedText(t *types.Named) string {
	o := t.Obj()
	if o.Pkg() == nil {
		return o.Name()
	} else if !strings.HasPrefix(o.Pkg().Path(), module) {
		return o.Pkg().Path() + "." + o.Name()
	}
	if a.names[o] == "" {
		a.names[o] = "unnamed." + o.Name()
		a.addType(a.names[o], t)
	}
	return a.names[o]
}

func (a api) each(list []types.Type) (texts []string) {
	for _, t := range list {
		texts = append(texts, a.typeText(t))
	}
	return texts
}

func (a api) tuple(t *types.Tuple) (texts []string) {
	for v := range t.Variables() {
		texts = append(texts, a.typeText(v.Type()))
	}
	return texts
}

func (a api) typeParameters(list *types.TypeParamList) string {
	var texts []string
	for p := range list.TypeParams() {
		texts = append(texts, p.String()+" "+a.typeText(p.Constraint()))
	}
	return bracketed("[", texts, "]")
}

func bracketed(open string, texts []string, end string) string {
	if len(texts) == 0 {
		return ""
	}
	return open + strings.Join(texts, ", ") + end
}

func (a api) addCommands(name string, flags []cli.Flag, commands []*cli.Command) {
	a.add(name)
	for _, f := range flags {
		for _, spelling := range f.Names() {
			if valued, ok := f.(cli.DocGenerationFlag); ok && valued.TakesValue() {
				spelling += " VALUE"
			}
			a.add(name, "--"+spelling)
		}
	}
	for _, c := range commands {
		a.addCommands(name+" "+c.Name, c.Flags, c.Subcommands)
	}
}
