package program

import "github.com/qproof/qproof/encode/internal/ir"

// scheduling is the part of a runner that only a scheduled Machine uses.
type scheduling struct {
	chosen int // one more than the scheduler's answer, until choose takes it
}

// schedule executes an instruction for which Schedules holds.
func (r *runner) schedule(in *ir.Instr, args []Value) {
	if in.Op != ir.Choose {
		r.refuse("a primitive that needs a scheduler")
	} else if k, ok := r.choose(int(args[0].Bits)); ok {
		r.finish(ir.Integer(int64(k)))
	}
}

// choose returns a number below n, and every one is tried in some run. If ok is false the
// runner has stopped to ask, and will execute the current instruction again with the
// answer. So an instruction may choose only once, and before it changes anything.
func (r *runner) choose(n int) (k int, ok bool) {
	if n == 1 || r.chosen > 0 {
		k, r.chosen = max(r.chosen-1, 0), 0
		return k, true
	}
	r.refuse("a free choice")
	return 0, false
}
