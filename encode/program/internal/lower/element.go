package lower

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// clientType returns the dynamic type of a client's values of the interface type e.
// It is held as an integer. To the type checker it is a struct that embeds e, since
// no one package may declare all the unexported methods of e.
func (l *lowerer) clientType(e *ir.Type) *ir.Type {
	embeds := types.NewStruct([]*types.Var{types.NewField(token.NoPos, nil, "element", e.Go, true)}, nil)
	t := *l.integer
	t.ID, t.Name = ir.TypeID(len(l.out.Types)), "item"
	t.Go = types.NewNamed(types.NewTypeName(token.NoPos, nil, t.Name, nil), embeds, nil)
	l.types.Set(t.Go, &t)
	l.out.Types = append(l.out.Types, &t)
	return &t
}

// describeElement sets the program's Element, Client, Basics and Parts.
func (l *lowerer) describeElement() error {
	e := l.typeOf(l.driver.Element)
	l.out.Element = e
	switch u := e.Go.Underlying().(type) {
	case *types.Pointer:
		l.out.Client = l.typeOf(u.Elem())
		return nil
	case *types.Interface:
		l.out.Client = l.clientType(e)
		if u.Empty() {
			l.out.Basics = []*ir.Type{l.integer, l.typeOf(types.Typ[types.String])}
		}
		return nil
	case *types.Basic:
		if e.Kind == ir.Pointer {
			l.out.Client = l.typeOf(types.NewStruct(nil, nil))
		}
		if e.Kind == ir.Int || e.Kind == ir.String || e.Kind == ir.Pointer {
			return nil
		}
	}
	if fault := l.describeParts(e); fault != "" {
		return &ir.UnsupportedError{Construct: fmt.Sprintf("element type %s, %s", e.Name, fault), Position: l.position(declaration(l.driver.Enq))}
	}
	return nil
}

// describeParts sets Parts for a compound element, or says why it cannot.
func (l *lowerer) describeParts(e *ir.Type) (fault string) {
	if large(e) {
		return fmt.Sprintf("which has over %d cells", ir.MaxFlat)
	}
	l.out.Client = l.typeOf(types.NewStruct(nil, nil)) // nothing is known of what a part points at
	for _, t := range l.registerTypes(e.Go) {
		switch t.Kind {
		case ir.Mutex, ir.Opaque:
			return "which holds a " + t.Name
		case ir.Interface:
			t = l.clientType(t)
		}
		l.out.Parts = append(l.out.Parts, t)
	}
	if !slices.ContainsFunc(l.out.Parts, func(t *ir.Type) bool { return t.Kind != ir.Bool }) {
		return "which has too few values to tell enqueues apart"
	}
	return ""
}

// lowerBoxing lowers the driver of an operation whose element is a struct or an array. That
// comes and goes in an interface, so that it is one Value to the rest of qproof.
func (b *builder) lowerBoxing(driver *ssa.Function) {
	args := []cells{b.variables(driver.Params[0].Type(), driver.Params[0].Name())}
	if driver == b.driver.Deq {
		b.fn.Params = len(b.fn.Registers)
		results := b.callStatic(driver, args, nil)
		b.finish(append(b.box(b.out.Element, results[:len(results)-1]), results[len(results)-1]))
		return
	}
	boxed := b.variable(b.anything, "")
	b.fn.Params = len(b.fn.Registers)
	element, _ := b.assert(boxed, b.out.Element)
	b.finish(b.callStatic(driver, append(args, element), nil))
}
