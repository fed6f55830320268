package lower

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/qproof/qproof/encode/internal/ir"
)

// An address has no number here. But in unsafe.Pointer(uintptr(p) + n) it needs none: the
// conversion of p gives zero, the sum is then n, and the conversion back moves p by that.

const addressAsNumber = "conversion between unsafe.Pointer and uintptr"

// convertAddress emits a conversion of x from unsafe.Pointer to uintptr, or the reverse.
func (f *body) convertAddress(v *ssa.Convert, x ir.Operand) cells {
	if !isUnsafePointer(v.Type()) && onlyDisplaced(v) {
		return cells{zero}
	}
	if bases := addressesIn(v.X); isUnsafePointer(v.Type()) && len(bases) == 1 {
		return f.displace(f.scalar(bases[0]), x)
	}
	return f.refuse(addressAsNumber)
}

func (b *builder) displace(p, bytes ir.Operand) cells {
	return cells{b.op(ir.Displace, b.pointer, nil, p, bytes)}
}

func isUnsafePointer(t types.Type) bool { return t.Underlying() == types.Typ[types.UnsafePointer] }

// onlyDisplaced reports whether the uintptr v is only added to, subtracted from, and made a pointer again.
func onlyDisplaced(v ssa.Value) bool {
	return !slices.ContainsFunc(*v.Referrers(), func(use ssa.Instruction) bool {
		switch use := use.(type) {
		case *ssa.DebugRef:
			return false
		case *ssa.Convert:
			return !isUnsafePointer(use.Type())
		case *ssa.BinOp:
			return use.Op != token.ADD && (use.Op != token.SUB || use.Y == v) || !onlyDisplaced(use)
		}
		return true
	})
}

// addressesIn returns the pointers whose addresses are terms of the sum v.
func addressesIn(v ssa.Value) []ssa.Value {
	switch v := v.(type) {
	case *ssa.Convert:
		if isUnsafePointer(v.X.Type()) {
			return []ssa.Value{v.X}
		}
	case *ssa.BinOp:
		if v.Op == token.ADD || v.Op == token.SUB {
			return slices.Concat(addressesIn(v.X), addressesIn(v.Y))
		}
	}
	return nil
}
