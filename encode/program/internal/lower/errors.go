package lower

import (
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/qproof/qproof/encode/internal/ir"
)

var errorInterface = types.Universe.Lookup("error").Type()

// errorType declares a dynamic type for the errors that errors.New or fmt.Errorf makes.
// It has the method Error, and no source can name it.
func (l *lowerer) errorType(name string) *ir.Type {
	named := types.NewNamed(types.NewTypeName(token.NoPos, nil, name, nil), types.Typ[types.String], nil)
	results := errorInterface.Underlying().(*types.Interface).Method(0).Signature().Results()
	sig := types.NewSignatureType(types.NewParam(token.NoPos, nil, "", named), nil, nil, nil, results, false)
	named.AddMethod(types.NewFunc(token.NoPos, nil, "Error", sig))
	return l.typeOf(types.NewPointer(named))
}

// newError makes an error that has an identity and nothing else.
func (b *builder) newError(t *ir.Type) cells { return b.box(t, cells{b.alloc(b.pointee(t.Go), "")}) }

func (c libraryCall) errorsNew() cells { return c.newError(c.plainError) }

func (c libraryCall) errorsIs() cells {
	return cells{c.compare(ir.Is, c.typeOf(errorInterface), c.args[0], c.args[1])}
}

// errorf takes an empty format for any, since a text that is only shown is not computed.
func (c libraryCall) errorf() cells {
	if format := c.args[0]; !format.IsConstant() || format == zero || mayWrap(c.out.Strings[format.Constant.Bits]) {
		return c.newError(c.wrappingError)
	}
	return c.errorsNew()
}

// mayWrap reports whether a format has the verb %w.
func mayWrap(format string) bool {
	return slices.ContainsFunc(strings.Split(format, "%")[1:], func(verb string) bool {
		return strings.HasPrefix(strings.TrimLeft(verb, "+-# 0123456789.*[]"), "w")
	})
}
