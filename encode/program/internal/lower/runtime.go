package lower

import (
	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// runtimeInstruction emits in if package runtime models it, and reports whether it does.
func (f *body) runtimeInstruction(ssa.Instruction) bool { return false }

// runtimeBuiltin does the same for a call of a builtin.
func (b *builder) runtimeBuiltin(string, []ssa.Value, []cells) (cells, bool) { return nil, false }

// flattenModelled lays t out as package runtime's model of it, if it has one.
func (l *lowerer) flattenModelled(*ir.Type) bool { return false }
