package lower

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// A typeFlow says which dynamic types a value of an interface type may have. It goes by types
// alone: if some code puts a *T in an any, then every any may hold one.
type typeFlow struct {
	conversions []conversion
	noted       map[ssa.Instruction]bool
}

// A conversion puts a value, or the contents of another interface, in an interface.
type conversion struct{ from, to types.Type }

// note records in, if it is a conversion.
func (t *typeFlow) note(in ssa.Instruction) {
	var c conversion
	switch in := in.(type) {
	case *ssa.MakeInterface:
		c = conversion{in.X.Type(), in.Type()}
	case *ssa.ChangeInterface:
		c = conversion{in.X.Type(), in.Type()}
	case *ssa.TypeAssert:
		c = conversion{in.X.Type(), in.AssertedType}
	}
	if c.to == nil || !types.IsInterface(c.to) || t.noted[in] {
		return
	}
	if t.noted == nil {
		t.noted = map[ssa.Instruction]bool{}
	}
	t.noted[in], t.conversions = true, append(t.conversions, c)
}

// dynamicTypes returns those that the interface type may hold.
func (t *typeFlow) dynamicTypes(of types.Type) (all []types.Type) {
	sources := []types.Type{of.Underlying()}
	for i := 0; i < len(sources); i++ {
		for _, c := range t.conversions {
			switch {
			case !types.Identical(c.to.Underlying(), sources[i]):
			case types.IsInterface(c.from):
				sources = includeType(sources, c.from.Underlying())
			case types.AssignableTo(c.from, of):
				all = includeType(all, c.from)
			}
		}
	}
	return all
}

func includeType(set []types.Type, t types.Type) []types.Type {
	if slices.ContainsFunc(set, func(other types.Type) bool { return types.Identical(t, other) }) {
		return set
	}
	return append(set, t)
}
