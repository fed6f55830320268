package lower

import (
	"cmp"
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
	code := l.wholeCode(f)
	for i := range code {
		switch in := &code[i]; in.Op {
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

// pastRefusals returns the instructions of f that could run if its unsupported constructs
// were supported, or nil if it has none. The optimiser is about to drop what follows them.
func pastRefusals(f *ir.Function) []ir.Instr {
	reached, refuses := make([]bool, len(f.Code)), false
	for work := []int32{0}; len(work) > 0; work = work[1:] {
		if in := &f.Code[work[0]]; !reached[work[0]] {
			reached[work[0]], work = true, append(work, in.Successors()...)
			if in.Op == ir.Refuse {
				refuses, work = true, append(work, in.Next)
			}
		}
	}
	var code []ir.Instr
	for i, in := range f.Code {
		if refuses && reached[i] {
			in.Args = slices.Clone(in.Args) // the optimiser edits them in place
			code = append(code, in)
		}
	}
	return code
}

// wholeCode returns the instructions of f, with those that a Refuse has cut off.
func (l *lowerer) wholeCode(f *ir.Function) []ir.Instr {
	if code := l.pastRefusals[f]; code != nil {
		return code
	}
	return f.Code
}

// survey records the unsupported constructs and the globals to which the operations
// and the constructor lead.
func (l *lowerer) survey() {
	type visit struct {
		f      *ir.Function
		caller ir.Position
	}
	seen := map[*ir.Function]bool{}
	for work := []visit{{f: l.out.Enqueue}, {f: l.out.Dequeue}, {f: l.out.New}}; len(work) > 0; work = work[1:] {
		code := l.wholeCode(work[0].f)
		for i := range code {
			in := &code[i]
			at := cmp.Or(in.Origin, work[0].caller)
			if in.Op == ir.Refuse && !slices.Contains(l.limits, in.Text) {
				l.noteRefusal(in, at)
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
}

// noteRefusal lists the construct of in. One from inside the standard library is left
// out if the user's line is listed already, since there may be dozens for one call.
func (l *lowerer) noteRefusal(in *ir.Instr, at ir.Position) {
	if !slices.ContainsFunc(l.out.Unsupported, func(u ir.UnsupportedError) bool {
		return u.Position == at && (u.Construct == in.Text || in.Position != at)
	}) {
		l.out.Unsupported = append(l.out.Unsupported, ir.UnsupportedError{Construct: in.Text, Position: at})
	}
}

func (l *lowerer) noteGlobals(in *ir.Instr, at ir.Position) {
	for _, a := range in.Args {
		if i := a.Constant.Object - ir.GlobalObject(0); i >= 0 && l.out.Globals[i].Use.File == "" {
			l.out.Globals[i].Use = at
		}
	}
}
