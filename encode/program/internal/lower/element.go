package lower

import (
	"fmt"
	"go/token"
	"go/types"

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

// describeElement sets the program's Element, Client and Basics.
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
		if e.Kind != ir.Bool && e.Kind != ir.Opaque {
			return nil
		}
	}
	return &ir.UnsupportedError{
		Construct: fmt.Sprintf("element type %s (use an integer, string, pointer or interface)", e.Name),
		Position:  l.position(declaration(l.driver.Enq)),
	}
}
