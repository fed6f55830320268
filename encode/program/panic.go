package program

import (
	"fmt"
	"slices"

	"github.com/qproof/qproof/encode/internal/ir"
)

const nilDereference = "nil dereference"

// noRecovery is the value of a panic that no handler is let see, since what would follow is
// not known. For panic(nil) that depends on the Go version of the main module. A call of a
// method of a nil interface panics before its arguments are evaluated if the compiler has
// devirtualised it, and otherwise after. The library's panics have texts that are not modelled.
var noRecovery = Value{}

// panicking is the part of a runner that carries a panic to its handler. No step ends
// between the writing and the reading of a field, so none is part of a State.
type panicking struct {
	raised  Value // the value of the panic at which the runner has stopped
	fatal   bool  // whether no handler may run for it
	offered Value // for a Recovery

	causes []cause // numbered, so that a panic which passes through handlers is reported as it began
}

// A cause is what a panic was about, and where.
type cause struct {
	message  string
	position Position
}

// executePanic executes an instruction that raises a panic or serves to recover from one.
func (r *runner) executePanic(in *ir.Instr, args []Value) {
	switch {
	case in.Op == ir.Panic && len(args) == 0:
		r.panicf("%s", in.Text)
	case in.Op == ir.Panic:
		r.raise(args[0], in.Text)
	case in.Op == ir.Repanic:
		first := r.causes[args[1].Bits]
		r.raise(args[0], first.message)
		r.next.Position = first.position
	case in.Op == ir.Fatal:
		r.abort(in.Text)
	case in.Op == ir.Caught:
		r.finish(r.raised, ir.Integer(r.causeNumber(cause{r.next.Message, r.next.Position})))
	default:
		r.finish(r.offered)
	}
}

func (r *runner) causeNumber(c cause) int64 {
	if !slices.Contains(r.causes, c) {
		r.causes = append(r.causes, c)
	}
	return int64(slices.Index(r.causes, c))
}

// raise stops the runner at a panic with the value v.
func (r *runner) raise(v Value, message string) {
	if !r.stopped {
		r.raised, r.fatal = v, false
		r.stop(Access{Op: Panic, Message: message})
	}
}

// panicf raises a run-time error.
func (r *runner) panicf(format string, args ...any) Value {
	var v Value
	if t := r.code.RuntimeError; t != nil {
		v.Dynamic = t.ID
	}
	r.raise(v, fmt.Sprintf(format, args...))
	return Value{}
}

// abort stops the runner at a fatal error, which is reported as a panic.
func (r *runner) abort(message string) {
	if !r.stopped {
		r.raise(noRecovery, message)
		r.fatal = true
	}
}

// catcher returns the index of the frame whose handler is to run for the panic at which the
// runner has stopped. That is -1 if there is none, or no panic.
func (r *runner) catcher() int {
	if r.next.Op == Panic && !r.fatal {
		for i, f := range slices.Backward(r.frames) {
			if f.instr().Guarded {
				return i
			}
		}
	}
	return -1
}

// catch lets a runner that has stopped go on at a handler, and reports whether it can.
func (r *runner) catch() bool {
	i := r.catcher()
	if i < 0 {
		return false
	}
	if r.stopped = false; r.dynamicType(r.raised) == nil {
		r.refuse("recovery from a panic whose value or timing is not modelled: " + r.next.Message)
	}
	if !r.stopped {
		r.frames = r.frames[:i+1]
		r.top().pc = r.top().instr().Else
	}
	return !r.stopped
}

// refuseRuntimeError refuses to look closer at a run-time error than that it is one.
func (r *runner) refuseRuntimeError() {
	r.refuse("a test of which run-time error was recovered")
}
