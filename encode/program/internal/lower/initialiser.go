package lower

import (
	"cmp"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// An initialiser is a part of a package's init function that shares no SSA value with
// the rest: that of "var x = f()", or the call of one "func init()" of the source.
type initialiser struct {
	members map[ssa.Instruction]bool
	writes  []*ssa.Global
	code    *ir.Function
}

// lowerInitialisers lowers those that may write a global that is in use,
// which may bring more globals into use.
func (l *lowerer) lowerInitialisers() {
	packages := initialisationOrder(l.driver.Prog)
	parts, w := map[*ssa.Package][]*initialiser{}, writeFinder{}
	for i := 0; i < len(l.variables); i++ {
		g := l.variables[i]
		for _, p := range l.mayWrite(packages, g) {
			if _, ok := parts[p]; !ok {
				parts[p] = split(p.Func("init"), w)
			}
			for _, part := range parts[p] {
				if part.code == nil && slices.Contains(part.writes, g) {
					l.lowerInitialiser(p.Func("init"), part)
				}
			}
		}
	}
	for _, p := range packages {
		for _, part := range parts[p] {
			if part.code != nil {
				l.out.Initialisers = append(l.out.Initialisers, ir.Initialiser{Code: part.code, Writes: l.objects(part.writes)})
			}
		}
	}
}

func (l *lowerer) lowerInitialiser(init *ssa.Function, part *initialiser) {
	part.code = l.newFunction(init.String())
	l.objects(part.writes) // these are in use now too: after "p = &x", a write to *p changes x
	b := l.newBuilder(part.code)
	b.finish(b.inline(init, nil, nil, part.members))
	l.lowerPending()
}

func (l *lowerer) objects(globals []*ssa.Global) (all []ir.Object) {
	for _, g := range globals {
		all = append(all, l.global(g))
	}
	return all
}

// hasCode reports whether all that initialises p was loaded.
func hasCode(p *ssa.Package) bool {
	for name, member := range p.Members {
		if fn, ok := member.(*ssa.Function); ok && (name == "init" || strings.HasPrefix(name, "init#")) && len(fn.Blocks) == 0 {
			return false
		}
	}
	return p.Func("init") != nil
}

// mayEmbed reports whether go:embed, which SSA does not show, could apply to g.
func mayEmbed(g *ssa.Global) bool {
	t := g.Type().(*types.Pointer).Elem().Underlying()
	return (types.Identical(t, types.Typ[types.String]) || types.Identical(t, types.NewSlice(types.Typ[types.Byte]))) &&
		slices.ContainsFunc(g.Pkg.Pkg.Imports(), func(p *types.Package) bool { return p.Path() == "embed" })
}

// mayWrite lists the packages whose initialisation may write g: its own, and
// those outside the standard library that depend on it.
func (l *lowerer) mayWrite(ordered []*ssa.Package, g *ssa.Global) (all []*ssa.Package) {
	depends := map[*types.Package]bool{}
	for _, p := range ordered {
		depends[p.Pkg] = p == g.Pkg || slices.ContainsFunc(p.Pkg.Imports(), func(i *types.Package) bool { return depends[i] })
		if depends[p.Pkg] && hasCode(p) && (p == g.Pkg || !l.standard(p.Pkg)) {
			all = append(all, p)
		}
	}
	return all
}

func (l *lowerer) standard(p *types.Package) bool {
	names := p.Scope().Names()
	return len(names) > 0 && inStandardLibrary(l.position(p.Scope().Lookup(names[0]).Pos()).File, p.Path())
}

// initialisationOrder follows the language specification: always the first
// package, by import path, whose imports are done.
func initialisationOrder(prog *ssa.Program) []*ssa.Package {
	left := prog.AllPackages()
	slices.SortFunc(left, func(a, b *ssa.Package) int { return cmp.Compare(a.Pkg.Path(), b.Pkg.Path()) })
	waiting := map[*types.Package]bool{}
	for _, p := range left {
		waiting[p.Pkg] = true
	}
	var order []*ssa.Package
	for len(left) > 0 {
		i := slices.IndexFunc(left, func(p *ssa.Package) bool {
			return !slices.ContainsFunc(p.Pkg.Imports(), func(i *types.Package) bool { return waiting[i] })
		})
		waiting[left[i].Pkg] = false
		order = append(order, left[i])
		left = slices.Delete(left, i, i+1)
	}
	return order
}

// split divides a package's init function into parts, in the order in which they finish.
func split(init *ssa.Function, w writeFinder) []*initialiser {
	var parts []*initialiser
	links, seen := dependencies(init), map[ssa.Instruction]bool{}
	for _, block := range slices.Backward(reversePostorder(init)) {
		for _, last := range slices.Backward(block.Instrs) {
			var members []ssa.Instruction
			part := &initialiser{members: map[ssa.Instruction]bool{}}
			for work := []ssa.Instruction{last}; len(work) > 0; work = work[1:] {
				if in := work[0]; !seen[in] {
					seen[in], part.members[in] = true, true
					members, work = append(members, in), append(work, links[in]...)
				}
			}
			if part.writes = w.writes(members); len(part.writes) > 0 {
				parts = append(parts, part)
			}
		}
	}
	slices.Reverse(parts)
	return parts
}

// dependencies links, both ways, each instruction of init with its operands
// and with the && or || that decides whether it runs.
func dependencies(init *ssa.Function) map[ssa.Instruction][]ssa.Instruction {
	links := map[ssa.Instruction][]ssa.Instruction{}
	link := func(a, b ssa.Instruction) { links[a], links[b] = append(links[a], b), append(links[b], a) }
	entry := init.Blocks[0] // it only tests whether init has run before
	for in := range instructions(init) {
		for _, operand := range in.Operands(nil) {
			if def, ok := (*operand).(ssa.Instruction); ok {
				link(in, def)
			}
		}
		block := in.Block()
		if _, isPhi := in.(*ssa.Phi); block != entry && block.Idom() != entry && (isPhi || skippable(block)) {
			link(in, terminator(block.Idom()))
		}
	}
	return links
}

// skippable reports whether a function can return from block's dominator
// without entering block.
func skippable(block *ssa.BasicBlock) bool {
	return slices.ContainsFunc(block.Parent().Blocks, func(end *ssa.BasicBlock) bool {
		return len(end.Succs) == 0 && reaches(block.Idom(), end, block)
	})
}
