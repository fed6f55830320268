package lower

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/program/internal/runtime"
	"github.com/qproof/qproof/encode/program/internal/source"
)

// modelPath is the import path and the folder of package runtime within a queue's program.
const modelPath = "<runtime>"

// modelPrefixes says, for a package of the library, how the names of its models may begin.
var modelPrefixes = map[string][]string{
	"context":      {"Context"},
	"crypto/rand":  {"Crypto"},
	"math/rand":    {"Rand"},
	"math/rand/v2": {"Rand2", "Rand"},
	"os":           {"Os"},
	"runtime":      {"Process"},
	"sync":         {"Sync"},
	"time":         {"Time"},
}

// models returns package runtime. It joins the program when it is first needed, so a queue
// that uses no primitive does not pay for it.
func (l *lowerer) models() *ssa.Package {
	prog := l.driver.Prog
	if pkg := prog.ImportedPackage(modelPath); pkg != nil {
		return pkg
	}
	pkg, err := buildModels(prog, l.driver.Sizes)
	if err != nil { // the library is too unlike the one that they were written for
		panic(fmt.Sprint("the models of Go's primitives: ", err))
	}
	return pkg
}

// loadedPackages imports what a program already has.
type loadedPackages struct{ *ssa.Program }

func (p loadedPackages) Import(path string) (*types.Package, error) {
	return p.ImportedPackage(path).Pkg, nil
}

func (p loadedPackages) lacks(spec *ast.ImportSpec) bool {
	return p.ImportedPackage(strings.Trim(spec.Path.Value, `"`)) == nil
}

func buildModels(prog *ssa.Program, sizes types.Sizes) (*ssa.Package, error) {
	names, err := fs.Glob(runtime.Source, "*.go")
	if err != nil {
		return nil, err
	}
	var files []*ast.File
	for _, name := range names {
		text, err := runtime.Source.ReadFile(name)
		if err != nil {
			return nil, err
		}
		file, err := parser.ParseFile(prog.Fset, modelPath+"/"+name, text, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(file.Imports, loadedPackages{prog}.lacks) {
			files = append(files, file)
		}
	}
	info := source.NewInfo()
	config := types.Config{Sizes: sizes, Importer: loadedPackages{prog}}
	checked, err := config.Check(modelPath, prog.Fset, files, info)
	if err != nil {
		return nil, err
	}
	pkg := prog.CreatePackage(checked, files, info, true)
	pkg.Build()
	return pkg, nil
}

// modelType returns a type of package runtime with the given type arguments, or nil.
func (l *lowerer) modelType(name string, args ...types.Type) types.Type {
	declared := l.models().Type(name)
	switch {
	case declared == nil:
		return nil
	case len(args) == 0:
		return declared.Type()
	}
	instance, _ := types.Instantiate(nil, declared.Type(), args, false) // only validating can fail
	return instance
}

// modelMethod returns the method of t, or else of a pointer to t. It is nil if there is none.
func (l *lowerer) modelMethod(t types.Type, name string) *ssa.Function {
	if t == nil {
		return nil
	}
	prog := l.driver.Prog
	for _, receiver := range []types.Type{t, types.NewPointer(t)} {
		if method := prog.MethodSets.MethodSet(receiver).Lookup(nil, name); method != nil {
			return prog.MethodValue(method)
		}
	}
	return nil
}

// callModel emits a call of the model of a library function, and reports whether it has one.
// Package runtime's comment gives the names.
func (b *builder) callModel(fn *ssa.Function, args []cells) (cells, bool) {
	path, name := packagePath(fn), qualifiedName(fn)
	receiver, method, isMethod := strings.Cut(strings.TrimPrefix(name, path+"."), ".")
	if !isMethod {
		receiver, method = "", receiver
	}
	if !token.IsExported(method) {
		return nil, false
	}
	for _, prefix := range modelPrefixes[path] {
		model, all := b.models().Func(prefix+receiver+method), args
		switch {
		case model != nil:
		case isMethod:
			model = b.modelMethod(b.modelType(prefix+receiver), method)
		case len(fn.TypeArgs()) > 0:
			model, all = b.modelMethod(b.modelType(prefix+method, fn.TypeArgs()...), "Call"), slices.Concat([]cells{nil}, args)
		case prefix == "Rand":
			generator := b.modelType("RandRand")
			model, all = b.modelMethod(generator, method), slices.Concat([]cells{{b.alloc(b.typeOf(generator), "")}}, args)
		}
		if model != nil {
			return b.callStatic(model, all, nil), true
		}
	}
	return nil, false
}

// flattenModelled lays t out as package runtime's model of it, if it has one.
func (l *lowerer) flattenModelled(t *ir.Type) bool {
	switch u := t.Go.Underlying().(type) {
	case *types.Chan, *types.Map:
		t.Kind = ir.Pointer
		return true
	case *types.Struct:
		if named, ok := t.Go.(*types.Named); ok && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == modelPath {
			t.Name = modelName(t.Name)
		} else if model := l.layoutModel(u); model != nil {
			borrowLayout(t, u, l.typeOf(model))
			return true
		}
	}
	return false
}

// modelName is what a report calls the objects of a type of package runtime.
func modelName(name string) string {
	for _, prefix := range []string{"Sync", "Time", "Rand"} {
		if rest, ok := strings.CutPrefix(name, prefix); ok {
			return rest
		}
	}
	return strings.ToLower(name[:1]) + name[1:]
}

// layoutModel returns the model of the library's type that s underlies, or nil.
func (l *lowerer) layoutModel(s *types.Struct) types.Type {
	if s.NumFields() == 0 || s.Field(0).Pkg() == nil || declaredAs(s, "sync", "Mutex", "RWMutex") {
		return nil
	}
	pkg := s.Field(0).Pkg()
	for _, prefix := range modelPrefixes[pkg.Path()] {
		for _, name := range pkg.Scope().Names() {
			if declared, ok := pkg.Scope().Lookup(name).(*types.TypeName); ok && declared.Exported() && declared.Type().Underlying() == s {
				if model := l.modelType(prefix + name); model != nil {
					return model
				}
			}
		}
	}
	return nil
}

// borrowLayout gives t, whose struct is s, the cells of model. go/ssa selects a field by its
// index, so an exported one keeps its place, and the model's others fill the places left.
func borrowLayout(t *ir.Type, s *types.Struct, model *ir.Type) {
	t.Kind, t.Cells, t.Pointers = ir.Struct, model.Cells, model.Pointers
	hidden := slices.DeleteFunc(slices.Clone(model.Fields), func(f ir.Field) bool { return token.IsExported(f.Name) })
	for v := range s.Fields() {
		f := ir.Field{Name: "_", Type: model.Fields[0].Type}
		if v.Exported() {
			f = model.Fields[slices.IndexFunc(model.Fields, func(f ir.Field) bool { return f.Name == v.Name() })]
		} else if len(hidden) > 0 {
			f, hidden = hidden[0], hidden[1:]
		}
		t.Fields = append(t.Fields, f)
	}
	if len(hidden) > 0 {
		panic(fmt.Sprintf("%s has fewer fields than its model", t.Go))
	}
}
