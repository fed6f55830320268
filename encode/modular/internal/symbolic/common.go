package symbolic

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
	"github.com/qproof/qproof/encode/modular/internal/linear"
)

// untilSettled repeats an exploration until it finds no more common memory that is written.
func untilSettled(common *ir.CommonMemory, explore func() ([]*Queue, error)) ([]*Queue, error) {
	for {
		known := len(common.Changing)
		if parts, err := explore(); len(common.Changing) == known {
			return parts, err
		}
	}
}

// assumeCommonChanges marks all common memory as changing, except the globals that the code
// only ever loads from. That is for a constructor that has been followed for some capacities,
// since a queue of any other may write what these leave alone.
func assumeCommonChanges(code *ir.Program, h *ir.Heap, common *ir.CommonMemory) {
	common.Unfollowed = true
	escapes := func(v ir.Value) {
		if common.Holds(v.Object) {
			common.Changing[v.Object] = true
		}
	}
	for o := ir.GlobalObject(len(code.Globals)); o < common.End; o++ {
		common.Changing[o] = true
	}
	for _, v := range h.Cells {
		escapes(v)
	}
	for _, v := range slices.Concat(h.Tuples...) {
		escapes(v)
	}
	for _, f := range code.Functions {
		if slices.ContainsFunc(code.Initialisers, func(unit ir.Initialiser) bool { return unit.Code == f }) {
			continue
		}
		for _, in := range f.Code {
			for _, a := range in.Args {
				if in.Op != ir.Load {
					escapes(a.Constant)
				}
			}
		}
	}
}

// accessCommon runs an access to common memory that is not a lock or an unlock.
func (p *path) accessCommon(in *ir.Instr, at location, args []value) (value, error) {
	o, name := at.address.Object, p.label(at.address, at.array)
	if in.Op != ir.Load && !p.common.Changing[o] {
		p.common.Changing[o], p.changed = true, true
	}
	isNumber := in.Type.Kind == ir.Int || in.Type.Kind == ir.Bool
	switch {
	case !p.common.Changing[o]:
		if ir.IsSetting(in.Type, p.heap.Cells[at.address]) {
			p.common.Settings[at.address] = name
		}
		return p.setting(at.address)
	case !isNumber || slices.ContainsFunc(args, func(v value) bool { return v.kind == Data }):
		return value{}, fmt.Errorf("%s, which is reached from a package variable, so that other queues share it and may change it", name)
	}
	return integer(p.coin("common")), nil
}

// writeNode notes a write to the node at an index. The first node may be common, as long
// as it is never written.
func (p *path) writeNode(in *ir.Instr, index linear.Expr) {
	if p.common.Holds(p.nodes.dummy) {
		p.forbid(SoundSteps, "a node that other queues share through a package variable is written", in, linear.Eq(index, linear.Const(1)))
	}
}
