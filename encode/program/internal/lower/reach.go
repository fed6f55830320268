package lower

import (
	"go/types"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

// An invocation is a method that is called through an interface.
type invocation struct {
	through *ir.Type
	method  string
}

// noteDynamic records what f contributes to the targets of dynamic calls.
func (l *lowerer) noteDynamic(f *ir.Function) {
	for i := range f.Code {
		switch in := &f.Code[i]; in.Op {
		case ir.Box:
			if in.Type != l.plainError && in.Type != l.wrappingError {
				l.boxed = include(l.boxed, in.Type)
			}
		case ir.Invoke:
			l.invoked = include(l.invoked, invocation{in.Type, in.Text})
		case ir.Closure:
			l.made[in.Type] = include(l.made[in.Type], in.Callee)
		}
	}
}

func include[T comparable](set []T, x T) []T {
	if slices.Contains(set, x) {
		return set
	}
	return append(set, x)
}

// resolveMethods asks for each invoked method of each type in an interface.
func (l *lowerer) resolveMethods() {
	for _, t := range l.boxed {
		for _, call := range l.invoked {
			if t.Methods[call.method] != nil || !types.AssignableTo(t.Go, call.through.Go) {
				continue
			}
			if t.Methods == nil {
				t.Methods = map[string]*ir.Function{}
			}
			m := l.methods[call.method]
			t.Methods[call.method] = l.function(l.driver.Prog.LookupMethod(t.Go, m.Pkg(), m.Name()))
		}
	}
}

// targets lists the functions that in may call, or makes a value of.
func (l *lowerer) targets(in *ir.Instr) (all []*ir.Function) {
	switch in.Op {
	case ir.Call, ir.Closure:
		all = append(all, in.Callee)
	case ir.CallFunc:
		all = l.made[in.Type]
	case ir.Invoke:
		for _, t := range l.boxed {
			if types.AssignableTo(t.Go, in.Type.Go) {
				all = append(all, t.Methods[in.Text])
			}
		}
	}
	return all
}

// checkOperations fails if an operation can reach unsupported code. On the way
// it records where the operations use globals.
func (l *lowerer) checkOperations() error {
	type visit struct {
		f      *ir.Function
		caller ir.Position
	}
	seen := map[*ir.Function]bool{}
	for work := []visit{{f: l.out.Enqueue}, {f: l.out.Dequeue}}; len(work) > 0; work = work[1:] {
		for i := range work[0].f.Code {
			in := &work[0].f.Code[i]
			at := in.Origin
			if at.File == "" {
				at = work[0].caller
			}
			if in.Op == ir.Refuse {
				return &ir.UnsupportedError{Construct: in.Text, Position: at}
			}
			l.noteGlobals(in, at)
			for _, f := range l.targets(in) {
				if !seen[f] {
					seen[f] = true
					work = append(work, visit{f, at})
				}
			}
		}
	}
	return nil
}

func (l *lowerer) noteGlobals(in *ir.Instr, at ir.Position) {
	for _, a := range in.Args {
		if i := a.Constant.Object - ir.GlobalObject(0); i >= 0 && l.out.Globals[i].Use.File == "" {
			l.out.Globals[i].Use = at
		}
	}
}
